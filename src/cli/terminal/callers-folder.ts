/** Where `npm run lntq` was typed, if it was. npm runs a script in the checkout, but a user's files are not there. */
export function callersFolder(): string | undefined {
  const { npm_lifecycle_event: script, INIT_CWD: folder } = process.env;
  return script === 'lntq' ? folder : undefined;
}
