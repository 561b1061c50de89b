import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type uPlot from 'uplot';
import { type Figure, type Hit, isDrawn, type Span, spanOf } from './figure.js';
import { hitAfter, hitAt, refreshed } from './hits.js';
import { usePlot } from './use-plot.js';

export interface Tip {
  content: ComponentChildren;
  /** The separate values behind a point, which are drawn as dots. */
  values?: readonly number[];
}

interface Props {
  label: string;
  figure: Figure;
  size: 'large' | 'medium' | 'small';
  tipOf: (hit: Hit) => Tip | undefined;
  /** Said over the axes. */
  message?: string | undefined;
  /** Given nothing for the whole axis. */
  onZoom?: (span: Span | undefined) => void;
  /** Told of the line's point that the tip is on. */
  onPoint?: (hit: Hit | undefined) => void;
}

/** Pointing shows a tip, and a click pins it so that its links can be reached. The arrow keys do both. */
export function Chart({ label, figure, size, tipOf, message, onZoom, onPoint }: Props): VNode {
  const canvas = useRef<HTMLDivElement>(null);
  const plot = usePlot(canvas, figure, onZoom);
  const [{ hit: held, isPinned }, setFocus] = useState<{ hit?: Hit | undefined; isPinned?: boolean }>({});
  const hit = held && refreshed(figure, held);
  const point = hit?.kind === 'line' ? hit : undefined;
  useLayoutEffect(() => onPoint?.(point), [point?.key, point?.index]);
  // The point would no longer lie under its tip.
  useLayoutEffect(() => setFocus({}), [figure.lines.length, figure.isLog]);
  useEffect(() => {
    const clear = (): void => setFocus({});
    addEventListener('resize', clear);
    return () => removeEventListener('resize', clear);
  }, []);

  function hitUnder({ clientX, clientY }: MouseEvent): Hit | undefined {
    if (!plot.current) return undefined;
    const { left, top } = plot.current.over.getBoundingClientRect();
    return hitAt(plot.current, figure, clientX - left, clientY - top);
  }

  function zoomBy(factor: number): void {
    const [from, to] = spanOf(figure);
    const [middle, reach] = [
      Math.round(hit?.index ?? (from + to) / 2),
      Math.ceil(((to - from) * factor) / 2),
    ];
    onZoom?.([middle - reach, middle + reach]);
  }

  function press(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const next = hitAfter(figure, hit, event.key);
    if (next) setFocus({ hit: next, isPinned: true });
    else if (event.key === 'Escape') setFocus({});
    else if (event.key === '+' || event.key === '-') zoomBy(event.key === '+' ? 0.5 : 2);
    else if (event.key === '0') onZoom?.(undefined);
    else return;
    event.preventDefault();
  }

  // A tip is placed by the plot's scales, which follow the figure only after this has been drawn.
  useEffect(() => setFocus((old) => ({ ...old })), [figure.lines, figure.rules, figure.zoom?.join()]);

  const tip = hit && tipOf(hit);
  return (
    <div
      class={`chart ${size}`}
      role="application"
      aria-roledescription="chart"
      aria-label={`${label}. The arrow keys move between points.`}
      tabIndex={0}
      onKeyDown={press}
    >
      <div
        class="canvas"
        ref={canvas}
        onMouseMove={(event) =>
          Boolean(isPinned && hit) || setFocus({ hit: event.buttons ? undefined : hitUnder(event) })
        }
        onMouseLeave={() => isPinned || setFocus({})}
        onClick={(event) => {
          const under = hitUnder(event);
          setFocus({ hit: under, isPinned: under !== undefined && event.detail === 1 });
        }}
        onDblClick={() => onZoom?.(undefined)}
      />
      {message && (
        <p class="message" role="status">
          {message}
        </p>
      )}
      <div aria-live="polite">
        {tip && plot.current && (
          <TipAt plot={plot.current} figure={figure} hit={hit} tip={tip} isPinned={isPinned === true} />
        )}
      </div>
    </div>
  );
}

function TipAt({
  plot,
  figure,
  hit,
  tip,
  isPinned,
}: {
  plot: uPlot;
  figure: Figure;
  hit: Hit;
  tip: Tip;
  isPinned: boolean;
}): VNode {
  const { offsetLeft, offsetTop, offsetWidth, offsetHeight } = plot.over;
  const x = plot.valToPos(hit.index, 'x');
  const yOf = (value: number): number => Math.min(Math.max(plot.valToPos(value, 'y'), 0), offsetHeight);
  const at = (value: number): Record<string, string> => ({
    left: `${offsetLeft + x}px`,
    top: `${offsetTop + yOf(value)}px`,
  });
  const sides = [
    x > offsetWidth / 2 && 'left',
    yOf(hit.value) > offsetHeight / 2 && 'above',
    isPinned && 'pinned',
  ];
  return (
    <>
      <i class="focus" style={at(hit.value)} />
      {tip.values
        ?.filter((value) => isDrawn(figure, value))
        .map((value) => (
          <i class="dot" style={at(value)} />
        ))}
      <div class={['tip', ...sides.filter(Boolean)].join(' ')} role="tooltip" style={at(hit.value)}>
        {tip.content}
      </div>
    </>
  );
}
