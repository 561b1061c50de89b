import { FormatError, quote } from '../../format-error.js';
import { closingQuote, skipSpace } from './scan.js';
import { placeOf } from '../../messages.js';
import { TOO_DEEP } from '../nesting.js';

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\w.])|(?:NaN|-?Infinity)\b/y;
const KEYWORD = /(?:true|false|null)\b/y;
const TOKEN = /[^\s,:[\]{}]{1,40}|[^]/uy;
const ESCAPE_OR_CONTROL = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})|(\\.?|[^ -\uffff])/g;

/** Does what `JSON.parse` cannot: reads NaN and Infinity, notices a repeated key, and says where a fault is. */
export class JsonParser {
  private readonly text: string;
  private readonly maxDepth: number;
  private at = 0;

  constructor(text: string, maxDepth: number) {
    this.text = text;
    this.maxDepth = maxDepth;
  }

  parse(): unknown {
    const value = this.value(1);
    if (this.peek() !== undefined) throw this.unexpected('the end of the text');
    return value;
  }

  private value(depth: number): unknown {
    const first = this.peek();
    if (first === '"') return this.string();
    if (first === '{' || first === '[') {
      if (depth > this.maxDepth) throw this.error(TOO_DEEP);
      this.at++;
      return first === '{' ? this.object(depth) : this.list(depth);
    }
    const number = this.match(NUMBER);
    if (number !== null) return Number(number);
    const keyword = this.match(KEYWORD);
    if (keyword === null) throw this.unexpected('a value');
    return keyword === 'null' ? null : keyword === 'true';
  }

  private object(depth: number): Record<string, unknown> {
    if (this.take('}')) return {};
    const members = new Map<string, unknown>();
    do {
      if (this.peek() !== '"') throw this.unexpected('a key in double quotes');
      const keyStart = this.at;
      const key = this.string();
      if (members.has(key)) throw this.error(`the key ${quote(key)} is repeated; give it once`, keyStart);
      if (!this.take(':')) throw this.unexpected("':'");
      members.set(key, this.value(depth + 1));
    } while (this.take(','));
    if (!this.take('}')) throw this.unexpected("',' or '}'");
    return Object.fromEntries(members);
  }

  private list(depth: number): unknown[] {
    const items: unknown[] = [];
    if (this.take(']')) return items;
    do items.push(this.value(depth + 1));
    while (this.take(','));
    if (!this.take(']')) throw this.unexpected("',' or ']'");
    return items;
  }

  private string(): string {
    const end = closingQuote(this.text, this.at) + 1;
    const literal = this.text.slice(this.at, end);
    try {
      const value = JSON.parse(literal) as string;
      this.at = end;
      return value;
    } catch {
      throw this.stringError(literal);
    }
  }

  private stringError(literal: string): FormatError {
    for (const { 1: bad, index } of literal.matchAll(ESCAPE_OR_CONTROL)) {
      if (bad === undefined) continue;
      const remedy = bad.startsWith('\\') ? 'write a backslash as \\\\' : 'escape it or close the string';
      return this.error(`found ${quote(bad)} in a string; ${remedy}`, this.at + index);
    }
    return this.error('this string is never closed');
  }

  private peek(): string | undefined {
    this.at = skipSpace(this.text, this.at);
    return this.text[this.at];
  }

  private take(character: string): boolean {
    if (this.peek() !== character) return false;
    this.at++;
    return true;
  }

  private match(pattern: RegExp): string | null {
    const start = (pattern.lastIndex = this.at);
    if (!pattern.test(this.text)) return null;
    this.at = pattern.lastIndex;
    return this.text.slice(start, this.at);
  }

  private unexpected(expected: string): FormatError {
    const start = this.at;
    const token = this.match(TOKEN);
    return this.error(
      `found ${token === null ? 'the end of the text' : quote(token)}; expected ${expected}`,
      start,
    );
  }

  private error(problem: string, offset = this.at): FormatError {
    return new FormatError(`Not valid JSON at ${placeOf(this.text, offset)}: ${problem}`);
  }
}
