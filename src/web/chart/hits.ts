import type uPlot from 'uplot';
import { type Figure, type Hit, pointAt, pointFrom, spanOf } from './figure.js';

const POINT_REACH = 30;
const RULE_REACH = 4;
// So that a point on a rule, or a ringed one among close neighbours, can be reached.
const POINT_HEAD_START = 3;
const MARK_HEAD_START = 7;

/** The same point or rule with the value that it has now, as a pinned tip outlasts changes to the figure. */
export function refreshed(figure: Figure, hit: Hit): Hit | undefined {
  const line = figure.lines.find(({ key }) => key === hit.key);
  if (hit.kind === 'line') return line && pointAt(figure, line, hit.index);
  const rule = figure.rules?.find(({ key }) => key === hit.key);
  return rule && { ...hit, value: rule.value };
}

/** What is nearest to a place in the plotting area, if anything is near. */
export function hitAt(plot: uPlot, figure: Figure, x: number, y: number): Hit | undefined {
  const place = plot.posToVal(x, 'x');
  if (figure.hasBars)
    return figure.lines.map((line) => pointAt(figure, line, Math.round(place))).find(Boolean);

  let best: { hit?: Hit; distance: number } = { distance: POINT_REACH };
  function consider(hit: Hit | undefined, headStart: number): void {
    if (!hit) return;
    const distance =
      Math.hypot(plot.valToPos(hit.index, 'x') - x, plot.valToPos(hit.value, 'y') - y) - headStart;
    if (distance < best.distance) best = { hit, distance };
  }
  for (const line of figure.lines) {
    consider(pointFrom(figure, line, Math.floor(place), -1), POINT_HEAD_START);
    consider(pointFrom(figure, line, Math.max(0, Math.ceil(place)), 1), POINT_HEAD_START);
    for (const mark of figure.marks ?? [])
      if (mark.line === line.key) consider(pointAt(figure, line, mark.index), MARK_HEAD_START);
  }
  for (const { key, value } of figure.rules ?? []) {
    if (Math.abs(plot.valToPos(value, 'y') - y) <= RULE_REACH)
      consider({ kind: 'rule', key, index: place, value }, 0);
  }
  return best.hit;
}

/** Where a key leads: along a line, to the next line, or to the next mark. Gives nothing for other keys. */
export function hitAfter(figure: Figure, hit: Hit | undefined, key: string): Hit | undefined {
  const [from, to] = spanOf(figure);
  const lines = figure.lines.filter((line) => pointFrom(figure, line, from, 1));
  const at = lines.findIndex((line) => hit?.kind === 'line' && line.key === hit.key);
  const line = lines[at];
  if (!/^(Arrow|Page|Home$|End$)/.test(key)) return undefined;
  if (!hit || !line)
    return (
      lines[0] &&
      (key === 'Home' ? pointFrom(figure, lines[0], from, 1) : pointFrom(figure, lines[0], to, -1))
    );

  const step = ['ArrowLeft', 'ArrowUp', 'PageUp'].includes(key) ? -1 : 1;
  if (key === 'Home') return pointFrom(figure, line, from, 1);
  if (key === 'End') return pointFrom(figure, line, to, -1);
  if (key === 'ArrowLeft' || key === 'ArrowRight')
    return pointFrom(figure, line, hit.index + step, step) ?? hit;
  if (key.startsWith('Page')) {
    const marked = lines.flatMap((each) =>
      (figure.marks ?? []).flatMap(
        (mark) => (mark.line === each.key && pointAt(figure, each, mark.index)) || [],
      ),
    );
    const rankOf = ({ index, key: its }: Hit): number =>
      step * (index * lines.length + lines.findIndex((each) => each.key === its));
    return (
      marked.filter((mark) => rankOf(mark) > rankOf(hit)).sort((a, b) => rankOf(a) - rankOf(b))[0] ?? hit
    );
  }
  const other = lines[(at + step + lines.length) % lines.length] ?? line;
  return pointFrom(figure, other, hit.index, -1) ?? pointFrom(figure, other, hit.index, 1);
}
