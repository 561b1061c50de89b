// The lines of a message, and how to write them so that a user's text can neither mention anyone nor apply markup.

const MAX_LENGTH = 100;
const ZERO_WIDTH_SPACE = '\u200b';

/** A string is lntq's own words, and `literal` holds a user's. */
export type Part = string | { literal: string } | { label: string; url: string };

export type Line = readonly Part[];

/** The template's values are users' text if they are strings, so that none can be left unescaped by mistake. */
export function line(words: TemplateStringsArray, ...values: (string | number | Line)[]): Line {
  const partsOf = (value: string | number | Line = []): Line => {
    if (typeof value === 'number') return [String(value)];
    return typeof value === 'string' ? [{ literal: value }] : value;
  };
  return words.flatMap((text, i) => [text, ...partsOf(values[i])]).filter((part) => part !== '');
}

/** Short and on one line. Some services find mentions and links even in code, so what would start one is parted. */
export function tame(text: string): string {
  const letters = Array.from(text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, ' '));
  const short = letters.length > MAX_LENGTH ? `${letters.slice(0, MAX_LENGTH).join('')}…` : letters.join('');
  return short.replaceAll('`', "'").replace(/[@&]|:(?=\/\/)|\{(?=\{)/g, `$&${ZERO_WIDTH_SPACE}`) || ' ';
}

/** For a service that gives angle brackets a meaning, and has no way to escape them. */
export const swapBrackets = (text: string): string => text.replaceAll('<', '‹').replaceAll('>', '›');

export interface Markup {
  escape: (text: string) => string;
  link: (label: string, url: string) => string;
}

/** A user's text goes in a code span, in which chat services apply no markup. */
export function writeLines(lines: readonly Line[], { escape, link }: Markup): string {
  const write = (part: Part): string => {
    if (typeof part === 'string') return part;
    return 'url' in part ? link(part.label, part.url) : `\`${escape(tame(part.literal))}\``;
  };
  return lines.map((parts) => parts.map(write).join('')).join('\n');
}
