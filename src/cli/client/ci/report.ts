// What `ci` tells people: in the job's log, in its summary, and on the pull request.
import { appendFile } from 'node:fs/promises';
import { commitUrl } from '../../../formats/suite/repository.js';
import type { Show } from '../../../stats/compare/sight.js';
import { reasonOf } from '../../terminal/errors.js';
import { asCode, asLink } from '../../terminal/markdown.js';
import { printable, printJson, printResult, printWarning } from '../../terminal/output.js';
import { type Baseline, lagExtras } from '../gate/baseline.js';
import type { Candidate } from '../gate/candidate.js';
import type { GateOptions } from '../gate/options.js';
import type { Outcome } from '../gate/outcome.js';
import type { Extras } from '../gate/print.js';
import { shortHash } from '../git/history.js';
import type { Place } from '../git/place.js';
import type { Server } from '../remote/options.js';
import { acceptorOf } from './accepts.js';
import { postComment } from './comment.js';

/** What a report is about. Each has a comment of its own. */
export interface Topic {
  suite: string;
  machine: string;
  shard: string | undefined;
}

export interface Review {
  place: Place;
  baseline: Baseline;
  /** The patterns of `Lntq-Accept`. */
  accepts: string[];
  outcome: Outcome;
  /** The target's commit, if its results were of other code, so that the main line stood in. */
  passedOver?: string;
  /** The branch that has the results, whose graphs show them. */
  storedOn?: string;
}

const PATTERNS_SHOWN = 20;

export function extrasOf({ root }: Server, { suite, machine }: Candidate, review: Review): Extras {
  const { place, baseline, accepts, outcome, passedOver } = review;
  const lag = lagExtras(baseline, outcome);

  /** In Markdown it is a link, so the start of the hash is enough. */
  function commitOf(value: string, show: Show): string {
    if (show !== asCode) return value;
    return asLink(asCode(shortHash(value)), commitUrl(suite.repository, value));
  }

  function sides(show: Show): string {
    const merged = place.commit === place.hash ? '' : `, merged into ${commitOf(place.base ?? '', show)}`;
    return (
      `Baseline: ${show(machine)} at ${commitOf(outcome.baseline_order, show)}. ` +
      `Candidate: ${commitOf(place.hash, show)} of ${show(place.branch ?? '')}${merged}.`
    );
  }

  function notes(show: Show): string[] {
    const patterns = accepts.slice(0, PATTERNS_SHOWN).map((pattern) => show(pattern));
    const more = accepts.length > PATTERNS_SHOWN ? ` and ${accepts.length - PATTERNS_SHOWN} more` : '';
    const tests = outcome.comparisons.flatMap(({ items }) => items.map(({ test }) => test));
    // With a pass, the tests may well be another job's.
    const idle = outcome.passed
      ? []
      : accepts.slice(0, PATTERNS_SHOWN).filter((pattern) => !tests.some(acceptorOf([pattern])));
    return [
      ...(lag.notes?.(show) ?? []),
      ...(passedOver
        ? [
            `The results of the target, ${commitOf(passedOver, show)}, are of its merge with commits that this branch lacks. So the baseline is on the main line, and the target's own commits may be to blame for a change.`,
          ]
        : []),
      ...(accepts.length > 0
        ? [`The branch's commits accept changes in ${patterns.join(', ')}${more}.`]
        : []),
      ...idle.map((pattern) => `No test matches ${show(pattern)}. A trailer takes one pattern.`),
      ...(outcome.passed
        ? []
        : [
            `If a change is intended, put ${show('Lntq-Accept: TEST')} in a commit's message, in a last paragraph that has only such trailers.`,
          ]),
      ...(outcome.missing > 0 && outcome.fail_on.includes('removed')
        ? [
            `A missing test has most likely crashed. A job that runs only some tests needs ${show('--shard NAME')}.`,
          ]
        : []),
    ];
  }

  function graphOf(metric: string, test: string): string {
    const query = { suite: suite.name, machine, metric, test_filter: test, shown: `${test}::${machine}` };
    const branch = review.storedOn ? { branch: review.storedOn } : undefined;
    return `${root}/graph?${new URLSearchParams({ ...query, ...branch }).toString()}`;
  }

  return { sides, notes, graphOf, members: { ...lag.members, commit: place.hash, branch: place.branch } };
}

/** For a job that ends well with no comparison. Gives the Markdown. */
export function printNoVerdict(sentence: (show: Show) => string, { format }: GateOptions): string[] {
  const markdown = `**${sentence(asCode)}**`;
  if (format === 'json') printJson({ passed: null, conclusion: sentence(String), comparisons: [] });
  else printResult(format === 'markdown' ? markdown : sentence(String));
  return [markdown];
}

function documentOf({ suite, machine, shard }: Topic, lines: string[]): string {
  const heading = `### Benchmarks: ${asCode(suite)} on ${asCode(machine)}${shard ? `, shard ${asCode(shard)}` : ''}`;
  return `${[heading, '', ...lines].map(printable).join('\n')}\n`;
}

export async function appendSummary(topic: Topic, lines: string[]): Promise<void> {
  const path = process.env.GITHUB_STEP_SUMMARY;
  if (!path) return;
  await appendFile(path, `\n${documentOf(topic, lines)}`).catch((error: unknown) => {
    printWarning(`Cannot write the job's summary to ${path}: ${reasonOf(error)}`);
  });
}

export async function publish(topic: Topic, lines: string[]): Promise<void> {
  await appendSummary(topic, lines);
  await postComment(
    JSON.stringify([topic.suite, topic.machine, topic.shard ?? null]),
    documentOf(topic, lines),
  );
}
