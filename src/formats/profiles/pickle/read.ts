import { FormatError } from '../../format-error.js';
import { Budget } from '../budget.js';
import { ByteReader } from '../byte-reader.js';
import { Op } from './opcodes.js';
import { readScalar, type Scalar } from './scalars.js';
import { parseWhole } from './text.js';
import { within } from '../within.js';

/** Collections may be shared, cyclic or very deep, so never walk one without a bound. */
export type Pickled = Scalar | Collection;

export interface Collection {
  kind: 'list' | 'tuple' | 'set' | 'dict';
  /** A dict has keys and values in turn, which takes far less memory than a Map for each instruction. */
  items: Pickled[];
}

// One byte of pickle can make a value, so values count against the limit too.
const OPCODE_BYTES = 8;
const REFERENCE_BYTES = 8;
const STRING_BYTES = 32;
const COLLECTION_BYTES = 32;
const BIGINT_BYTES = 64;
const MOST_ITEMS = 2_000_000;

/** Reads a pickle of plain data. Python's bytes and Python 2's strings are taken as UTF-8 text. */
export function unpickle(bytes: Uint8Array, limit: number): Pickled {
  return new Unpickler(bytes, limit).run();
}

class Unpickler {
  private readonly input: ByteReader;
  private readonly size: number;
  private readonly budget: Budget;
  private readonly stack: Pickled[] = [];
  private readonly marks: number[] = [];
  private readonly memo: (Pickled | undefined)[] = [];

  constructor(bytes: Uint8Array, limit: number) {
    this.input = new ByteReader(bytes, 'the pickle');
    this.size = bytes.length;
    this.budget = new Budget(limit);
  }

  run(): Pickled {
    let start = 0;
    return within(
      () => `pickle byte ${start}`,
      () => {
        for (let opcode = this.input.byte(); opcode !== Op.STOP; opcode = this.input.byte()) {
          this.budget.spend(OPCODE_BYTES);
          this.step(opcode);
          if (this.stack.length + this.marks.length > MOST_ITEMS) {
            throw new FormatError(`more than the limit of ${MOST_ITEMS} values are open at once`);
          }
          start = this.input.position;
        }
        return this.top();
      },
    );
  }

  private step(opcode: number): void {
    const { input } = this;
    switch (opcode) {
      case Op.PROTO: {
        const protocol = input.byte();
        if (protocol > 5) throw new FormatError(`the protocol is ${protocol}; expected 0 to 5`);
        break;
      }
      case Op.FRAME:
        // Frames are only a hint for buffering.
        input.take(8);
        break;
      case Op.MARK:
        this.marks.push(this.stack.length);
        break;
      case Op.POP:
        if (this.marks.at(-1) === this.stack.length) this.marks.pop();
        else this.pop(1);
        break;
      case Op.POP_MARK:
        this.popToMark();
        break;
      case Op.PUT:
        this.remember(Number(parseWhole(input.line())));
        break;
      case Op.BINPUT:
        this.remember(input.byte());
        break;
      case Op.LONG_BINPUT:
        this.remember(input.unsigned(4));
        break;
      case Op.MEMOIZE:
        this.remember(this.memo.length);
        break;
      case Op.APPEND:
        this.extend('list', this.pop(1));
        break;
      case Op.APPENDS:
        this.extend('list', this.popToMark());
        break;
      case Op.SETITEM:
        this.extend('dict', this.pop(2));
        break;
      case Op.SETITEMS:
        this.extend('dict', paired(this.popToMark()));
        break;
      case Op.ADDITEMS:
        this.extend('set', this.popToMark());
        break;
      default:
        this.stack.push(this.value(opcode));
    }
  }

  private value(opcode: number): Pickled {
    const { input } = this;
    switch (opcode) {
      case Op.DUP:
        return this.top();
      case Op.GET:
        return this.recall(Number(parseWhole(input.line())));
      case Op.BINGET:
        return this.recall(input.byte());
      case Op.LONG_BINGET:
        return this.recall(input.unsigned(4));
      case Op.EMPTY_LIST:
        return this.collection('list', []);
      case Op.LIST:
        return this.collection('list', this.popToMark());
      case Op.EMPTY_DICT:
        return this.collection('dict', []);
      case Op.DICT:
        return this.collection('dict', paired(this.popToMark()));
      case Op.EMPTY_SET:
        return this.collection('set', []);
      case Op.FROZENSET:
        return this.collection('set', this.popToMark());
      case Op.EMPTY_TUPLE:
        return this.collection('tuple', []);
      case Op.TUPLE:
        return this.collection('tuple', this.popToMark());
      case Op.TUPLE1:
      case Op.TUPLE2:
      case Op.TUPLE3:
        return this.collection('tuple', this.pop(opcode - Op.TUPLE1 + 1));
      default:
        return this.scalar(opcode);
    }
  }

  private scalar(opcode: number): Scalar {
    const value = readScalar(opcode, this.input, this.budget);
    if (typeof value === 'string') this.budget.spend(STRING_BYTES);
    if (typeof value === 'bigint') this.budget.spend(BIGINT_BYTES);
    return value;
  }

  private collection(kind: Collection['kind'], items: Pickled[]): Collection {
    this.budget.spend(COLLECTION_BYTES);
    return { kind, items };
  }

  private extend(kind: Collection['kind'], items: Pickled[]): void {
    const target = this.top();
    if (typeof target !== 'object' || target?.kind !== kind) {
      throw new FormatError(`items are added to something that is not a ${kind}`);
    }
    if (target.items.length + items.length > MOST_ITEMS) {
      throw new FormatError(`a ${kind} holds more than the limit of ${MOST_ITEMS} values`);
    }
    // Pushing leaves spare room, which would outweigh the few items of a row.
    if (target.items.length < 8) target.items = target.items.concat(items);
    else for (const item of items) target.items.push(item);
  }

  private remember(index: number): void {
    // Python numbers values as it meets them, so a real index is less than the pickle's size.
    if (index < 0 || index > this.size) {
      throw new FormatError(`the reference number ${index} is out of range`);
    }
    this.budget.spend(REFERENCE_BYTES * Math.max(1, index - this.memo.length));
    while (this.memo.length < index) this.memo.push(undefined);
    this.memo[index] = this.top();
  }

  private recall(index: number): Pickled {
    const value = this.memo[index];
    if (value === undefined) throw new FormatError(`the reference number ${index} has no value`);
    return value;
  }

  private top(): Pickled {
    this.require(1);
    return this.stack.at(-1) ?? null;
  }

  private pop(count: number): Pickled[] {
    this.require(count);
    return this.stack.splice(-count);
  }

  private popToMark(): Pickled[] {
    const mark = this.marks.pop();
    if (mark === undefined) throw new FormatError('a collection ends that never began');
    return this.stack.splice(mark);
  }

  private require(count: number): void {
    if (this.stack.length - (this.marks.at(-1) ?? 0) < count) throw new FormatError('a value is missing');
  }
}

function paired(items: Pickled[]): Pickled[] {
  if (items.length % 2 !== 0) throw new FormatError('a dict has a key without a value');
  return items;
}
