// A body that may have reports inside it. The large ones are left for a process of their own to parse.
import { FormatError } from '../formats/format-error.js';
import { findLargeObjects, type LargeObject } from '../formats/syntax/json/large-objects.js';
import { isJsonObject, parseEnvelope } from '../formats/syntax/json/read.js';
import { decodeText } from '../formats/syntax/text.js';
import { bufferOf, LARGE_BODY_BYTES, UnreadReport, withinHeap } from './body.js';
import { runPaced } from './pace.js';

// As in `variables.input.report`.
const MAX_KEYS = 3;
const STAND_IN = Buffer.from('{}');

type Path = readonly string[];

export interface ReportPlaces {
  /** Whether a report can be at the end of these keys. */
  mayHold: (path: Path) => boolean;
  /** Whether one is, where only the rest of the body can tell. */
  holds?: (path: Path, envelope: unknown) => boolean;
}

const parse = (bytes: Uint8Array): unknown => parseEnvelope(decodeText(withinHeap(bytes)));

/** Parses a body, but gives each large report in it as an `UnreadReport`. */
export async function parseAroundReports(
  body: Uint8Array,
  reportLimit: number,
  { mayHold, holds = () => true }: ReportPlaces,
): Promise<unknown> {
  if (body.length <= LARGE_BODY_BYTES) return parse(body);
  const bytes = bufferOf(body);
  const reports: LargeObject[] = [];
  const large = await runPaced(findLargeObjects(bytes, { minBytes: LARGE_BODY_BYTES, maxKeys: MAX_KEYS }));
  for (const object of large) {
    // What has a report inside it is not one itself.
    if (mayHold(object.path) && object.start >= (reports.at(-1)?.end ?? 0)) reports.push(object);
  }

  const envelope = reports.length > 0 ? parseWithout(reports, bytes) : undefined;
  if (envelope === undefined || !reports.every(({ path }) => holds(path, envelope))) return parse(bytes);
  for (const { path, start, end } of reports) {
    const owner = path
      .slice(0, -1)
      .reduce<unknown>((value, key) => isJsonObject(value) && value[key], envelope);
    if (!isJsonObject(owner)) return parse(bytes);
    owner[String(path.at(-1))] = new UnreadReport(bytes.subarray(start, end), reportLimit);
  }
  return envelope;
}

/** Gives nothing if the rest has a fault, as only the whole body can say at which line and column that is. */
function parseWithout(reports: readonly LargeObject[], bytes: Buffer): unknown {
  const pieces = reports.flatMap(({ start }, i) => [bytes.subarray(reports[i - 1]?.end, start), STAND_IN]);
  try {
    return parse(Buffer.concat([...pieces, bytes.subarray(reports.at(-1)?.end)]));
  } catch (error) {
    if (error instanceof FormatError) return undefined;
    throw error;
  }
}
