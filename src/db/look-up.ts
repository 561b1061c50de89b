import type { Statement } from './prepared.js';

type Query = <Row>(statement: Statement) => Promise<Row[]>;

interface Queue {
  running: Promise<unknown>;
  next?: Promise<unknown[]>;
}

/**
 * Lets requests share a statement that nearly all of them send, such as the look-up of their key. It is not a cache: one that
 * arrives while the statement runs waits for the next, so it sees all that was committed before it came. Rows are shared
 * too, and must not be changed.
 */
export function sharing(query: Query): Query {
  const queues = new Map<string, Queue>();

  function start(key: string, statement: Statement): Promise<unknown[]> {
    const rows = query(statement);
    const end = (): void => {
      if (!queue.next) queues.delete(key);
    };
    const queue: Queue = { running: rows.then(end, end) };
    queues.set(key, queue);
    return rows;
  }

  return <Row>(statement: Statement) => {
    const key = `${statement.name ?? statement.text} ${JSON.stringify(statement.values)}`;
    const queue = queues.get(key);
    if (!queue) return start(key, statement) as Promise<Row[]>;
    return (queue.next ??= queue.running.then(() => start(key, statement))) as Promise<Row[]>;
  };
}
