import { fileURLToPath } from 'node:url';
import { destination, pino } from 'pino';
import { startEmbedded } from '../db/embedded/index.js';
import { createFirstKey } from '../modules/keys/service.js';
import { applySuiteFile, readSuiteFolders } from '../modules/suites/files.js';
import { openDatabase } from './database.js';
import { type HttpServer, listen } from './http.js';
import { createListener } from './listener.js';
import type { Settings } from './settings.js';
import { startWorker } from './worker.js';

export interface RunningServer {
  url: string;
  /** The names of the suites that have files. */
  suites: string[];
  /** An admin token, on the first start. */
  firstToken: string | undefined;
  /** Finishes the open requests, and then stops the database. */
  stop: () => Promise<void>;
}

const BUILT_IN_SCHEMAS = fileURLToPath(new URL('../../schemas', import.meta.url));

export async function startServer(settings: Settings): Promise<RunningServer> {
  const log = pino(destination({ dest: process.stderr.fd, sync: true }));
  const logError = (error: unknown): void => {
    log.error({ err: error }, 'A request failed');
  };

  const files = await readSuiteFolders([BUILT_IN_SCHEMAS, ...(settings.schemas ? [settings.schemas] : [])]);
  const { context, close } = await openDatabase(settings.databaseUrl, () =>
    startEmbedded(settings.dataDir, log.warn.bind(log)),
  );
  let http: HttpServer | undefined;
  let stopWorker: (() => Promise<void>) | undefined;
  const stop = async (): Promise<void> => {
    await http?.close();
    await stopWorker?.();
    await close();
  };

  try {
    for (const file of files) await applySuiteFile(context, file);
    stopWorker = await startWorker(context, log);
    http = await listen(createListener(context, settings, logError), settings.host, settings.port);
    // Last, because a start that fails would take the token with it.
    const firstKey = settings.adminToken ? undefined : await createFirstKey(context);
    return {
      url: http.url,
      suites: files.map(({ definition }) => definition.name),
      firstToken: firstKey?.token,
      stop,
    };
  } catch (error) {
    await stop();
    throw error;
  }
}
