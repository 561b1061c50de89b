const CONTROL = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;

/** As JSON writes one UTF-16 unit. */
export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/**
 * Spells out the characters that could drive a terminal, start a line, or reorder one. A line of JSON keeps its
 * meaning. JSON.stringify itself leaves all but the first 32 as they are.
 */
export function escapeControls(text: string): string {
  return text.replace(CONTROL, unicodeEscape);
}
