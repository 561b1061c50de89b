import type { Adapter } from '../adapter.js';
import {
  asEntries,
  asList,
  asName,
  asNumber,
  asObject,
  hasEntryWith,
  member,
} from '../reading/json-values.js';
import { MOST_ROUNDS } from '../figures/rounds.js';

export const pytestBenchmark: Adapter<unknown> = {
  format: 'pytest-benchmark JSON',
  recognises: (document) => hasEntryWith(member(document, 'benchmarks'), 'fullname', 'stats'),
  read(document, results) {
    for (const [entry, where] of asEntries(member(document, 'benchmarks'), 'benchmarks')) {
      const name = asName(entry.fullname, `${where}.fullname`);
      const stats = asObject(entry.stats, `${where}.stats`);
      const data = asList(stats.data ?? [], `${where}.stats.data`);
      const rounds = data.filter((time) => typeof time === 'number');
      // A list that was cut short holds the first rounds, which are the least typical.
      const whole = rounds.length === data.length;
      if (!whole) results.warnOf('The median was taken where stats.data holds more than numbers', name);
      const useRounds = whole && rounds.length > 0 && rounds.length <= MOST_ROUNDS;
      // These are as likely to describe the benchmark as to measure it.
      for (const [key, value] of Object.entries(asObject(entry.extra_info ?? {}, `${where}.extra_info`))) {
        if (typeof value === 'number') results.leaveOut(`extra_info.${key}`);
      }
      results.claim(name);
      for (const time of useRounds ? rounds : [asNumber(stats.median, `${where}.stats.median`)]) {
        results.addSample(name, { execution_time: time });
      }
    }
  },
};
