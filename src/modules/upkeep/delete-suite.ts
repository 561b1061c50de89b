import { requires } from '../../api/authorize.js';
import { invalid } from '../../api/errors.js';
import { alterSuite, noSuchSuite } from '../suites/service.js';

export const deleteSuite = requires('manage', (context, name: string, confirmed: boolean) =>
  alterSuite(context, name, async (tx, stored) => {
    if (!stored) noSuchSuite(name);
    if (!confirmed)
      throw invalid(`Deleting suite '${name}' deletes all its data; set confirm=true to go ahead`);
    await tx.suite.delete({ where: { id: stored.id } });
    return stored;
  }),
);
