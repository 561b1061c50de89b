import { ApiError } from '../../api/errors.js';

const REPORT_PLACES = 2;
const OTHER_PLACES = 2;
const MAX_WAITING = 32;
const MAX_WAIT_MS = 120_000;

/** One request's claim on a place. It may be entered many times, or never, and is left once. */
export interface Turn {
  enter: () => Promise<void>;
  leave: () => void;
}

export interface Turns {
  report: Turn;
  other: Turn;
  leave: () => void;
}

/** Reports queue apart, so that a client that may only read cannot keep them out. */
export function createAdmissions(): () => Turns {
  const [reports, others] = [createAdmission(REPORT_PLACES), createAdmission(OTHER_PLACES)];
  return () => {
    const [report, other] = [reports(), others()];
    function leave(): void {
      report.leave();
      other.leave();
    }
    return { report, other, leave };
  };
}

function busy(): ApiError {
  return new ApiError(503, 'The server is busy with other large requests; try again shortly', {
    'retry-after': '10',
  });
}

/** Bounds memory by letting only so many requests hold a large body. The others queue, and then get 503. */
function createAdmission(places: number): () => Turn {
  const waiting = new Set<() => void>();
  let free = places;

  async function take(): Promise<void> {
    if (free > 0) {
      free--;
      return;
    }
    if (waiting.size >= MAX_WAITING) throw busy();
    await new Promise<void>((resolve, reject) => {
      const timer = setTimeout(() => {
        waiting.delete(admit);
        reject(busy());
      }, MAX_WAIT_MS).unref();
      function admit(): void {
        clearTimeout(timer);
        waiting.delete(admit);
        resolve();
      }
      waiting.add(admit);
    });
  }

  function give(): void {
    const [next] = waiting;
    if (next) next();
    else free++;
  }

  return () => {
    let taken: Promise<void> | undefined;
    return {
      enter: () => (taken ??= take()),
      leave: () => void taken?.then(give, () => undefined),
    };
  };
}
