// What uPlot lacks: markers of several shapes, rings and dashed levels.
import uPlot from 'uplot';
import { type Figure, isDrawn, type Line, pointAt, spanOf } from './figure.js';
import { paintLineLabels } from './line-labels.js';
import { SHAPES } from './looks.js';

const FADED = 0.15;

// Closer markers would merge into a band, and hide their shape.
const MARKER_GAP = 28;
const RING_RADIUS = 7;
const LABEL_HEIGHT = 12;

/** While a line is highlighted, what does not belong to it fades. */
export function opacityOf({ lines, highlight }: Figure, keys: readonly (string | undefined)[]): number {
  return highlight === undefined || keys.includes(highlight) || !lines.some(({ key }) => key === highlight)
    ? 1
    : FADED;
}

export function paintOver(plot: uPlot, figure: Figure, textColour: string): void {
  const { ctx, bbox } = plot;
  const { pxRatio } = uPlot;
  ctx.save();
  // From here on, in CSS pixels from the corner of the plotting area.
  ctx.setTransform(pxRatio, 0, 0, pxRatio, bbox.left, bbox.top);
  ctx.lineWidth = 1.5;

  paintRules(plot, figure);
  ctx.setLineDash([]);
  ctx.strokeStyle = textColour;
  for (const line of figure.lines) {
    ctx.globalAlpha = opacityOf(figure, [line.key]);
    paintMarkers(plot, figure, line);
    for (const { index } of figure.marks?.filter((mark) => mark.line === line.key) ?? []) {
      const point = pointAt(figure, line, index);
      if (!point) continue;
      ctx.beginPath();
      ctx.arc(plot.valToPos(index, 'x'), plot.valToPos(point.value, 'y'), RING_RADIUS, 0, 2 * Math.PI);
      ctx.stroke();
    }
  }
  ctx.globalAlpha = 1;
  paintRuleLabels(plot, figure, textColour);
  paintLineLabels(plot, figure, textColour);
  ctx.restore();
}

function paintMarkers(plot: uPlot, figure: Figure, { shape, colour, values }: Line): void {
  const isAlone = !figure.hasBars && values.filter((value) => value !== null).length === 1;
  if (!shape && !isAlone) return;
  const { ctx } = plot;
  const path = new Path2D(SHAPES[shape ?? 'circle']);
  const [from, to] = spanOf(figure);
  ctx.fillStyle = colour;
  for (let index = to, last = Infinity; index >= from; index--) {
    const value = values[index];
    const x = plot.valToPos(index, 'x');
    if (!isDrawn(figure, value) || last - x < MARKER_GAP) continue;
    last = x;
    const y = plot.valToPos(value, 'y') - (figure.hasBars ? 6 * Math.sign(value) : 0);
    ctx.translate(x, y);
    ctx.fill(path);
    ctx.translate(-x, -y);
  }
}

function paintRules(plot: uPlot, figure: Figure): void {
  const { ctx } = plot;
  ctx.setLineDash([6, 4]);
  for (const { value, colour, lines } of figure.rules ?? []) {
    if (!isDrawn(figure, value)) continue;
    const y = plot.valToPos(value, 'y');
    ctx.strokeStyle = colour;
    ctx.globalAlpha = opacityOf(figure, lines);
    ctx.beginPath();
    ctx.moveTo(0, y);
    ctx.lineTo(plot.bbox.width / uPlot.pxRatio, y);
    ctx.stroke();
  }
}

/** Each on a cleared patch. One that would cover another is left out. */
function paintRuleLabels(plot: uPlot, figure: Figure, textColour: string): void {
  const { ctx } = plot;
  const taken: number[] = [];
  ctx.font = '11px system-ui, sans-serif';
  ctx.textAlign = 'left';
  ctx.textBaseline = 'middle';
  ctx.fillStyle = textColour;
  for (const { value, label, lines } of figure.rules ?? []) {
    if (opacityOf(figure, lines) < 1) continue;
    const y = plot.valToPos(value, 'y') - LABEL_HEIGHT / 2 - 2;
    if (!isDrawn(figure, value) || taken.some((other) => Math.abs(other - y) < LABEL_HEIGHT)) continue;
    taken.push(y);
    ctx.clearRect(1, y - LABEL_HEIGHT / 2, ctx.measureText(label).width + 6, LABEL_HEIGHT);
    ctx.fillText(label, 4, y);
  }
}
