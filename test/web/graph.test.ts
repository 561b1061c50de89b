import { beforeAll, expect, test } from '@jest/globals';
import type { Page } from 'playwright-core';
import { describeInBrowser } from '../support/browser.js';
import { answer } from '../support/client.js';
import { makeSuite, range, report, type TestSuite } from '../support/suite.js';
import { button, becomes, MARKUP, paramsOf, tableOf, visit } from './support.js';

const STEPPED = `a/${MARKUP}`;
const OTHERS = range(24).map((i) => `t${10 + i}`);

describeInBrowser('the graph', () => {
  let suite: TestSuite;
  beforeAll(async () => {
    suite = await makeSuite();
    for (const order of range(14)) {
      const others = OTHERS.map((name, i) => ({ name, size: 1 + i, time: range(10).map(() => 1 + i) }));
      await suite.submit(
        report(order, [{ name: STEPPED, size: order < 11 ? 100 : 150, time: [1, 2, 9] }, ...others]),
      );
    }
    await suite.submit(report(13, [{ name: STEPPED, time: [20, 40] }]), '?on_existing_run=create');
    await suite.submit(report(2, [{ name: STEPPED, size: 50 }], { machine: 'm2' }));
    await suite.examined();
  });

  const settled = (page: Page) => page.locator('[aria-busy=false] .chart').waitFor();
  async function open(query: string) {
    const page = await visit(`/graph?suite=${suite.name}&${query}`);
    await settled(page);
    return page;
  }
  const shownOn = (page: Page) => tableOf(page, 'Traces').locator('tr:has(:checked) th').allTextContents();
  const rowOf = (page: Page, name: string) =>
    tableOf(page, 'Traces').locator('tbody tr').filter({ hasText: name }).first();
  const tipOf = (page: Page) => page.getByRole('tooltip').innerText();

  /** Points at the chart, by fractions of its plotting area. */
  async function moveTo(page: Page, x: number, y: number) {
    const box = (await page.locator('.u-over').boundingBox())!;
    await page.mouse.move(box.x + x * box.width, box.y + y * box.height, { steps: 3 });
  }

  function pointRequestsOf(page: Page) {
    const seen: any[] = [];
    page.on('request', (request) => {
      const body = request.postDataJSON();
      if (/^(GraphSeries|GraphPoints|BaselinePoints)$/.test(body?.operationName)) seen.push(body);
    });
    return seen;
  }

  test('shows and fetches the first 20 traces, until they are filtered or toggled', async () => {
    const page = await open('machine=m1&metric=size');
    const requests = pointRequestsOf(page);
    await page.reload();
    await settled(page);
    const first = [STEPPED, ...OTHERS.slice(0, 19)];
    expect(await shownOn(page)).toEqual(first);
    expect(requests.map(({ variables }) => variables.tests)).toEqual([first]);
    await page.getByText('25 of 25 traces match; the first 20 are shown').waitFor();

    await rowOf(page, 't33').click();
    await rowOf(page, 't10').getByRole('checkbox').press('Space');
    await becomes(() => shownOn(page), [STEPPED, ...OTHERS.slice(1, 19), 't33']);
    await becomes(() => requests.slice(1).map(({ variables }) => variables.tests), [['t33']]);

    await rowOf(page, 't12').dblclick();
    await becomes(() => shownOn(page), ['t12']);
    await page.reload();
    await becomes(() => shownOn(page), ['t12']);
    await page.getByLabel('Add a machine').selectOption('m2');
    expect(paramsOf(page, 'shown')).toEqual(['t12::m1', 't12::m2']);
    await button(page, 'Remove m2').click();
    expect(paramsOf(page, 'shown')).toEqual(['t12::m1']);
    await rowOf(page, 't12').dblclick();
    await becomes(() => shownOn(page), first);

    await page.getByLabel('Filter tests').fill('T');
    await becomes(() => shownOn(page), [STEPPED, ...OTHERS]);
    expect(paramsOf(page, 'test_filter')).toEqual(['T']);
    await page.getByLabel('Filter tests').fill('none');
    await page.getByText('Nothing to draw: no test matches').waitFor();
    await page.getByText('0 of 25 traces match').waitFor();
  });

  test('a filter with many matches can draw them all, and the address keeps the whole view', async () => {
    const wide = await makeSuite();
    await wide.submit(
      report(
        1,
        range(130).map((i) => ({ name: `w${100 + i}`, size: 1 + i })),
      ),
    );
    const page = await visit(`/graph?suite=${wide.name}&machine=m1&metric=size&test_filter=w`);
    await page.getByText('130 of 130 traces match; the first 100 are shown').waitFor();
    await button(page, 'Draw all 130').click();
    await button(page, 'Show more').click();
    await rowOf(page, 'w101').click();
    expect([paramsOf(page, 'hidden'), paramsOf(page, 'shown')]).toEqual([['w101::m1'], []]);

    await page.reload();
    await settled(page);
    expect(await shownOn(page)).toEqual(
      range(130)
        .map((i) => `w${100 + i}`)
        .toSpliced(1, 1),
    );
    for (const key of ['End', 'ArrowUp']) await page.getByRole('application').press(key);
    await becomes(() => tipOf(page), expect.stringContaining('w229'));

    await page.goto(`${page.url().replace(/&rows=\d+/, '')}&shown=w229::m1`);
    await becomes(() => shownOn(page), ['w229']);
  });

  test("each trace ends in its test's number, clear of the others", async () => {
    const page = await open('machine=m1&metric=size&scale=linear');
    await page.evaluate(() => {
      const canvas = document.querySelector('canvas')!;
      const context = canvas.getContext('2d')!;
      const heights: Record<string, number> = ((window as any).heights = {});
      context.fillText = (text, x, y) => {
        if (x > document.querySelector('.u-over')!.clientWidth && context.textAlign === 'left')
          heights[text] = y;
      };
    });
    await rowOf(page, 't10').hover();
    const heights = () => page.evaluate(() => Object.entries<number>((window as any).heights));
    // From the top: the first test has the largest value, and the others grow with their numbers.
    const labels = ['#1', ...range(19).map((i) => `#${20 - i}`)];
    await becomes(async () => (await heights()).sort((a, b) => a[1] - b[1]).map(([text]) => text), labels);
    const ys = (await heights()).map(([, y]) => y).sort((a, b) => a - b);
    expect(Math.min(...ys.slice(1).map((y, i) => y - ys[i]!))).toBeGreaterThan(10);
    expect(await rowOf(page, 't10').locator('td').first().innerText()).toMatch(/^\s*#2$/);
  });

  test('a point tells what it is made of, combined as asked, and leads to its comparison', async () => {
    const page = await open('machine=m1&metric=time&test_filter=a/');
    const chart = page.getByRole('application');
    await chart.press('End');
    await becomes(() => tipOf(page), expect.stringContaining('9 from 2 runs'));
    for (const words of [STEPPED, 'm1 at 13', '1 · 2 · 9', '20 · 40'])
      expect(await tipOf(page)).toContain(words);
    expect(await page.locator('.dot').count()).toBe(5);

    await page.getByLabel('Samples in a run').selectOption('median');
    await becomes(() => tipOf(page), expect.stringContaining('16 from 2 runs'));
    await page.getByLabel('Samples in a run').selectOption('max');
    await page.getByLabel('Runs at an order').selectOption('min');
    await becomes(() => tipOf(page), expect.stringContaining('9 from 2 runs'));

    await page.getByRole('link', { name: 'Compare with 12' }).click();
    await becomes(() => page.getByLabel('Baseline order').inputValue(), '12');
    await becomes(() => page.getByLabel('Candidate order').inputValue(), '13');
  });

  test('a history that is longer than the first page of medians is drawn whole', async () => {
    const page = await open('machine=m1&metric=size&test_filter=a/');
    await page.route('**/graphql', (route) => {
      const body = route.request().postDataJSON();
      if (body.operationName === 'GraphSeries') body.variables.last = 5;
      return route.continue({ postData: body });
    });
    await page.reload();
    await settled(page);
    await page.getByRole('application').press('Home');
    expect(await tipOf(page)).toContain('m1 at 0');
  });

  test('tests of unlike sizes are drawn against their own levels, so that a step is plain', async () => {
    const page = await open('machine=m1&metric=size');
    const heightAt = async (key: string, order: number) => {
      await page.getByRole('application').press(key);
      await becomes(() => tipOf(page), expect.stringContaining(`m1 at ${order}`));
      return (await page.locator('.focus').boundingBox())!.y;
    };
    const step = (await heightAt('Home', 0)) - (await heightAt('End', 13));
    expect(step).toBeGreaterThan(0.7 * (await page.locator('.u-over').boundingBox())!.height);
    expect(await tipOf(page)).toContain('+50.0% from its level of 100');
  });

  test('pointing highlights a row, and a marked change leads to its regression', async () => {
    const page = await open('machine=m1&metric=size&test_filter=a/');
    await page.getByRole('application').press('Home');
    await page.getByRole('application').press('PageDown');
    const ring = (await page.locator('.focus').boundingBox())!;
    await page.getByRole('application').press('Escape');

    await page.mouse.move(ring.x + 4, ring.y + 4);
    await becomes(() => tipOf(page), expect.stringMatching(/m1 at 11[^]*\+50\.0% worse/));
    await becomes(() => page.locator('tr.highlight th').allTextContents(), [STEPPED]);
    await page.mouse.click(ring.x + 4, ring.y + 4);
    const [{ title }] = await suite.all('/regressions');
    await page.getByRole('tooltip').getByRole('link', { name: title }).click();
    await page.getByRole('heading', { name: title }).waitFor();
  });

  test('the newest points are drawn first, a zoom outlasts loading, and a double click resets it', async () => {
    const page = await open('machine=m1&metric=size&run_agg=median');
    let release = () => undefined as unknown;
    const held = new Promise<void>((resolve) => (release = resolve));
    await page.route('**/graphql', async (route) => {
      if (route.request().postDataJSON().variables.after) await held;
      await route.continue();
    });
    await page.getByLabel('Metric').selectOption('time');
    const chart = page.getByRole('application');
    const oldest = async () => {
      await chart.press('Home');
      return /m1 at (\d+)/.exec(await page.getByRole('tooltip').innerText({ timeout: 500 }))?.[1];
    };
    // 2,000 points are a little over ten orders of these tests.
    await becomes(oldest, '3');

    await moveTo(page, 1 / 14, 0.5);
    await page.mouse.down();
    await moveTo(page, 6 / 14, 0.5);
    await page.mouse.up();
    await becomes(() => [paramsOf(page, 'from'), paramsOf(page, 'to')], [['1'], ['5']]);
    release();
    await settled(page);
    await becomes(oldest, '1');

    await page.locator('.u-over').dblclick({ position: { x: 5, y: 5 } });
    await becomes(() => paramsOf(page, 'from'), []);
    await becomes(oldest, '0');
  });

  test('removing a machine, or leaving, cancels its requests', async () => {
    const page = await open('machine=m1&metric=size');
    const [waiting, cancelled] = [[], []] as string[][];
    page.on('requestfailed', (request) => {
      const { operationName, variables } = request.postDataJSON();
      if (operationName === 'GraphSeries') cancelled!.push(variables.machine);
    });
    await page.route('**/graphql', (route) => {
      const { operationName, variables } = route.request().postDataJSON();
      return operationName === 'GraphSeries' ? waiting!.push(variables.machine) : route.continue();
    });
    await page.getByLabel('Add a machine').selectOption('m2');
    await becomes(() => waiting, ['m2']);
    await button(page, 'Remove m2').click();
    await becomes(() => cancelled, ['m2']);

    await rowOf(page, 't33').click();
    await becomes(() => waiting, ['m2', 'm1']);
    await page.getByRole('link', { name: 'Triage' }).click();
    await becomes(() => cancelled, ['m2', 'm1']);
  });

  test('a baseline from another suite is a line with its tag, which loads after the chart', async () => {
    const other = await makeSuite();
    await other.submit(report('r::1', [{ name: STEPPED, size: [120, 125, 900] }], { machine: 'a::b' }));
    await answer(200, other.call('PATCH', '/orders/r::1', { tag: 'release' }));
    const page = await open('machine=m1&metric=size&test_filter=a/');
    await button(page, 'Add a baseline').click();
    await page.getByLabel("Baseline's suite").selectOption(other.name);
    await page.getByLabel("Baseline's machine").selectOption('a::b');
    await page.getByLabel("Baseline's order").selectOption('r::1');
    await button(page, 'Add').click();
    expect(paramsOf(page, 'baseline')).toEqual([`${other.name}::a::b::r::1`]);
    await page.getByText('r::1 (release)').waitFor();

    const requests = pointRequestsOf(page);
    await page.reload();
    await page.getByText('r::1 (release)').waitFor();
    expect(requests.map(({ operationName }) => operationName).join()).toMatch(
      /^GraphSeries(,BaselinePoints)+$/,
    );
    // Half way between the trace's two levels.
    await moveTo(page, 0.3, 0.5);
    await becomes(
      () => tipOf(page),
      expect.stringMatching(/Baseline: a::b at r::1 \(release\)[^]*125 from 1 run/),
    );

    await page.getByRole('button', { name: /^Remove baseline/ }).click();
    expect(paramsOf(page, 'baseline')).toEqual([]);
  });

  test('a wrong address says what is wrong, and a bare one gets the latest run', async () => {
    const page = await open(`machine=m1&metric=size&baseline=${suite.name}::m1::99&baseline=x`);
    await page.getByText(/failed: .*no order '99'/).waitFor();
    await page.getByText('failed: A baseline is written').waitFor();
    await page.goto(page.url().replace('machine=m1', 'machine=m1&machine=gone'));
    await page.getByRole('alert').getByText("no machine named 'gone'").waitFor();
    await page.getByText('25 of 25 traces match').waitFor();
    await button(page, 'Remove gone').click();
    await button(page, 'Remove m1').click();
    await page.getByText('Nothing to draw. Add a machine.').waitFor();

    await page.getByRole('link', { name: 'Graph', exact: true }).click();
    await becomes(() => [paramsOf(page, 'machine'), paramsOf(page, 'metric')], [['m2'], ['size']]);
  });
});
