import type { Context } from '../../../api/context.js';
import type { Settings } from '../../../server/settings.js';
import { printWarning } from '../../terminal/output.js';

/** Does `work` as the operator, on the external database if there is one, or else on the embedded one. */
export async function withDatabase(
  { dataDir, databaseUrl }: Pick<Settings, 'dataDir' | 'databaseUrl'>,
  work: (context: Context) => Promise<void>,
): Promise<void> {
  const [{ openDatabase }, { attachEmbedded }] = await Promise.all([
    import('../../../server/database.js'),
    import('../../../db/embedded/index.js'),
  ]);
  const { context, close } = await openDatabase(databaseUrl, () => attachEmbedded(dataDir), printWarning);
  await work(context).finally(close);
}
