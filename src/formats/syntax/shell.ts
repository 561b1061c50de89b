/** Quotes any text as one word of a POSIX shell's command. */
export const shellQuote = (word: string): string => `'${word.replaceAll("'", String.raw`'\''`)}'`;
