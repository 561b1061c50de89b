import pg from 'pg';
import type { Meter } from './meter.js';

// About what a row takes in memory beyond its text.
const ROW_BYTES = 256;

/** The members of the driver's query that its types leave out. */
interface RunningQuery {
  handleDataRow: (message: { length: number }) => void;
  callback: (error: unknown) => void;
}

interface Backend {
  host: string;
  port: number;
  processID: number;
  secretKey: number;
}

interface CancellingConnection {
  connect: (portOrPath: number | string, host?: string) => void;
  cancel: (processID: number, secretKey: number) => void;
}

const CANCEL_WAIT_MS = 5000;

/** By the protocol's own request, which a pooler passes on. If that is lost, the statement timeout still holds. */
function cancelStatement({ host, port, processID, secretKey }: Backend): void {
  const connection = new pg.Connection() as pg.Connection & CancellingConnection;
  connection
    .on('error', () => undefined)
    .on('connect', () => {
      connection.cancel(processID, secretKey);
    });
  if (host.startsWith('/')) connection.connect(`${host}/.s.PGSQL.${port}`);
  else connection.connect(port, host);
  setTimeout(() => connection.stream.destroy(), CANCEL_WAIT_MS).unref();
}

/** Runs a statement that counts against a request's limits, and is cancelled if the request is refused. */
export async function queryMetered(
  pool: pg.Pool,
  config: pg.QueryConfig,
  meter: Meter,
): Promise<pg.QueryResult> {
  const client = await pool.connect();
  // A cancellation that came late would hit the connection's next statement.
  let isSpoilt = false;
  const cancel = (): void => {
    isSpoilt = true;
    cancelStatement(client as unknown as Backend);
  };
  try {
    // The request may have been refused while this waited for a connection.
    meter.countRead(0);
    meter.cancellers.add(cancel);
    return await new Promise((resolve, reject) => {
      client.query(
        countingQuery(config, meter, (error, result) => {
          if (error) {
            isSpoilt = true;
            reject(error);
          } else resolve(result);
        }),
      );
    });
  } finally {
    meter.cancellers.delete(cancel);
    client.release(isSpoilt);
  }
}

/** Counts each row before it is decoded. Past the limit the statement fails. */
function countingQuery(
  config: pg.QueryConfig,
  meter: Meter,
  done: (error: Error | undefined, result: pg.QueryResult) => void,
): pg.Submittable {
  const query = new pg.Query(config, done) as unknown as RunningQuery & pg.Submittable;
  const decode = query.handleDataRow.bind(query);
  query.handleDataRow = (message) => {
    try {
      meter.countRead(message.length + ROW_BYTES);
    } catch (error) {
      query.callback(error);
      return;
    }
    decode(message);
  };
  return query;
}
