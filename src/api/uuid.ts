const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
const NIL = '00000000-0000-0000-0000-000000000000';

/** A client's text as a UUID to look up. Anything malformed becomes one that identifies nothing. */
export function asUuid(text: string): string {
  return UUID.test(text) ? text.toLowerCase() : NIL;
}
