import { getSystemErrorMap } from 'node:util';

/** Whether a system call failed, with one of these codes if any are given. */
export function isSystemError(error: unknown, ...codes: string[]): error is NodeJS.ErrnoException {
  if (typeof error !== 'object' || error === null || !('syscall' in error) || !('code' in error))
    return false;
  return codes.length === 0 || codes.includes(String(error.code));
}

/** The system's words for a failure, without Node's code, call and path. Any other failure keeps its message. */
export function reasonFor(error: unknown): string {
  const { errno = 0, message } = error as NodeJS.ErrnoException;
  return (isSystemError(error) ? getSystemErrorMap().get(errno)?.[1] : undefined) ?? message;
}
