import { join } from 'node:path';

/** With no TCP listener, the port only names the socket. */
export const PORT = 5432;
export const SOCKET = `.s.PGSQL.${PORT}`;
export const USER = 'lntq';

export interface Layout {
  dataDir: string;
  /** Holds all the rest, and the sockets. Only its owner can enter it, which is all the authentication there is. */
  home: string;
  cluster: string;
  log: string;
}

export function layoutOf(dataDir: string): Layout {
  const home = join(dataDir, 'postgres');
  return { dataDir, home, cluster: join(home, 'data'), log: join(home, 'server.log') };
}

/** Spells everything out, so that no PG* environment variable can send the client elsewhere. */
export function connectionUrl(socketDir: string): string {
  return `postgresql://${USER}@localhost:${PORT}/postgres?host=${encodeURIComponent(socketDir)}&sslmode=disable&options=-csearch_path%3Dpublic`;
}
