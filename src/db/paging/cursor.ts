import { createCipheriv, createHmac } from 'node:crypto';
import type { Key } from './list.js';

const TAG_BYTES = 16;

export interface CursorCodec {
  encode: (listName: string, key: Key) => string;
  /** Gives nothing for a cursor that was not made for this list. */
  decode: (listName: string, cursor: string) => Key | undefined;
}

/**
 * Keys hold database ids, which never leave the server, so a cursor is encrypted. Its tag doubles as the
 * counter's start: equal keys give equal cursors, which keeps ETags steady.
 */
export function createCursorCodec(secret: Uint8Array): CursorCodec {
  const hmac = (key: Uint8Array, text: string): Buffer => createHmac('sha256', key).update(text).digest();
  const [tagKey, cipherKey] = [hmac(secret, 'tag'), hmac(secret, 'cipher')];
  const tagOf = (listName: string, json: string): Buffer =>
    hmac(tagKey, `${listName}\0${json}`).subarray(0, TAG_BYTES);
  // In counter mode, deciphering is the same operation.
  const cipher = (tag: Buffer, bytes: Buffer): Buffer =>
    createCipheriv('aes-256-ctr', cipherKey, tag).update(bytes);

  return {
    encode(listName, key) {
      const json = JSON.stringify(key);
      const tag = tagOf(listName, json);
      return Buffer.concat([tag, cipher(tag, Buffer.from(json))]).toString('base64url');
    },
    decode(listName, cursor) {
      const bytes = Buffer.from(cursor, 'base64url');
      if (bytes.length <= TAG_BYTES) return undefined;
      const tag = bytes.subarray(0, TAG_BYTES);
      const json = cipher(tag, bytes.subarray(TAG_BYTES)).toString();
      return tag.equals(tagOf(listName, json)) ? (JSON.parse(json) as Key) : undefined;
    },
  };
}
