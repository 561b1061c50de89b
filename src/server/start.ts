import { fileURLToPath } from 'node:url';
import { startEmbedded } from '../db/embedded/index.js';
import { installJobQueue } from '../db/jobs/install.js';
import { addDemo } from '../modules/demo/service.js';
import { createFirstKey } from '../modules/keys/service.js';
import { applySuiteFile, readSuiteFolders } from '../modules/suites/files.js';
import { openDatabase } from './database.js';
import { type HttpServer, listen } from './http/listen.js';
import { createListener } from './http/serve-request.js';
import { createLog } from './log.js';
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
  const log = createLog(settings.logLevel);
  const warn = (message: string): void => {
    log.warn(message);
  };

  // A worker leaves suites and keys to the processes that serve them.
  const servesApi = settings.role !== 'worker';
  const folders = [BUILT_IN_SCHEMAS, ...(settings.schemas ? [settings.schemas] : [])];
  const files = servesApi ? await readSuiteFolders(folders) : [];
  const { context, close } = await openDatabase(
    settings.databaseUrl,
    () => startEmbedded(settings.dataDir, warn),
    warn,
    {
      poolSize: settings.poolSize,
      statementTimeoutMs: settings.statementTimeout * 1000,
      trashDays: settings.trashDays,
    },
  );
  let http: HttpServer | undefined;
  let stopWorker: (() => Promise<void>) | undefined;
  const stopping = new AbortController();
  const stop = async (): Promise<void> => {
    stopping.abort();
    await http?.close();
    await stopWorker?.();
    await close();
  };

  try {
    await installJobQueue(context.db, warn);
    for (const file of files) await applySuiteFile(context, file);
    if (servesApi && settings.demo) await addDemo(context);
    // A job that the timeout ended would only fail again at each attempt.
    const forJobs = { ...context, db: { ...context.db, query: context.db.queryWithoutTimeout } };
    if (settings.role !== 'api') stopWorker = await startWorker(forJobs, settings, warn);
    http = await listen(createListener(context, settings, stopping.signal, log), settings, log);
    // Last, because a start that fails would take the token with it.
    const firstKey = servesApi && !settings.adminToken ? await createFirstKey(context) : undefined;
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
