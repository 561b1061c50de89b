import { setImmediate } from 'node:timers/promises';
import type { Statement } from './prepared.js';

type Query = <Row>(statement: Statement) => Promise<Row[]>;

/**
 * Lets requests share a statement that nearly all of them send, such as the look-up of their key. It is not a cache: a request
 * joins only a statement that has not been sent yet, so it sees all that was committed before it came. Rows are shared too,
 * and must not be changed.
 */
export function sharing(query: Query): Query {
  const unsent = new Map<string, Promise<unknown[]>>();

  async function sendSoon(key: string, statement: Statement): Promise<unknown[]> {
    // By then, every request that was waiting on a socket has been read.
    await setImmediate();
    unsent.delete(key);
    return query(statement);
  }

  return <Row>(statement: Statement) => {
    const key = `${statement.name ?? statement.text} ${JSON.stringify(statement.values)}`;
    const rows = unsent.get(key) ?? sendSoon(key, statement);
    unsent.set(key, rows);
    return rows as Promise<Row[]>;
  };
}
