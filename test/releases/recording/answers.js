// Reads back all that a release has stored. Comparisons are left out, as they are worked out on request.
const ALL = 'limit=1000';

const OF_SUITE = [
  'id definition machines(first: 100) { nodes { id name info } } tests(first: 100) { nodes { id name } }',
  'orders(first: 100) { nodes { id value fields metadata ordinal position tag } }',
  'runs(first: 100) { nodes { id uuid startTime endTime parameters machine { name } order { value } } }',
  `fieldChanges(first: 100, status: ALL) { nodes { id uuid isIgnored direction oldValue newValue run { uuid }
    evidence { confidence method noise pointsAfter pointsBefore version } } }`,
  'regressions(first: 50) { nodes { id uuid title bug state createdAt indicators(first: 10) { nodes { uuid } } } }',
];

/** Gives each request with its answer. */
export async function askEverything(call) {
  const answers = [];
  async function ask(path, body) {
    const answer = await call(body ? 'POST' : 'GET', path, body);
    if (answer.cursor?.next) throw new Error(`${path} has more than one page`);
    answers.push({ path, body, answer });
    return answer;
  }
  const list = async (path) => (await ask(`${path}${path.includes('?') ? '&' : '?'}${ALL}`)).items;

  await ask('/admin/api-keys');
  for (const { name, schema } of (await ask('/test-suites')).items) {
    // It is filled afterwards.
    if (name === 'queued') continue;
    const at = `/${name}`;
    for (const path of ['machines', 'tests', 'orders', 'field-changes?status=all'])
      await list(`${at}/${path}`);
    for (const { uuid } of await list(`${at}/regressions`)) await ask(`${at}/regressions/${uuid}`);
    for (const { name: metric } of schema.metrics.filter(({ type }) => type === 'Real')) {
      await list(`${at}/query?metric=${metric}`);
      await ask(`${at}/trends`, { metric });
    }
    for (const { uuid } of await list(`${at}/runs`)) {
      await ask(`${at}/runs/${uuid}/report`);
      const profiled = (await list(`${at}/runs/${uuid}/samples`)).filter((sample) => sample.has_profile);
      for (const test of new Set(profiled.map((sample) => sample.test))) {
        const profile = `${at}/runs/${uuid}/tests/${encodeURIComponent(test)}/profile`;
        await ask(profile);
        for (const each of (await ask(`${profile}/functions`)).functions)
          await ask(`${profile}/functions/${each.name}`);
      }
    }
    for (const fields of OF_SUITE)
      await ask('/graphql', { query: `{ suite(name: "${name}") { ${fields} } }` });
  }
  return answers;
}
