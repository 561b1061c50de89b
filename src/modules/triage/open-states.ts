import { Prisma, type RegressionState } from '../../db/generated/client.js';

/** The states of a regression that is neither fixed nor set aside. */
export const OPEN_STATES: RegressionState[] = ['detected', 'staged', 'active'];

/** The same as a condition on `regression`. The states are written out, so that the planner sees them. */
export const IS_OPEN = Prisma.raw(`state IN (${OPEN_STATES.map((state) => `'${state}'`).join(', ')})`);
