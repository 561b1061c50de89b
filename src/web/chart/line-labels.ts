// Labels at the lines' ends, so that colour is not the only way to tell them apart.
import uPlot from 'uplot';
import { type Figure, type Line, pointFrom, spanOf } from './figure.js';

export const LINE_LABEL_WIDTH = 54;
const HEIGHT = 11;
const LEADER = 12;

interface End {
  line: Line;
  x: number;
  y: number;
}

/** If there are more than can fit, only the highlighted line has its label. */
export function paintLineLabels(plot: uPlot, figure: Figure, textColour: string): void {
  const { ctx, bbox } = plot;
  const [width, height] = [bbox.width / uPlot.pxRatio, bbox.height / uPlot.pxRatio];
  const labelled = figure.lines.filter(({ label }) => label);
  const fitting = labelled.filter(
    ({ key }) => labelled.length * HEIGHT <= height || key === figure.highlight,
  );
  const ends = fitting.flatMap((line) => endOf(plot, figure, line)).sort((a, b) => a.y - b.y);
  const rows = spread(
    ends.map(({ y }) => y),
    height,
  );

  ctx.textAlign = 'left';
  ctx.textBaseline = 'middle';
  ctx.fillStyle = textColour;
  ctx.lineWidth = 1;
  ctx.setLineDash([1, 2]);
  for (const [i, { line, x, y }] of ends.entries()) {
    const row = rows[i] ?? y;
    ctx.strokeStyle = line.colour;
    ctx.beginPath();
    ctx.moveTo(x, y);
    ctx.lineTo(width, y);
    ctx.lineTo(width + LEADER, row);
    ctx.stroke();
    ctx.font = `${line.key === figure.highlight ? 'bold ' : ''}11px system-ui, sans-serif`;
    ctx.fillText(line.label ?? '', width + LEADER + 3, row);
  }
}

function endOf(plot: uPlot, figure: Figure, line: Line): End[] {
  const [, to] = spanOf(figure);
  const end = pointFrom(figure, line, to, -1);
  return end ? [{ line, x: plot.valToPos(end.index, 'x'), y: plot.valToPos(end.value, 'y') }] : [];
}

/** Moves sorted heights apart, down and then back up from the bottom, and keeps their sequence. */
function spread(wanted: readonly number[], bottom: number): number[] {
  let above = -Infinity;
  const lowered = wanted.map((y) => (above = Math.max(y, above + HEIGHT)));
  return lowered.map((y, i) => Math.min(y, bottom - (wanted.length - 1 - i) * HEIGHT));
}
