import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { graphql } from '../../generated/gql.js';
import { answer, query } from '../../support/client.js';
import { makeSuite, report, type TestSuite } from '../../support/suite.js';

interface OrderField {
  name: string;
  sort?: 'arrival';
}

interface ModelOrder {
  fields: Record<string, string>;
  position: number | null;
  /** The groups of digits of each order field. */
  number: bigint[][];
  arrival: number;
}

function compareLists<T>(a: T[], b: T[], compare: (a: T, b: T) => number) {
  const firstDifference = a
    .slice(0, b.length)
    .map((item, i) => compare(item, b[i]!))
    .find(Boolean);
  return firstDifference ?? a.length - b.length;
}

const compareNumbers = (a: bigint[][], b: bigint[][]) =>
  compareLists(a, b, (x, y) => compareLists(x, y, (m, n) => Number(m - n)));

/** The rules of the total order, said as plainly as can be, with none of the server's code. */
class Model {
  orders: ModelOrder[] = [];
  private arrivals = 0;

  constructor(private readonly orderFields: OrderField[]) {}

  arrive(fields: ModelOrder['fields'], position: number | null, arrival = ++this.arrivals) {
    const [own, ...further] = this.orderFields.map(({ name, sort }) => {
      const value = fields[name]!;
      const isHash = /^[0-9a-f]{7,64}$/i.test(value) && /[a-f]/i.test(value);
      return isHash || sort === 'arrival' ? [] : value.split(/\D/).filter(Boolean).map(BigInt);
    });
    const first = position === null ? own! : [BigInt(position)];
    const number = first.length > 0 ? [first, ...further] : (this.orders.at(-1)?.number ?? []);
    this.orders.push({ fields, position, number, arrival });
    this.orders.sort((a, b) => compareNumbers(a.number, b.number) || a.arrival - b.arrival);
  }

  move(order: ModelOrder, position: number | null) {
    if (position === order.position) return;
    this.orders = this.orders.filter((other) => other !== order);
    this.arrive(order.fields, position, position === null ? undefined : order.arrival);
  }
}

// Few digits make ties and near misses likely.
const digits = fc.oneof(
  { weight: 4, arbitrary: fc.constantFrom('0', '1', '01', '2', '9', '10', '11', '100') },
  fc.constantFrom('9007199254740992', '9007199254740993', '1234567', '9'.repeat(99), `1${'0'.repeat(99)}`),
);
const value = fc.oneof(
  digits,
  fc
    .tuple(fc.constantFrom('', 'r'), digits, fc.constantFrom('.', '-', 'rc'), digits)
    .map((parts) => parts.join('')),
  fc.constantFrom('abc1234', '1234ABC', '5e'.repeat(20), '7f'.repeat(32), 'main', 'é'),
  // Not quite hashes.
  fc.constantFrom('abc123', 'abc123g', `${'a'.repeat(64)}1`),
);
const position = fc.option(fc.constantFrom(0, 1, 2, 9, 10, 50, Number.MAX_SAFE_INTEGER), { freq: 2 });

const step = fc.record({
  action: fc.constantFrom('submit', 'create', 'move'),
  rev: value,
  build: fc.constantFrom('1', '2', '10', '1.5'),
  position,
  /** Picks a stored order, to move it, or else to use its first value again. */
  pick: fc.nat(),
  isRepeat: fc.constantFrom(false, false, true),
});

type Step = typeof step extends fc.Arbitrary<infer Value> ? Value : never;

/** Takes a step on the server and in the model. Gives the order's fields if it now has a run. */
async function take(suite: TestSuite, model: Model, orderFields: OrderField[], step: Step) {
  const { action, position } = step;
  const picked = model.orders[step.pick % model.orders.length];
  if (action === 'move' && picked) {
    const { rev, ...further } = picked.fields;
    const path = `/orders/${encodeURIComponent(rev!)}?${new URLSearchParams(further)}`;
    await answer(200, suite.call('PATCH', path, { order_position: position }));
    model.move(picked, position);
    return undefined;
  }

  const rev = step.isRepeat && picked ? picked.fields.rev! : step.rev;
  const fields: ModelOrder['fields'] = orderFields.length > 1 ? { rev, build: step.build } : { rev };
  const stored = model.orders.find(
    (order) => order.fields.rev === rev && order.fields.build === fields.build,
  );
  const body = { ...fields, order_position: position ?? undefined };
  if (action === 'create') {
    await answer(stored ? 409 : 201, suite.call('POST', '/orders', body));
    if (!stored) model.arrive(fields, position);
    return undefined;
  }

  const contradicts = stored?.position != null && position !== null && position !== stored.position;
  const sent = suite.call('POST', '/runs?on_existing_run=replace', report(rev, undefined, { run: body }));
  await answer(contradicts ? 409 : 201, sent);
  if (contradicts) return undefined;
  if (!stored) model.arrive(fields, position);
  else if (position !== null) model.move(stored, position);
  return stored?.fields ?? fields;
}

const VIEWS = graphql(`
  query TotalOrder($name: String!, $after: String, $before: String) {
    suite(name: $name) {
      orders(first: 100) {
        nodes {
          fields
          position
          ordinal
          previous {
            fields
          }
          next {
            fields
          }
        }
      }
      between: orders(first: 100, afterOrder: $after, beforeOrder: $before) {
        nodes {
          fields
          ordinal
        }
      }
      runs(first: 100, sort: ORDER) {
        nodes {
          order {
            fields
          }
        }
      }
      points(first: 100, metric: "time", afterOrder: $after, beforeOrder: $before) {
        nodes {
          order {
            fields
          }
        }
      }
    }
  }
`);

async function expectAgreement(suite: TestSuite, { orders }: Model, withRuns: Set<unknown>, picks: number[]) {
  const ranked = orders.map(({ fields }, ordinal) => ({ fields, ordinal }));
  const neighbour = (i: number) => (orders[i] ? { fields: orders[i].fields } : null);
  const measured = (some: typeof ranked) =>
    some.filter(({ fields }) => withRuns.has(fields)).map(({ fields }) => ({ order: { fields } }));

  const [after, before] = picks
    .map((pick) => pick % orders.length)
    .sort((a, b) => a - b)
    .map((i) => orders[i]!.fields.rev!);
  const revs = orders.map(({ fields }) => fields.rev);
  const between = ranked.slice(revs.lastIndexOf(after) + 1, revs.indexOf(before));

  expect((await query(VIEWS, { name: suite.name, after, before })).suite).toEqual({
    orders: {
      nodes: ranked.map((order, i) => ({
        ...order,
        position: orders[i]!.position,
        previous: neighbour(i - 1),
        next: neighbour(i + 1),
      })),
    },
    between: { nodes: between },
    runs: { nodes: measured(ranked) },
    points: { nodes: measured(between) },
  });
  expect(await suite.all('/orders?sort=-ordinal')).toMatchObject(ranked.toReversed());
  const bounds = new URLSearchParams({ after: after!, before: before! });
  expect(await suite.all(`/orders?${bounds}`)).toMatchObject(between);
}

test.each<[string, OrderField[], number]>([
  ['one order field', [{ name: 'rev' }], 5],
  ['two order fields', [{ name: 'rev' }, { name: 'build' }], 3],
  ['sort: arrival', [{ name: 'rev', sort: 'arrival' }], 2],
  ['sort: arrival on the second field', [{ name: 'rev' }, { name: 'build', sort: 'arrival' }], 1],
])('every view of the total order agrees with the model, with %s', async (_, orderFields, numRuns) => {
  const steps = fc.array(step, { minLength: 20, maxLength: 30 });
  const property = fc.asyncProperty(steps, fc.tuple(fc.nat(), fc.nat()), async (steps, picks) => {
    const suite = await makeSuite({ run_fields: orderFields.map((field) => ({ ...field, order: true })) });
    const model = new Model(orderFields);
    const withRuns = new Set();
    for (const each of steps) withRuns.add(await take(suite, model, orderFields, each));
    await expectAgreement(suite, model, withRuns, picks);
  });
  await fc.assert(property, { seed: 1, numRuns, endOnFailure: true });
});
