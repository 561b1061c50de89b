import { createRequire } from 'node:module';
import type * as Saxes from 'saxes';
import { FormatError, quote } from '../../format-error.js';
import { parseJson } from '../json/read.js';
import { MAX_DEPTH, TOO_DEEP } from '../nesting.js';
import { placeOf } from '../../messages.js';
import { PLIST_SCALARS } from './scalars.js';

interface Element {
  name: string;
  start: number;
  text: string;
  /** As JSON. In a dict, each has its key in front. */
  members: string[];
  keys?: Set<string>;
  /** The key that still waits for its value. */
  key?: string | undefined;
}

const CONTAINERS = ['plist', 'dict', 'array'];

/**
 * Reads an XML property list by way of JSON, so that numbers keep their spelling as they do there. Dates and
 * data come as text. The DTD is never read, so an entity that it declares is an error.
 */
export function parsePlist(text: string): unknown {
  return parseJson(new PlistReader(text).toJson());
}

class PlistReader {
  private readonly text: string;
  private readonly skipped: number;
  private readonly parser: Saxes.SaxesParser;
  private readonly open: Element[] = [];
  private json = '';

  constructor(text: string) {
    // Loaded late, because most commands never meet XML.
    const { SaxesParser } = createRequire(import.meta.url)('saxes') as typeof Saxes;
    this.parser = new SaxesParser();
    this.text = text;
    // XML allows nothing before its declaration, but a pasted file may have a blank line there.
    this.skipped = text.length - text.trimStart().length;
  }

  toJson(): string {
    const { parser } = this;
    parser.on('opentag', this.enter.bind(this));
    parser.on('text', this.addText.bind(this));
    parser.on('cdata', this.addText.bind(this));
    parser.on('closetag', this.leave.bind(this));
    parser.on('error', ({ message }) => {
      throw this.error(message.replace(/^\d+:\d+: |\.$/g, ''));
    });
    parser.write(this.text.slice(this.skipped)).close();
    return this.json;
  }

  private enter({ name }: { name: string }): void {
    const expected = expectedIn(this.open.at(-1));
    if (!expected.includes(name)) {
      throw this.error(
        `found the element ${quote(name)}; expected ${expected.join(', ') || 'a closing tag'}`,
      );
    }
    if (this.open.length > MAX_DEPTH && CONTAINERS.includes(name)) {
      throw this.error(TOO_DEEP);
    }
    this.open.push({ name, start: this.parser.position, text: '', members: [] });
  }

  private addText(text: string): void {
    const element = this.open.at(-1);
    if (element && !CONTAINERS.includes(element.name)) element.text += text;
    else if (text.trim() !== '')
      throw this.error(`found the text ${quote(text.trim())}; expected an element`);
  }

  private leave(): void {
    const element = this.open.pop();
    const parent = this.open.at(-1);
    if (!element) return;
    if (!parent) this.json = this.jsonOf(element);
    else if (element.name === 'key') this.addKey(parent, element);
    else {
      const prefix = parent.key === undefined ? '' : `${JSON.stringify(parent.key)}:`;
      parent.members.push(prefix + this.jsonOf(element));
      parent.key = undefined;
    }
  }

  private addKey(dict: Element, { text, start }: Element): void {
    if (dict.keys?.has(text)) throw this.error(`the key ${quote(text)} is repeated; give it once`, start);
    (dict.keys ??= new Set()).add(text);
    dict.key = text;
  }

  private jsonOf({ name, start, text, members, key }: Element): string {
    if (key !== undefined) throw this.error(`the key ${quote(key)} has no value`);
    if (name === 'dict') return `{${members.join()}}`;
    if (name === 'array') return `[${members.join()}]`;
    const json = name === 'plist' ? members[0] : PLIST_SCALARS.get(name)?.(text);
    if (json === undefined) throw this.error(`<${name}> cannot hold ${quote(text)}`, start);
    return json;
  }

  private error(problem: string, offset = this.parser.position): FormatError {
    const place = placeOf(this.text, Math.min(this.skipped + offset, this.text.length));
    return new FormatError(`Not a valid XML property list at ${place}: ${problem}`);
  }
}

const VALUES = ['dict', 'array', ...PLIST_SCALARS.keys()];

function expectedIn(parent: Element | undefined): string[] {
  if (!parent) return ['plist'];
  if (parent.name === 'dict') return parent.key === undefined ? ['key'] : VALUES;
  if (parent.name === 'plist') return parent.members.length === 0 ? VALUES : [];
  return parent.name === 'array' ? VALUES : [];
}
