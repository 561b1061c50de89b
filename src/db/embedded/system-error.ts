/** Whether a system call failed, with one of these codes if any are given. */
export function isSystemError(error: unknown, ...codes: string[]): error is NodeJS.ErrnoException {
  if (typeof error !== 'object' || error === null || !('syscall' in error) || !('code' in error))
    return false;
  return codes.length === 0 || codes.includes(String(error.code));
}
