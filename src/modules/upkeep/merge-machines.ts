import { requires } from '../../api/authorize.js';
import { conflict, invalid } from '../../api/errors.js';
import type { Transaction } from '../../db/client.js';
import { requestAnalysisAt, restartAnalysis } from '../../db/jobs/pending-analysis.js';
import { addJob } from '../../db/jobs/queue.js';
import { moveLntLinks } from '../../db/lnt-links.js';
import { onlyRow, sql } from '../../db/sql.js';
import { quote } from '../../formats/format-error.js';
import { type Machine, MACHINE_COLUMNS, noSuchMachine } from '../machines/service.js';
import { alterSuite, noSuchSuite } from '../suites/service.js';
import type { Suite } from '../suites/suite.js';
import { joinCoverage } from '../tests/coverage.js';
import { authorOf } from '../triage/history.js';
import { joinFieldChanges, seamsOf } from './join-series.js';

export const ABOUT_MERGE = {
  source: 'The name of the machine whose runs are to move.',
  effect:
    'Field changes and runs in the trash move too. The other machine is deleted, and a later report that names it makes a new one. This cannot be undone.',
};

/** Gives the machine that has all the runs now, and the one that is gone. */
export const mergeMachines = requires(
  'manage',
  (context, suiteName: string, name: string, sourceName: string) =>
    // It has the suite to itself, since other writes find a run's machine before they lock it.
    alterSuite(context, suiteName, async (tx, stored) => {
      const suite = stored ?? noSuchSuite(suiteName);
      const { id } = await selectMachine(tx, suite, name);
      const gone = await selectMachine(tx, suite, sourceName);
      if (gone.id === id) throw invalid(`Machine ${quote(name)} cannot be merged into itself`);

      await restartAnalysis(tx, suite.id);
      const places = sql`SELECT ${id}::int, order_key, machine_id = ${gone.id} FROM run WHERE machine_id IN (${id}, ${gone.id})`;
      await requestAnalysisAt(tx, seamsOf(places));
      await addJob(tx, 'examine', { machineId: id });

      await tx.$executeRaw`
      UPDATE measurement SET machine_id = ${id} WHERE run_id = ANY(ARRAY(SELECT id FROM run WHERE machine_id = ${gone.id}))`;
      for (const table of [sql`run`, sql`trashed_run`, sql`pending_analysis`])
        await tx.$executeRaw`UPDATE ${table} SET machine_id = ${id} WHERE machine_id = ${gone.id}`;
      // A summary names its runs, so one at an order that both machines have is noticed to be stale.
      await tx.$executeRaw`
      INSERT INTO summary (machine_id, metric_id, order_id, basis, packed, geomean)
      SELECT ${id}::int, metric_id, order_id, basis, packed, geomean FROM summary WHERE machine_id = ${gone.id}
      ON CONFLICT DO NOTHING`;
      await joinCoverage(tx, 'machine', gone.id, id);
      await joinFieldChanges(tx, authorOf(context), suite, 'machine', gone.id, id);
      await moveLntLinks(tx, suite.id, 'machine', [{ kept: id, dropped: gone.id }]);

      const machine = onlyRow(
        await tx.$queryRaw<Machine[]>`
        WITH source AS (DELETE FROM machine WHERE id = ${gone.id} RETURNING info, inherited_key)
        UPDATE machine
        SET info = source.info || machine.info, inherited_key = greatest(source.inherited_key, machine.inherited_key)
        FROM source WHERE id = ${id} RETURNING ${MACHINE_COLUMNS}`,
      );
      return { machine, gone };
    }),
);

async function selectMachine(
  tx: Transaction,
  suite: Suite,
  name: string,
): Promise<Pick<Machine, 'id' | 'uuid'>> {
  const machine = await tx.machine.findUnique({
    where: { suiteId_name: { suiteId: suite.id, name } },
    select: { id: true, uuid: true, deletion: true },
  });
  if (machine?.deletion) throw conflict(`Machine ${quote(name)} is being deleted`);
  return machine ?? noSuchMachine(suite, name);
}
