import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { writeCsv } from '../../../formats/syntax/csv.js';
import { changeFromExpected, sentencesOf, sightOf } from '../../../stats/compare/sight.js';
import type { Metric } from '../../api/suites.js';
import { Badge } from '../../components/badges.js';
import { Filter, matcherOf, Select } from '../../components/controls.js';
import { Empty } from '../../components/states.js';
import { Table } from '../../components/table.js';
import {
  countOf,
  formatChange,
  formatOrder,
  formatValue,
  NOTHING,
  unitInCells,
  wordsOf,
} from '../../format.js';
import { graphLink, profileLink } from '../../../formats/page-links.js';
import { adjustParams, setParams, useUrl } from '../../url.js';
import { changeOf, type Comparison, formatDetectable, type Item } from './comparison.js';
import { RatioChart } from './ratio-chart.js';
import { type Verdict, verdictOf } from './verdict.js';

function download(items: readonly Item[], metric: Metric): void {
  const csv = writeCsv([
    ['test', 'metric', 'baseline', 'candidate', 'ratio', 'p_value', 'status', 'expected', 'detectable'],
    ...items.map((item) => [
      item.name,
      metric.name,
      item.baseline,
      item.candidate,
      item.ratio,
      item.pValue,
      item.status.toLowerCase(),
      item.expected,
      item.detectable,
    ]),
  ]);
  const href = URL.createObjectURL(new Blob([csv], { type: 'text/csv' }));
  Object.assign(document.createElement('a'), { href, download: 'comparison.csv' }).click();
  URL.revokeObjectURL(href);
}

const formatChance = (p: number | null): string =>
  p === null ? NOTHING : p < 0.001 ? '< 0.001' : p.toFixed(3);

export function Results({
  suite,
  metric,
  comparison,
}: {
  suite: string;
  metric: Metric;
  comparison: Comparison;
}): VNode {
  const { params } = useUrl();
  const filter = params.get('test_filter') ?? '';
  const { items: all, geomeanRatio, baseline, candidate } = comparison;
  const status = params.get('status') ?? 'all';
  const items = useMemo(() => {
    const matches = matcherOf(filter);
    return all.filter(
      (item) => matches(item.name) && (status === 'all' || verdictOf(item, metric).toLowerCase() === status),
    );
  }, [all, filter, status, metric]);
  const sentences = useMemo(
    () => sentencesOf(sightOf(all, metric.biggerIsBetter), comparison),
    [comparison, metric],
  );
  if (all.length === 0) return <Empty>Neither side measured this metric. Choose another.</Empty>;

  const counts = new Map<Verdict, number>();
  for (const verdict of all.map((item) => verdictOf(item, metric)))
    counts.set(verdict, (counts.get(verdict) ?? 0) + 1);
  // The chosen one stays on offer though nothing has it, as after a swap.
  const statuses = new Set(['all', ...[...counts.keys()].map((each) => each.toLowerCase()), status]);
  const machines = [...new Set([baseline, candidate ?? baseline].map(({ machine }) => machine.name))];
  const cellUnit = unitInCells(metric);
  const unit = metric.unitAbbrev && !cellUnit ? ` (${metric.unitAbbrev})` : '';

  function profileLinkOf(test: string): VNode | undefined {
    const [before, after] = [baseline, candidate].map(
      (side) =>
        side?.runs.find(({ profiled }) => profiled.nodes.some((each) => each.test.name === test))?.uuid,
    );
    return before && after ? <a href={profileLink(suite, test, after, before)}>Profiles</a> : undefined;
  }

  return (
    <>
      <p class="summary">
        <strong>Geometric mean {formatChange(geomeanRatio && geomeanRatio - 1)}</strong>
        <span class="note">
          of the positive ratios, as measured; {metric.biggerIsBetter ? 'higher' : 'lower'} is better
        </span>
        {[...counts].map(([each, count]) => (
          <span>
            {count.toLocaleString('en')} <Badge of={each} />
          </span>
        ))}
      </p>
      <p class="sight">
        {sentences.join(' ')}
        {counts.has('COULD_NOT_TELL') &&
          ' “Could not tell” marks a test that came out as expected, but that could hide any change up to its detectable one.'}
      </p>
      <RatioChart items={items} metric={metric} />
      <div class="controls">
        <Filter value={filter} onChange={(text) => adjustParams({ test_filter: text })} />
        <Select
          label="Verdict"
          value={status}
          choices={[...statuses].map((each) => [each, wordsOf(each)] as const)}
          onChange={(next) => setParams({ status: next })}
        />
        <button onClick={() => download(items, metric)}>Export CSV</button>
        <p class="note" role="status">
          {items.length.toLocaleString('en')} of {countOf(all.length, 'test')} match.
        </p>
      </div>
      <Table
        label="Comparison"
        headings={[
          'Test',
          `>Baseline${unit}`,
          `>Candidate${unit}`,
          '>Change',
          `>Expected${unit}`,
          '>Vs expected',
          '>Detectable',
          '>p',
          'Verdict',
        ]}
        rows={items}
      >
        {(item) => (
          <tr key={item.name}>
            <th scope="row">
              <a href={graphLink(suite, machines, metric.name, item.name, candidate?.order.commit.branch)}>
                {item.name}
              </a>
            </th>
            <td class="number">
              {formatValue(item.baseline, cellUnit)}
              {item.baselineOrder && item.baselineOrder.value !== baseline.order.value && (
                <span class="note block">at {formatOrder(item.baselineOrder)}</span>
              )}
            </td>
            <td class="number">{formatValue(item.candidate, cellUnit)}</td>
            <td class="number">{formatChange(changeOf(item))}</td>
            <td class="number">{formatValue(item.expected, cellUnit)}</td>
            <td class="number">{formatChange(changeFromExpected(item.expected, item.candidate))}</td>
            <td class="number">{formatDetectable(item)}</td>
            <td class="number">{formatChance(item.pValue)}</td>
            <td>
              <Badge of={verdictOf(item, metric)} /> {profileLinkOf(item.name)}
            </td>
          </tr>
        )}
      </Table>
    </>
  );
}
