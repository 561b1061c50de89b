import type { Command } from 'commander';
import { withFile } from '../../db/backup/files.js';
import { checkMigrations, load } from '../../db/backup/load.js';
import { startEmbedded } from '../../db/embedded/index.js';
import { readMigrations } from '../../db/migrate.js';
import { checkArchive, type ReadAt, readArchive } from '../../formats/archive.js';
import { onArchive } from './options/archive.js';
import { printMessage } from '../terminal/output.js';

const PERCENT_STEP = 10;

export function addRestoreCommand(program: Command): void {
  const command = program
    .command('restore')
    .description('load an archive into an empty database, before a server first starts on it')
    .argument('<file>', 'an archive that "lntq backup" wrote');

  onArchive(command, 'Cannot restore', ({ file, place, signal, onDatabase }) =>
    withFile(file, async (readAt, size) => {
      const interruptible: ReadAt = (position, length) => {
        signal.throwIfAborted();
        return readAt(position, length);
      };
      // A first pass, so that a bad archive does not even make a data folder.
      const manifest = await checkArchive(interruptible);
      const known = await readMigrations();
      checkMigrations(manifest, known);

      await onDatabase(startEmbedded, async (client) => {
        // The manifest is read before the database is found to be empty, so it is no progress.
        let read = readAt;
        const archive = await readArchive((position, length) => read(position, length));
        read = withProgress(readAt, size);
        await load(client, archive, known, printMessage);
      });
      printMessage(`Restored the backup of ${manifest.createdAt} into ${place}`);
    }),
  );
}

/** Prints plain lines, which suit a log as well as a terminal. */
function withProgress(readAt: ReadAt, size: number): ReadAt {
  let shown = 0;
  return (position, length) => {
    const percent = Math.floor((100 * position) / size / PERCENT_STEP) * PERCENT_STEP;
    if (percent > shown) printMessage(`Loading: ${(shown = percent)}%`);
    return readAt(position, length);
  };
}
