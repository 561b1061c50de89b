import { quote } from '../formats/format-error.js';
import { checkText } from '../formats/syntax/text.js';
import { invalid } from './errors.js';

/** Percent-decodes part of an address, refusing what is not text where URLSearchParams would replace it. */
export function decodePart(encoded: string): string {
  let text;
  try {
    text = decodeURIComponent(encoded);
  } catch {
    throw invalid(`${quote(encoded)} in the address is not percent-encoded UTF-8; write '%' itself as '%25'`);
  }
  checkText(text, `${quote(encoded)} in the address`);
  return text;
}

export function parseQuery(query: string): Map<string, string[]> {
  const parameters = new Map<string, string[]>();
  for (const pair of query.replaceAll('+', ' ').split('&').filter(Boolean)) {
    const [encodedName = '', ...encodedValue] = pair.split('=');
    const name = decodePart(encodedName);
    const values = parameters.get(name) ?? [];
    values.push(decodePart(encodedValue.join('=')));
    parameters.set(name, values);
  }
  return parameters;
}
