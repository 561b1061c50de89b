import { beforeAll, expect, test } from '@jest/globals';
import type { Page } from 'playwright-core';
import { describeInBrowser } from '../support/browser.js';
import { makeSuite, report, type TestSuite } from '../support/suite.js';
import { becomes, goWithin, visit } from './support.js';

/** Each test's size at the two orders. */
const SIZES = {
  zero: [0, 0],
  same: [4096, 4096],
  rounded: [0.3, 0.1 + 0.2],
  close: [123_456_701, 123_456_703],
  small: [1.001e-9, 1.002e-9],
  minute: [1e-30, 3e-30],
  negative: [-5, -5],
  nines: [9.1, 9.5],
};

/** Has the page keep the labels of the vertical axis, which is drawn on a canvas, and gives their reader. */
async function watchLabels(page: Page) {
  await page.addInitScript(() => {
    const { prototype } = CanvasRenderingContext2D;
    const { clearRect, fillText } = prototype;
    prototype.clearRect = function (this: any, ...area) {
      if (area[0] === 0) this.canvas.labels = [];
      clearRect.apply(this, area);
    };
    prototype.fillText = function (this: any, ...call) {
      if (this.textAlign === 'right') this.canvas.labels.push(call[0]);
      fillText.apply(this, call);
    };
  });
  await page.reload();
  return () => page.locator('canvas').evaluate((canvas: any): string[] => canvas.labels);
}

describeInBrowser("a chart's axis", () => {
  let suite: TestSuite;
  const runs: string[] = [];
  beforeAll(async () => {
    suite = await makeSuite();
    for (const order of [0, 1]) {
      const tests = Object.entries(SIZES).map(([name, sizes]) => ({ name, size: sizes[order] }));
      runs.push(await suite.submit(report(order, tests), '?detect=false'));
    }
  });

  test('covers a percent each way when a comparison finds no change, or next to none', async () => {
    const page = await visit(
      `/compare?suite=${suite.name}&metric=size&baseline_run=${runs[0]}&candidate_run=${runs[1]}`,
    );
    const labels = await watchLabels(page);
    for (const name of ['same', 'rounded', 'close']) {
      await page.getByLabel('Filter tests').fill(name);
      await page.getByText('1 of 8 tests').waitFor();
      await becomes(labels, ['-1.0%', '-0.5%', '0.0%', '+0.5%', '+1.0%']);
    }
  });

  test('gives each time the unit that suits it', async () => {
    const timed = await makeSuite({ metrics: [{ name: 'time', unit_abbrev: 's' }] });
    for (const [order, time] of [2e-7, 1.4e-6].entries())
      await timed.submit(report(order, [{ name: 't', time }]));
    const page = await visit(`/graph?suite=${timed.name}&machine=m1&metric=time`);
    const labels = await watchLabels(page);
    await becomes(labels, ['200 ns', '400 ns', '600 ns', '800 ns', '1 µs', '1.2 µs', '1.4 µs']);
    await page.getByRole('application').press('Home');
    expect(await page.getByRole('tooltip').innerText()).toContain('200 ns');
    await page.getByRole('link', { name: 'Compare', exact: true }).click();
    await page.getByRole('cell', { name: '1.4 µs' }).waitFor();
  });

  test('stays near equal or close values, and has labels that differ', async () => {
    const path = `/graph?suite=${suite.name}&machine=m1&metric=size`;
    const page = await visit(path);
    const labels = await watchLabels(page);
    for (const [name, scale, ends] of [
      ['zero', 'linear', ['0', '1']],
      ['same', 'linear', ['3.7K', '4.5K']],
      ['same', 'log', ['3.7K', '4.5K']],
      ['rounded', 'linear', ['0.27', '0.33']],
      ['close', 'linear', ['123.456701M', '123.456703M']],
      ['small', 'linear', ['1.001e-9', '1.002e-9']],
      ['minute', 'linear', ['1e-30', '3e-30']],
      ['negative', 'linear', ['-5.4', '-4.6']],
      ['nines', 'log', ['9.1', '9.5']],
    ] as const) {
      await goWithin(page, `${path}&test_filter=${name}&scale=${scale}`);
      await becomes(async () => [name, (await labels())[0], (await labels()).at(-1)], [name, ...ends]);
      expect([...new Set(await labels())]).toEqual(await labels());
    }
  });
});
