import type { Command } from 'commander';
import { dump } from '../../db/backup/dump.js';
import { replaceFile } from '../../db/backup/files.js';
import { attachEmbedded } from '../../db/embedded/index.js';
import { countQueuedPosts } from '../../db/jobs/handover.js';
import { readMigrations } from '../../db/migrate.js';
import { onArchive } from './options/archive.js';
import { printMessage, printWarning } from '../terminal/output.js';

export function addBackupCommand(program: Command): void {
  const command = program
    .command('backup')
    .description('write the whole database to an archive, whether or not the server runs')
    .argument('<file>', 'the archive to write or replace');

  onArchive(command, 'Cannot back up to', ({ file, place, onDatabase }) =>
    onDatabase(attachEmbedded, async (client, installation) => {
      const bytes = await dump(client, await readMigrations());
      // The job queue is not in an archive, and these are the only jobs that a start does not queue again.
      const queuedPosts = await countQueuedPosts(client, installation);
      const size = await replaceFile(file, bytes);
      if (queuedPosts > 0)
        printWarning(`The archive leaves out the webhook posts still queued here (${queuedPosts}).`);
      printMessage(`Wrote ${file} (${size.toLocaleString('en')} bytes) from ${place}`);
    }),
  );
}
