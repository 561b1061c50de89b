import { resolve } from 'node:path';
import type { Command } from 'commander';
import { withConnection, type Work } from '../../../db/backup/connection.js';
import type { EmbeddedDatabase } from '../../../db/embedded/index.js';
import { reasonFor } from '../../../formats/system-error.js';
import { SetupError } from '../../../db/setup-error.js';
import { callersFolder } from '../../terminal/callers-folder.js';
import { printWarning } from '../../terminal/output.js';
import { interruption } from './interruption.js';
import { addSettings } from './settings.js';

export interface ArchiveTask {
  file: string;
  /** The database, as a message names it. */
  place: string;
  /** Aborted by Ctrl-C. */
  signal: AbortSignal;
  /** Connects to the external database if there is one, or else to the embedded one. It migrates neither. */
  onDatabase: (embedded: (dataDir: string) => Promise<EmbeddedDatabase>, work: Work) => Promise<void>;
}

/** What `backup` and `restore` share: their settings, Ctrl-C, and failures in one line that starts with `failure`. */
export function onArchive(
  command: Command,
  failure: string,
  run: (task: ArchiveTask) => Promise<void>,
): void {
  const settings = addSettings(command, ['dataDir', 'databaseUrl']);
  command.action(async (name: string) => {
    const { dataDir, databaseUrl } = settings();
    if (name === '-') throw new SetupError('An archive cannot go through a pipe; name a file.');
    const file = resolve(callersFolder() ?? '', name);
    const signal = interruption();

    const onDatabase: ArchiveTask['onDatabase'] = async (embedded, work) => {
      if (databaseUrl) return withConnection(databaseUrl, signal, printWarning, work);
      const { url, stop } = await embedded(dataDir);
      await withConnection(url, signal, printWarning, work).finally(stop);
    };
    try {
      await run({
        file,
        place: databaseUrl ? 'the external database' : resolve(dataDir),
        signal,
        onDatabase,
      });
    } catch (error) {
      if (error instanceof SetupError && !signal.aborted) throw error;
      const reason = signal.aborted ? 'interrupted' : reasonFor(error);
      throw new SetupError(`${failure} ${file}: ${reason}.`, { cause: error });
    }
  });
}
