import type { VNode } from 'preact';
import { relativeChange } from '../../../stats/descriptive.js';
import { Select } from '../../components/controls.js';
import { Table } from '../../components/table.js';
import { formatChange, formatValue, NOTHING } from '../../format.js';
import { hrefHere, setParams, useUrl } from '../../url.js';
import { Disassembly } from './disassembly.js';
import { GainsBetween } from './gains.js';
import { formatShare, shading } from './heat.js';
import type { Profile } from './profile.js';

const changeOf = (before: number | undefined, after: number | undefined): string =>
  before === undefined || after === undefined ? NOTHING : formatChange(relativeChange(before, after));

export function SideBySide({
  baseline,
  candidate,
}: {
  baseline: Profile | undefined;
  candidate: Profile;
}): VNode {
  const { params } = useUrl();
  const sides = [baseline, candidate];
  const counters = [...new Set(sides.flatMap((side) => [...(side?.totals.keys() ?? [])]))];
  const counter =
    [params.get('counter'), 'cycles', ...counters].find((name) => name !== null && counters.includes(name)) ??
    '';

  const functions = [...new Set(sides.flatMap((side) => [...(side?.functions.keys() ?? [])]))]
    .map((name) => {
      const shares = sides.map((side) => side?.functions.get(name)?.get(counter));
      const counts = shares.map((share, i) => {
        const total = sides[i]?.totals.get(counter);
        return total === undefined ? undefined : (share ?? 0) * total;
      });
      return { name, shares, counts, heat: Math.max(...shares.map((share) => share ?? 0)) };
    })
    .sort((a, b) => b.heat - a.heat);
  const chosen = params.get('function') ?? functions[0]?.name;

  return (
    <>
      <div class="columns">
        <section>
          <div class="heading">
            <h2>Counters</h2>
          </div>
          <Table
            label="Counters"
            headings={['Counter', '>Baseline', '>Candidate', '>Change']}
            rows={counters}
            hasNoLinks
          >
            {(name) => {
              const [before, after] = sides.map((side) => side?.totals.get(name));
              return (
                <tr key={name}>
                  <th scope="row">{name}</th>
                  <td class="number">{formatValue(before)}</td>
                  <td class="number">{formatValue(after)}</td>
                  <td class="number">{changeOf(before, after)}</td>
                </tr>
              );
            }}
          </Table>
        </section>
        <section>
          <div class="heading">
            <h2>Functions, hottest first</h2>
            <Select
              label="Counter"
              value={counter}
              choices={counters}
              onChange={(name) => setParams({ counter: name })}
            />
          </div>
          <Table
            label="Functions"
            headings={['Function', '>Baseline', '>Candidate', '>Change in count']}
            rows={functions}
            step={10}
          >
            {({ name, shares, counts }) => (
              <tr key={name} class={name === chosen ? 'highlight' : undefined}>
                <th scope="row">
                  <a href={hrefHere({ function: name })} aria-current={name === chosen}>
                    {name}
                  </a>
                </th>
                {shares.map((share) => (
                  <td class="number" style={shading(share, functions[0]?.heat ?? 0)}>
                    {formatShare(share) || NOTHING}
                  </td>
                ))}
                <td class="number">{changeOf(counts[0], counts[1])}</td>
              </tr>
            )}
          </Table>
        </section>
      </div>
      {baseline?.totals.has(counter) && candidate.totals.has(counter) && (
        <GainsBetween baseline={baseline} candidate={candidate} counter={counter} />
      )}
      {chosen !== undefined && (
        <>
          <h2>{chosen}</h2>
          <div class="columns">
            <Disassembly title="Baseline" profile={baseline} name={chosen} counter={counter} />
            <Disassembly title="Candidate" profile={candidate} name={chosen} counter={counter} />
          </div>
        </>
      )}
    </>
  );
}
