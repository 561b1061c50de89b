import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import { sharedRunners } from '../stats/support.js';
import { describeInBrowser } from '../support/browser.js';
import { http } from '../support/client.js';
import { submitHistory } from '../support/history.js';
import { SAMPLE_PROFILE, version1Profile } from '../support/profiles.js';
import { makeSuite, makeToken, range, report } from '../support/suite.js';
import { button, cellsOf, columnOf, becomes, MARKUP, paramsOf, tableOf, visit } from './support.js';

test('the pages need no key, allow only their own files, and have under 200 kB of script', async () => {
  const { status, headers } = await http('GET', '/graph?suite=any', { token: null });
  expect(status).toBe(200);
  expect(headers.get('content-security-policy')).toMatch(/^default-src 'none'; script-src 'self'; /);
  const script = await http('GET', '/assets/main.js', { token: null });
  expect(script.text).toContain('GraphPoints');
  expect(gzipSync(script.text).length).toBeLessThan(200_000);
});

describeInBrowser('the pages', () => {
  test('ask for a token when they need one, and remember it for GraphiQL too', async () => {
    const suite = await makeSuite();
    const uuid = await suite.submit(report('1'));
    const page = await visit(`/run?suite=${suite.name}&uuid=${uuid}`, { token: '' });
    await page.getByText('This needs a token').waitFor();
    await page.keyboard.type('wrong\n');
    await page.getByText('The token is wrong').waitFor();
    const token = await makeToken('read');
    await page.getByRole('textbox', { name: 'Token' }).fill(token);
    await button(page, 'Use it').click();
    await page.getByRole('heading', { name: 'Run of m1 at 1' }).waitFor();
    await page.reload();
    // Its last request must be over, or it would be the one to fail.
    await tableOf(page, 'Samples').waitFor();

    await page.route('**/graphql', (route) => route.abort(), { times: 1 });
    await page.reload();
    await page.getByText('The server did not answer').waitFor();
    await button(page, 'Try again').click();
    await page.getByRole('heading', { name: 'Run of m1 at 1' }).waitFor();

    const { origin } = new URL(page.url());
    await page.goto(`${origin}/triage#token=stale`);
    await page.getByRole('region', { name: 'Regressions' }).waitFor();
    await page.goto(`${origin}/graphql`, { waitUntil: 'commit' });
    await becomes(() => page.getByLabel('Token').inputValue(), token);
  });

  test('a run lists its samples, and leads to its comparison, which filters, swaps and exports', async () => {
    const suite = await makeSuite();
    const testsAt = (order: number) => [
      { name: '=1+1', size: order < 12 ? 100 : 200 },
      { name: MARKUP, size: order < 12 ? 100 : 80, time: [1.5, 2.5], status: [0, 2] },
      { name: 'same', size: 7, score: order < 12 ? -5 : -10 },
    ];
    let uuid = '';
    for (const order of range(13)) uuid = await suite.submit(report(order, testsAt(order)), '?detect=false');
    const page = await visit(`/run?suite=${suite.name}&uuid=${uuid}`);
    await becomes(
      () => cellsOf(page, 'Samples'),
      [
        [MARKUP, '1.5 · 2.5', 'pass · FAIL (2)', '80', '', ''],
        ['=1+1', '', '', '200', '', ''],
        ['same', '', '', '7', '-10', ''],
      ],
    );
    expect(page.url()).not.toContain('token');
    await page.getByRole('link', { name: '200' }).click();
    await becomes(() => columnOf(page, 'Traces', 1), ['=1+1']);
    await page.goBack();

    await page.getByRole('link', { name: 'Compare with the run before' }).click();
    await page.getByLabel('Metric').selectOption('size');
    const verdicts = async () =>
      (await cellsOf(page, 'Comparison')).map(([name, , , change, , , , , status]) => [name, change, status]);
    await becomes(verdicts, [
      ['=1+1', '+100.0%', 'Regressed'],
      ['same', '0.0%', 'Unchanged'],
      [MARKUP, '-20.0%', 'Improved'],
    ]);
    await page.getByText('Geometric mean +17.0%').waitFor();
    await page.getByText('This would have missed a change under about 1% in a typical test.').waitFor();
    await page.getByRole('application').press('End');
    expect(await page.getByRole('tooltip').innerText()).toMatch(/^=1\+1\s+100 → 200/);

    await button(page, '⇄ Swap').click();
    await page.getByLabel('Filter tests').fill('1+');
    await becomes(verdicts, [['=1+1', '-50.0%', expect.any(String)]]);
    expect(paramsOf(page, 'baseline_run')).toEqual([uuid]);
    const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Export CSV').click()]);
    expect(readFileSync(await download.path(), 'utf8').split('\r\n')[1]).toMatch(
      /^"'=1\+1","size",200,100,0\.5,.*,"improved",200,0\.01$/,
    );

    await page.getByLabel('Baseline order').selectOption('3');
    await becomes(verdicts, [['=1+1', '0.0%', 'Could not tell']]);
    await page.getByText('Nothing changed').waitFor();

    // A verdict that nothing has stays chosen.
    await page.goto(`${page.url()}&status=failed`);
    await page.getByText('0 of 3 tests match').waitFor();
    expect(await page.getByLabel('Verdict').inputValue()).toBe('failed');

    await page.getByRole('link', { name: 'Compare', exact: true }).click();
    await page.getByLabel('Metric').selectOption('score');
    await becomes(verdicts, [['same', '-100.0%', 'Regressed']]);
  });

  test("a comparison and a regression allow for the runners' speed", async () => {
    const [suite, rows] = [await makeSuite(), sharedRunners(1, 60, 12)];
    // The step is at order 32, and the last run repeats the one before on a faster runner, with t7 slower.
    rows[38] = rows[37]!.map((time, test) => 0.8 * time * (test === 7 ? 1.2 : 1));
    await submitHistory(suite, 0, 39, (i) =>
      rows[i]!.map((time, test) => ({ name: `t${test}`, time: time * (test === 3 && i >= 32 ? 1.15 : 1) })),
    );
    const page = await visit(`/compare?suite=${suite.name}&metric=time&status=regressed`);
    await page.getByText(/The whole run was .* faster than usual/).waitFor();
    const [name, , , change, , beyond] = (await cellsOf(page, 'Comparison'))[0]!;
    expect([name, change, beyond]).toEqual(['t7', '-4.0%', expect.stringMatching(/^\+/)]);
    await page.getByRole('application').press('End');
    expect(await page.getByRole('tooltip').innerText()).toContain(`${beyond} from the expected`);

    // On such runners, a test that came out as expected could still hide a change.
    await page.getByLabel('Verdict').selectOption('Could not tell');
    await becomes(async () => [...new Set(await columnOf(page, 'Comparison', 8))], ['Could not tell']);

    const [{ uuid }] = await suite.all('/regressions');
    await page.goto(`${new URL(page.url()).origin}/regression?suite=${suite.name}&uuid=${uuid}`);
    await page.getByText("with the runners' speed taken out").waitFor();
  });

  test('a profile is set beside the one before it', async () => {
    const suite = await makeSuite();
    const [hot, main] = SAMPLE_PROFILE.functions;
    const changed = { ...main!, instructions: [{ address: 255, counters: { cycles: 100 }, text: MARKUP }] };
    const later = {
      ...SAMPLE_PROFILE,
      counters: { cycles: 6e9, 'cache-misses': 320 },
      functions: [hot!, changed],
    };
    const submit = (order: number, profile?: typeof later | typeof SAMPLE_PROFILE) =>
      suite.submit(
        report(order, [
          { name: 't', time: 1, profile: profile && version1Profile(profile).toString('base64') },
        ]),
      );
    const [first, , last] = [await submit(1, SAMPLE_PROFILE), await submit(2), await submit(3, later)];

    const page = await visit(`/run?suite=${suite.name}&uuid=${last}`);
    await page.getByRole('link', { name: 'Profile' }).click();
    await becomes(
      async () => (await cellsOf(page, 'Counters')).sort(),
      [
        ['cache-misses', '640', '320', '-50.0%'],
        ['cycles', '5,000,000,000', '6,000,000,000', '+20.0%'],
      ],
    );
    expect(paramsOf(page, 'baseline')).toEqual([first]);
    expect(await columnOf(page, 'Functions', 0)).toEqual([hot!.name, 'main']);
    await becomes(() => columnOf(page, 'Largest rises in t', 1), ['+625,000,000', '+375,000,000']);
    await becomes(() => columnOf(page, 'Baseline disassembly', 0), ['6.3%', '93.8%', '']);
    const shades = await tableOf(page, 'Baseline disassembly')
      .locator('tbody tr')
      .evaluateAll((rows) =>
        rows.map((row) => Number(/\/ ([\d.]+)/.exec(getComputedStyle(row).backgroundColor)?.[1] ?? 0)),
      );
    expect(shades[1]).toBeGreaterThan(shades[0]!);
    expect(shades[0]).toBeGreaterThan(shades[2]!);

    await tableOf(page, 'Functions').getByRole('link', { name: 'main' }).click();
    await becomes(() => cellsOf(page, 'Candidate disassembly'), [['100.0%', 'ff', MARKUP]]);
    await page.getByLabel('Counter', { exact: true }).selectOption('cache-misses');
    await becomes(() => columnOf(page, 'Functions', 0), ['main', hot!.name]);

    await page.goto(
      `${new URL(page.url()).origin}/compare?suite=${suite.name}&baseline_run=${first}&candidate_run=${last}`,
    );
    await page.getByRole('link', { name: 'Profiles' }).click();
    expect([paramsOf(page, 'baseline'), paramsOf(page, 'candidate')]).toEqual([[first], [last]]);
  });
});
