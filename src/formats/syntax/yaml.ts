import {
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  parseDocument,
  Parser,
  type YAMLMap,
} from 'yaml';
import { FormatError, quote } from '../format-error.js';
import { isJsonObject } from './json/read.js';
import { MAX_DEPTH, TOO_DEEP } from './nesting.js';
import type { Path } from '../messages.js';
import { checkText } from './text.js';

const MAX_VALUES = 50_000;

/** The library's own words for these are addressed to programmers. */
const PLAIN_PROBLEMS: Record<string, string> = {
  MULTIPLE_DOCS: 'a second document starts here; expected one in a file',
  NON_STRING_KEY: 'this key is not plain text',
};

export interface ParsedYaml {
  value: unknown;
  /** The line of the value at a path, or of the nearest thing around it that the text has. */
  lineOf: (path: Path) => number;
}

/**
 * Parses one YAML document into JSON values. Under `booleanKeys`, `yes`, `no`, `on` and `off` are booleans,
 * as they are to the YAML 1.1 reader that LNT's files were written for.
 */
export function parseYaml(text: string, booleanKeys: readonly string[]): ParsedYaml {
  const source = text.replace(/\r\n?/g, '\n');
  refuseDeepNesting(source);
  const lines = new LineCounter();
  const document = parseDocument(source, {
    lineCounter: lines,
    prettyErrors: false,
    resolveKnownTags: false,
    schema: 'core',
    stringKeys: true,
    uniqueKeys: false,
  });
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) {
    const { line, col } = lines.linePos(fault.pos[0]);
    const problem = PLAIN_PROBLEMS[fault.code] ?? quote(fault.message).slice(1, -1);
    const found = quote(source.split('\n', line).at(-1) ?? '');
    throw new FormatError(`Not valid YAML at line ${line}, column ${col}, in ${found}: ${problem}`);
  }
  const lineOfNode = (node: unknown): number =>
    lines.linePos(isNode(node) ? (node.range?.[0] ?? 0) : 0).line || 1;
  const lineOf = (path: Path): number => {
    const node = document.getIn(path, true);
    return node === undefined && path.length > 0 ? lineOf(path.slice(0, -1)) : lineOfNode(node);
  };
  return { value: new Converter(lineOfNode, booleanKeys).convert(document.contents, 1), lineOf };
}

/** Building a very deep document overflows the stack in a way that can abort the process. */
function refuseDeepNesting(text: string): void {
  const lines = new LineCounter();
  const parser = new Parser(lines.addNewLine);
  lines.addNewLine(0);
  for (const lexeme of new Lexer().lex(text)) {
    Array.from(parser.next(lexeme));
    // The stack also holds the document and a scalar.
    if (parser.stack.length > MAX_DEPTH + 2) {
      throw new FormatError(`Not valid YAML at line ${lines.linePos(parser.offset).line}: ${TOO_DEEP}`);
    }
  }
}

/** Stands in for the library's `toJS`, which gives no line for its faults and can build a cycle. */
class Converter {
  private readonly lineOf: (node: unknown) => number;
  private readonly booleanKeys: readonly string[];
  private readonly anchors = new Map<string, { value: unknown; size: number }>();
  /** The number of values so far, counting an alias as all that it stands for. */
  private size = 0;

  constructor(lineOf: (node: unknown) => number, booleanKeys: readonly string[]) {
    this.lineOf = lineOf;
    this.booleanKeys = booleanKeys;
  }

  convert(node: unknown, depth: number): unknown {
    if (isAlias(node)) {
      const anchor = this.anchors.get(node.source);
      if (!anchor) throw this.error(node, `the alias ${quote(node.source)} has no complete anchor before it`);
      this.grow(node, anchor.size);
      return anchor.value;
    }
    const sizeBefore = this.size;
    this.grow(node, 1);
    const value = this.contentOf(node, depth);
    if (isNode(node) && node.anchor) this.anchors.set(node.anchor, { value, size: this.size - sizeBefore });
    return value;
  }

  private contentOf(node: unknown, depth: number): unknown {
    if (isScalar(node)) {
      if (typeof node.value === 'string') checkText(node.value, `The text at line ${this.lineOf(node)}`);
      return node.value;
    }
    if (!isMap(node) && !isSeq(node)) return null;
    if (depth > MAX_DEPTH) throw this.error(node, TOO_DEEP);
    return isMap(node) ? this.object(node, depth) : node.items.map((item) => this.convert(item, depth + 1));
  }

  private object(map: YAMLMap, depth: number): Record<string, unknown> {
    const members = new Map<string, unknown>();
    for (const pair of map.items) {
      const key = String(this.convert(pair.key, depth + 1));
      if (members.has(key)) throw this.error(pair.key, `the key ${quote(key)} is repeated; give it once`);
      const value = this.convert(pair.value, depth + 1);
      members.set(key, this.booleanKeys.includes(key) ? toBoolean(value) : value);
    }
    const merged = members.has('<<') ? [members.get('<<')].flat() : [];
    members.delete('<<');
    for (const source of merged) {
      if (!isJsonObject(source)) throw this.error(map, "'<<' takes a mapping or a list of mappings");
      for (const [key, value] of Object.entries(source)) if (!members.has(key)) members.set(key, value);
    }
    return Object.fromEntries(members);
  }

  private grow(node: unknown, size: number): void {
    this.size += size;
    if (this.size > MAX_VALUES) {
      throw this.error(node, 'with its aliases written out, the file is past the limit of 50,000 values');
    }
  }

  private error(node: unknown, problem: string): FormatError {
    return new FormatError(`Not valid YAML at line ${this.lineOf(node)}: ${problem}`);
  }
}

function toBoolean(value: unknown): unknown {
  if (typeof value !== 'string') return value;
  if (/^(?:yes|on)$/i.test(value)) return true;
  return /^(?:no|off)$/i.test(value) ? false : value;
}
