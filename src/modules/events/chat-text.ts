const MAX_LENGTH = 100;
const ZERO_WIDTH_SPACE = '\u200b';

/**
 * A user's text as a code span, in which chat services apply no markup. They share no way of escaping, and some find
 * mentions and links even there, so the characters that would start one are swapped or parted.
 */
export function literal(text: string): string {
  const letters = Array.from(text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, ' '));
  const short = letters.length > MAX_LENGTH ? `${letters.slice(0, MAX_LENGTH).join('')}…` : letters.join('');
  const tame = short
    .replaceAll('`', "'")
    .replaceAll('<', '‹')
    .replaceAll('>', '›')
    .replace(/[@&]|:(?=\/\/)/g, `$&${ZERO_WIDTH_SPACE}`);
  return `\`${tame}\``;
}
