// `ci --run`: the job measures for itself, in place of being given files.
import { hostname } from 'node:os';
import type { SuiteDefinition } from '../../../formats/suite/definition.js';
import { CommandError } from '../../terminal/errors.js';
import { printWarning } from '../../terminal/output.js';
import type { Candidate } from '../gate/candidate.js';
import type { Place } from '../git/place.js';
import { commitOf } from '../measure/commits.js';
import { judgeByRuns } from '../measure/judge.js';
import { inLab } from '../measure/lab.js';
import type { Observation, ReadingOptions } from '../measure/observation.js';
import { fit } from '../reports/fit.js';
import type { Head, PlacementOptions } from '../reports/placement.js';
import type { CreateOptions } from '../suites/create.js';
import type { Review } from './report.js';
import { acceptorOf, readAccepts } from './accepts.js';
import { failOnOf, type ReviewOptions } from './review.js';

type Options = ReadingOptions & ReviewOptions & PlacementOptions & CreateOptions;

/** On the main line it runs once. On a branch the candidate is one of the runs that it was judged by. */
export function measure(
  suite: SuiteDefinition,
  place: Place,
  options: Options,
): Promise<[Candidate, Review?]> {
  return inLab(suite, options, async (lab) => {
    const candidateOf = async ({ source, warnings }: Observation): Promise<Candidate> => {
      const defaultOrder = (): Promise<Head> => Promise.resolve({ hash: place.commit, position: null });
      const { machine, order, create } = options;
      const fitted = await fit(
        source,
        suite,
        { machine, order, defaultMachine: hostname(), defaultOrder },
        create,
      );
      const { report } = fitted;
      report.warnings.filter((warning) => !warnings.includes(warning)).forEach(printWarning);
      return {
        suite,
        machine: report.machine.name,
        tests: report.tests,
        files: [{ label: 'The run', ...fitted }],
      };
    };
    if (place.branch === null) return [await candidateOf(await lab.run(place.commit))];

    const base = await commitOf(options.baseline ?? place.base ?? place.commit);
    if (base === place.commit)
      throw new CommandError('The baseline is HEAD, which is not compared with itself');
    const accepts = await readAccepts(place);
    const rules = { ...options, failOn: failOnOf(options), isAccepted: acceptorOf(accepts) };
    const [outcome, sample] = await judgeByRuns(lab, base, place.commit, rules);
    const candidate = await candidateOf(sample);
    return [candidate, { place, baseline: { machine: candidate.machine }, accepts, outcome }];
  });
}
