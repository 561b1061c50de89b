import pg from 'pg';

export async function acceptsConnections(url: string): Promise<boolean> {
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 5000 });
  client.on('error', () => undefined);
  try {
    await client.connect();
    return true;
  } catch (error) {
    // Any refusal but "starting up" or "shutting down" will not pass with time, and is the real client's to report.
    return error instanceof pg.DatabaseError && !error.code?.startsWith('57');
  } finally {
    await client.end();
  }
}
