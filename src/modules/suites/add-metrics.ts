import { requires } from '../../api/authorize.js';
import { readSuiteDefinition } from '../../formats/suite/definition.js';
import { withMetrics } from '../../formats/suite/metrics.js';
import { locateByPath, readShape } from '../../formats/suite/shape.js';
import { alterSuite, noSuchSuite } from './service.js';
import { storeDefinition } from './store-definition.js';
import { definitionOf } from './suite.js';

/** What both APIs say of it. */
export const ABOUT_ADDING =
  'A metric that the suite has stays as it is, so callers that add at the same time lose nothing. ' +
  'A new Status metric becomes the status of those that had none and start with the same word.';

export const addMetrics = requires('manage', (context, name: string, metrics: unknown) =>
  alterSuite(context, name, (tx, stored) => {
    if (!stored) noSuchSuite(name);
    const given = readShape({ format_version: '2', name, metrics }, locateByPath).metrics ?? [];
    return storeDefinition(tx, stored, readSuiteDefinition(withMetrics(definitionOf(stored), given)));
  }),
);
