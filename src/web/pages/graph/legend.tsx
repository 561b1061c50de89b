import type { VNode } from 'preact';
import { Swatch } from '../../chart/looks.js';
import { Filter } from '../../components/controls.js';
import { Table } from '../../components/table.js';
import { countOf } from '../../format.js';
import { adjustParams } from '../../url.js';
import type { Trace } from './traces.js';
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
  const toggle = (key: string): void =>
    adjustParams(shownParams(keys.includes(key) ? keys.filter((each) => each !== key) : [...keys, key]));
  const isolate = (key: string): void => adjustParams(isAlone(key) ? { shown: null } : shownParams([key]));
  const isCut = !view.shown && shown.length < traces.length;

  return (
    <section class="legend">
      <div class="controls">
        <Filter value={view.filter} onChange={(text) => adjustParams({ test_filter: text, shown: null })} />
        <p class="note" role="status">
          {traces.length.toLocaleString('en')} of {countOf(total, 'trace')} match;{' '}
          {isCut
            ? `the first ${shown.length} are shown. Filter, or click rows, to see others.`
            : `${shown.length} shown.`}
        </p>
      </div>
      <Table label="Traces" headings={['Shown', 'Test', 'Machine', '>Isolate']} rows={traces}>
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
                <Swatch {...trace} />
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
