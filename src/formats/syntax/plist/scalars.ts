import { toMetricValue } from '../../report/metric-value.js';

const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i;

/** Turns an element's text into JSON, or into undefined if the element cannot hold it. */
export const PLIST_SCALARS = new Map<string, (text: string) => string | undefined>([
  ['string', (text) => JSON.stringify(text)],
  ['integer', (text) => (/^[+-]?\d+$/.test(text.trim()) ? numberJson(text.trim()) : undefined)],
  ['real', (text) => numberJson(text.trim())],
  ['true', (text) => (text.trim() === '' ? 'true' : undefined)],
  ['false', (text) => (text.trim() === '' ? 'false' : undefined)],
  ['date', (text) => JSON.stringify(text.trim())],
  ['data', (text) => JSON.stringify(text.replace(/\s+/g, ''))],
]);

function numberJson(text: string): string | undefined {
  if (JSON_NUMBER.test(text)) return text;
  if (/^[+-]?inf(?:inity)?$/i.test(text)) return text.startsWith('-') ? '-Infinity' : 'Infinity';
  return toMetricValue('Real', text)?.toString();
}
