import console from 'node:console';
import { performance } from 'node:perf_hooks';
import { median, rounded } from './support.js';

const CONNECTIONS = 8;
const ROUNDS = { counted: 7, warmUp: 3 };
const SPELL_MS = 700;

const RUN_QUERY = `query ($uuid: String!) { suite(name: "nts") { run(uuid: $uuid) {
  uuid machine { name } order { fields } startTime endTime parameters
} } }`;

/** Requests a second, with each connection sending its next as soon as it has an answer. */
async function rateOf(request) {
  const start = performance.now();
  let count = 0;
  async function keepAsking() {
    while (performance.now() - start < SPELL_MS) await request(count++);
  }
  await Promise.all(Array.from({ length: CONNECTIONS }, keepAsking));
  return (1000 * count) / (performance.now() - start);
}

/** One run's details, against /healthz, which also asks the database. Each request is for another run. */
export async function benchSmallReads({ send, call }) {
  const uuids = (await call('GET', '/nts/runs?limit=1000')).items.map(({ uuid }) => uuid);
  const uuidAt = (i) => uuids[i % uuids.length];
  const byGraphql = (i) =>
    send('POST', '/graphql', JSON.stringify({ query: RUN_QUERY, variables: { uuid: uuidAt(i) } }));
  const answer = await byGraphql(0);
  if (!answer.includes(uuids[0])) throw new Error(`GraphQL gave no run: ${answer}`);

  const requests = {
    '/healthz': () => send('GET', '/healthz'),
    'One run, REST': (i) => send('GET', `/api/v5/nts/runs/${uuidAt(i)}`),
    'One run, GraphQL': byGraphql,
  };
  const rounds = [];
  for (let round = -ROUNDS.warmUp; round < ROUNDS.counted; round++) {
    const rates = [];
    for (const request of Object.values(requests)) rates.push(await rateOf(request));
    if (round >= 0) rounds.push(rates);
  }

  const rowOf = (i) => ({
    'a second': rounded(median(rounds.map((rates) => rates[i]))),
    ...(i > 0 && { ratio: rounded(median(rounds.map((rates) => rates[i] / rates[0]))), 'at least': 0.4 }),
  });
  console.log(`Small reads, on ${CONNECTIONS} connections`);
  console.table(Object.fromEntries(Object.keys(requests).map((name, i) => [name, rowOf(i)])));
}
