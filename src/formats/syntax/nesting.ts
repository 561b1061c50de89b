/** How many levels of objects and lists a document may have, in any syntax. */
export const MAX_DEPTH = 32;

export const TOO_DEEP = `nesting goes past the limit of ${MAX_DEPTH} levels`;
