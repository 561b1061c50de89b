import type { VNode } from 'preact';
import { Swatch } from '../../chart/looks.js';
import { Filter } from '../../components/controls.js';
import { Table } from '../../components/table.js';
import { countOf } from '../../format.js';
import { adjustParams } from '../../url.js';
import { offeredOf, type Trace } from './traces.js';
import { shownParams, type View } from './view.js';

interface Props {
  view: View;
  total: number;
  traces: readonly Trace[];
  shown: readonly Trace[];
  highlight: string | undefined;
  onHighlight: (key: string | undefined) => void;
}

export function Legend({ view, total, traces, shown, highlight, onHighlight }: Props): VNode {
  const keys = shown.map(({ key }) => key);
  const isAlone = (key: string): boolean => keys.length === 1 && keys[0] === key;
  const offered = view.shown ? [] : offeredOf(traces, view);
  const isCut = !view.shown && offered.length < traces.length;
  const flipped = (list: string[], key: string): string[] =>
    list.includes(key) ? list.filter((each) => each !== key) : [...list, key];

  // Naming the few that are hidden keeps the address short, however many are drawn.
  const toggle = (key: string): void =>
    adjustParams(
      offered.some((trace) => trace.key === key)
        ? { hidden: flipped(view.hidden, key) }
        : shownParams(flipped(keys, key)),
    );
  const isolate = (key: string): void =>
    adjustParams({ hidden: null, ...(isAlone(key) ? { shown: null } : shownParams([key])) });

  return (
    <section class="legend">
      <div class="controls">
        <Filter
          value={view.filter}
          onChange={(text) => adjustParams({ test_filter: text, shown: null, hidden: null, draw: null })}
        />
        <p class="note" role="status">
          {traces.length.toLocaleString('en')} of {countOf(total, 'trace')} match;{' '}
          {isCut && shown.length === offered.length
            ? `the first ${shown.length} are`
            : shown.length.toLocaleString('en')}{' '}
          shown.
          {isCut && ' Filter, or click rows, to see others.'}
        </p>
        {shown.length < traces.length && (
          <button onClick={() => adjustParams({ draw: 'all', shown: null, hidden: null })}>
            Draw all {traces.length.toLocaleString('en')}
          </button>
        )}
      </div>
      <Table
        label="Traces"
        headings={['Shown', 'Test', 'Machine', '>Isolate']}
        rows={traces}
        isKept={({ key }) => view.shown?.has(key) ?? false}
      >
        {(trace) => {
          const { key, test, machine } = trace;
          const isShown = keys.includes(key);
          return (
            // The two clicks of a double click undo each other, and then it isolates.
            <tr
              key={key}
              class={`${isShown ? '' : 'off'} ${key === highlight ? 'highlight' : ''}`}
              onClick={() => toggle(key)}
              onDblClick={() => isolate(key)}
              onMouseEnter={() => onHighlight(key)}
              onMouseLeave={() => onHighlight(undefined)}
            >
              <td class="tight">
                <input
                  type="checkbox"
                  checked={isShown}
                  aria-label={`${test} on ${machine}`}
                  onFocus={(event) => event.currentTarget.matches(':focus-visible') && onHighlight(key)}
                  onBlur={() => onHighlight(undefined)}
                />
                <Swatch {...trace} /> <span class="note">{trace.label}</span>
              </td>
              <th scope="row">{test}</th>
              <td>{machine}</td>
              <td
                class="number"
                onClick={(event) => event.stopPropagation()}
                onDblClick={(event) => event.stopPropagation()}
              >
                <button class="quiet" onClick={() => isolate(key)}>
                  {isAlone(key) ? 'Restore all' : 'Only this'}
                </button>
              </td>
            </tr>
          );
        }}
      </Table>
    </section>
  );
}
