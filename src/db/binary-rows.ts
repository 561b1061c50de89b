import pg from 'pg';

// The signature, the flags, and the length of an extension that PostgreSQL never writes.
const HEADER_BYTES = 19;

/**
 * Runs a SELECT that has no parameters and no nulls, and gives each value as PostgreSQL stores it, in memory of its
 * own. Through COPY, since the driver takes a bytea only as hex, which costs several times the rest.
 */
export async function readBinaryRows(pool: pg.Pool, select: string): Promise<Buffer[][]> {
  const rows: Buffer[][] = [];
  let start = HEADER_BYTES;
  const copy = Object.assign(new pg.Query(`COPY (${select}) TO STDOUT (FORMAT binary)`), {
    // A private hook of the driver's. The protocol has one message for each row, and one for the trailer.
    handleCopyData({ chunk }: { chunk: Buffer }): void {
      const row = fieldsOf(chunk.subarray(start));
      if (row.length > 0) rows.push(row);
      start = 0;
    },
  });
  // The pool's types deny it, but it promises the end of any query.
  await pool.query(copy as unknown as pg.QueryConfig);
  return rows;
}

/** As copies, since the driver reuses its buffer. The trailer has a count of -1. */
function fieldsOf(row: Buffer): Buffer[] {
  const fields: Buffer[] = [];
  for (let at = 2; fields.length < row.readInt16BE(0);) {
    const end = at + 4 + row.readInt32BE(at);
    // Not Buffer.from(bytes), which would put a small one in the pool that Buffers share.
    fields.push(Buffer.from(new Uint8Array(row.subarray(at + 4, end)).buffer));
    at = end;
  }
  return fields;
}
