import * as service from '../../../modules/search/service.js';
import { getSuite } from '../../../modules/suites/service.js';
import { fitting } from '../answer.js';
import { describeOrder, describeRegression } from '../describe.js';
import { SUITE, text, tool } from '../tool.js';

const ROOM = { items: 20, bytes: 4500 };

export const search = tool({
  name: 'search',
  description:
    'What is it called? Finds tests with their machines and metrics, machines, commits by hash, subject or tag, and ' +
    'regressions by title, bug or notes.',
  input: { suite: SUITE, q: text(service.ABOUT.q) },
  async answer({ context }, { suite, q }) {
    const found = await service.search(context, await getSuite(context, suite), { q, limit: ROOM.items });
    let { hasMore } = found;
    function fit(all: object[]): object[] {
      const items = fitting(all, ROOM.bytes);
      hasMore ||= items.length < all.length;
      return items;
    }
    return {
      tests: fit(found.tests),
      machines: fit(found.machines.map(({ name }) => ({ name }))),
      commits: fit(found.orders.map(describeOrder)),
      regressions: fit(found.regressions.map(describeRegression)),
      caution: hasMore ? 'More match than are shown. Add words to narrow the search.' : undefined,
    };
  },
});
