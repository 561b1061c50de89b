import { isJsonObject } from '../../../formats/syntax/json/read.js';
import type { SuiteDefinition } from '../../../formats/suite/definition.js';
import type { Status } from '../../../stats/compare/ranking.js';
import { postJson } from '../remote/json.js';
import { notLntq } from '../remote/server-error.js';
import type { Server } from '../remote/options.js';

export interface Item {
  test: string;
  baseline: number | null;
  candidate: number | null;
  ratio: number | null;
  expected?: number | null;
  detectable?: number | null;
  p_value?: number | null;
  /** The limits of the ratio, if both sides were measured on the spot. */
  interval?: [number, number] | null;
  status: Status;
  baseline_failed: boolean;
  /** The order that `baseline` is from, which is an earlier one than the side's if that had a gap. */
  baseline_order?: string | null;
  /** Set here, and not by the server, if a commit has accepted what would have failed the gate. */
  accepted?: true;
}

export interface Side {
  machine: string;
  order: Record<string, string>;
  run_uuids: string[];
}

/** As `POST /compare` gives it. An older server leaves out the optional fields, here and in the items. */
export interface Comparison {
  metric: string;
  baseline: Side;
  /** Null for a report. */
  candidate: Side | null;
  /** How many it took, if both sides were measured on the spot. */
  runs?: number;
  geomean_ratio: number | null;
  common_factor?: number | null;
  common_detectable?: number | null;
  summary: Record<string, number>;
  items: Item[];
}

export function describeSide({ machine, order }: Side): string {
  const fields = Object.entries(order);
  return `${machine} at ${fields.map(([name, value]) => (fields.length > 1 ? `${name}=${value}` : value)).join(', ')}`;
}

export const isRegressed = ({ status }: Item): boolean => status === 'regressed';

export const isNewlyFailing = (item: Item): boolean => item.status === 'failed' && !item.baseline_failed;

/** A test that had only failed in the baseline has not newly crashed. */
export const isMissing = ({ status, baseline }: Item): boolean => status === 'removed' && baseline !== null;

export const isInconclusive = ({ status }: Item): boolean => status === 'inconclusive';

export async function postComparison(
  server: Server,
  suite: SuiteDefinition,
  body: object,
): Promise<Comparison> {
  const answer: unknown = await postJson(server, `/${encodeURIComponent(suite.name)}/compare`, body);
  if (!isComparison(answer)) throw notLntq(server.root, 'no comparison');
  return answer;
}

const isSide = (side: unknown): boolean =>
  isJsonObject(side) && isJsonObject(side.order) && Array.isArray(side.run_uuids);

function isComparison(answer: unknown): answer is Comparison {
  return (
    isJsonObject(answer) &&
    typeof answer.metric === 'string' &&
    isSide(answer.baseline) &&
    (answer.candidate === null || isSide(answer.candidate)) &&
    isJsonObject(answer.summary) &&
    Array.isArray(answer.items) &&
    answer.items.every(
      (item) => isJsonObject(item) && typeof item.test === 'string' && typeof item.status === 'string',
    )
  );
}
