import type { RefObject } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type uPlot from 'uplot';
import { createStore } from '../store.js';
import type { Figure, Span } from './figure.js';
import { createPlot, dataOf, showHighlight } from './plot.js';

const DARK = matchMedia('(prefers-color-scheme: dark)');
const theme = createStore();
DARK.addEventListener('change', theme.changed);

/** Keeps a uPlot in `parent` in step with the figure, doing as little as each change needs. */
export function usePlot(
  parent: RefObject<HTMLElement | null>,
  figure: Figure,
  onSelect: ((span: Span) => void) | undefined,
): RefObject<uPlot | undefined> {
  const plot = useRef<uPlot | undefined>(undefined);
  const latest = useRef({ figure, onSelect });
  latest.current = { figure, onSelect };
  theme.useChanges();

  const makeUp = JSON.stringify([
    figure.lines.map(({ colour, branchOf }) => [colour, Boolean(branchOf)]),
    figure.labels.length,
    figure.isLog,
    figure.axisTitle,
    DARK.matches,
  ]);
  useLayoutEffect(() => {
    const element = parent.current;
    if (!element) return;
    const made = createPlot(
      element,
      () => latest.current.figure,
      onSelect && ((span) => latest.current.onSelect?.(span)),
    );
    const sizes = new ResizeObserver(() => {
      const { clientWidth: width, clientHeight: height } = element;
      if (width !== made.width || height !== made.height) made.setSize({ width, height });
    });
    sizes.observe(element);
    plot.current = made;
    return () => {
      sizes.disconnect();
      made.destroy();
    };
  }, [makeUp]);

  useLayoutEffect(
    () => plot.current?.setData(dataOf(figure)),
    [figure.lines, figure.rules, figure.marks, figure.dates, figure.zoom?.join()],
  );
  useLayoutEffect(() => plot.current && showHighlight(plot.current, figure), [makeUp, figure.highlight]);
  return plot;
}
