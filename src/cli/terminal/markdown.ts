import { printable } from './output.js';

/** A longer address would crowd out the rest of a comment, and many servers refuse it. */
const LONGEST_LINK = 2000;

/** Character references are never markup, and forges make no mentions or links inside `code`. */
export function asCode(text: string): string {
  const escaped = printable(text).replace(
    /[^\p{L}\p{N} /.,=_-]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|(?<=www)\./giu,
    (character) => `&#${String(character.codePointAt(0))};`,
  );
  return `<code>${escaped}</code>`;
}

/** `markdown` is already safe. With no address, it stays as it is. */
export function asLink(markdown: string, url: string | null | undefined): string {
  if (!url || url.length > LONGEST_LINK) return markdown;
  const encode = (character: string): string => Buffer.from(character).toString('hex').replace(/../g, '%$&');
  return `[${markdown}](${url.replace(/[\s()<>|\\`*"']/g, encode)})`;
}
