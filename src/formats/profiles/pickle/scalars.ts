import { Buffer } from 'node:buffer';
import { FormatError } from '../../format-error.js';
import type { Budget } from '../budget.js';
import type { ByteReader } from '../byte-reader.js';
import { Op, REFUSED_OPCODES } from './opcodes.js';
import { parseDecimal, parseQuoted, parseUnicode, parseWhole } from './text.js';

export type Scalar = null | boolean | number | bigint | string;

const LONGEST_NUMBER = 128;

export function readScalar(opcode: number, input: ByteReader, budget: Budget): Scalar {
  switch (opcode) {
    case Op.NONE:
      return null;
    case Op.NEWTRUE:
    case Op.NEWFALSE:
      return opcode === Op.NEWTRUE;
    case Op.INT:
    case Op.LONG:
      return parseWhole(input.line());
    case Op.BININT1:
      return input.byte();
    case Op.BININT2:
      return input.unsigned(2);
    case Op.BININT:
      return input.unsigned(4) | 0;
    case Op.LONG1:
      return readLong(input, input.byte());
    case Op.LONG4:
      return readLong(input, input.unsigned(4));
    case Op.FLOAT:
      return parseDecimal(input.line());
    case Op.BINFLOAT:
      return input.bigEndianDouble();
    case Op.STRING:
      return parseQuoted(input.line('latin1'), budget);
    case Op.UNICODE:
      return parseUnicode(input.line('latin1'), budget);
    case Op.SHORT_BINUNICODE:
    case Op.SHORT_BINSTRING:
    case Op.SHORT_BINBYTES:
      return input.string(input.byte());
    case Op.BINUNICODE:
    case Op.BINSTRING:
    case Op.BINBYTES:
      return input.string(input.unsigned(4));
    case Op.BINUNICODE8:
    case Op.BINBYTES8:
    case Op.BYTEARRAY8:
      return input.string(input.unsigned(8));
    default: {
      const name = REFUSED_OPCODES.get(opcode);
      if (name)
        throw new FormatError(`the opcode ${name} names or calls something; expected plain data only`);
      throw new FormatError(`0x${opcode.toString(16).padStart(2, '0')} is not a pickle opcode`);
    }
  }
}

function readLong(input: ByteReader, length: number): number | bigint {
  if (length > LONGEST_NUMBER) throw new FormatError(`a number is longer than ${LONGEST_NUMBER} bytes`);
  if (length === 0) return 0;
  const bytes = input.take(length);
  if (length <= 6) return bytes.readIntLE(0, length);
  return BigInt.asIntN(8 * length, BigInt(`0x${Buffer.from(bytes).reverse().toString('hex')}`));
}
