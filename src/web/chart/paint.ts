// What uPlot lacks: markers of several shapes, rings, stretches, a band and dashed levels.
import uPlot from 'uplot';
import { type Figure, type Hit, isDrawn, type Line, type Mark, pointAt, spanOf } from './figure.js';
import { paintLineLabels } from './line-labels.js';
import { SHAPES } from './looks.js';

const FADED = 0.15;

// Closer markers would merge into a band, and hide their shape.
const MARKER_GAP = 28;
const RING_RADIUS = 7;
const STRETCH_WIDTH = 12;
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
  for (const line of figure.lines) {
    ctx.globalAlpha = opacityOf(figure, [line.key, line.branchOf]);
    paintMarkers(plot, figure, line);
    for (const mark of figure.marks?.filter((each) => each.line === line.key) ?? []) {
      if (mark.from === undefined) paintRing(plot, pointAt(figure, line, mark.index), textColour);
      else paintStretch(plot, figure, line, mark);
    }
  }
  ctx.globalAlpha = 1;
  paintRuleLabels(plot, figure, textColour);
  paintLineLabels(plot, figure, textColour);
  ctx.restore();
}

/** Under the lines. */
export function paintBand(plot: uPlot, figure: Figure, textColour: string): void {
  if (!figure.band) return;
  const { ctx, bbox } = plot;
  const { span, label } = figure.band;
  const [from, to] = spanOf(figure);
  const left = plot.valToPos(Math.max(span[0], from) - 0.5, 'x');
  const right = plot.valToPos(Math.min(span[1], to) + 0.5, 'x');
  if (right <= left) return;
  ctx.save();
  ctx.setTransform(uPlot.pxRatio, 0, 0, uPlot.pxRatio, bbox.left, bbox.top);
  ctx.fillStyle = textColour;
  ctx.font = '11px system-ui, sans-serif';
  ctx.textAlign = 'left';
  ctx.textBaseline = 'top';
  ctx.fillText(label, Math.max(0, right - ctx.measureText(label).width - 3), 2);
  ctx.globalAlpha = FADED;
  ctx.fillRect(left, 0, right - left, bbox.height / uPlot.pxRatio);
  ctx.restore();
}

function paintRing(plot: uPlot, point: Hit | undefined, colour: string): void {
  if (!point) return;
  const { ctx } = plot;
  ctx.strokeStyle = colour;
  ctx.beginPath();
  ctx.arc(plot.valToPos(point.index, 'x'), plot.valToPos(point.value, 'y'), RING_RADIUS, 0, 2 * Math.PI);
  ctx.stroke();
}

function paintStretch(plot: uPlot, figure: Figure, line: Line, { from = 0, index: to }: Mark): void {
  const { ctx } = plot;
  ctx.save();
  ctx.globalAlpha *= 0.3;
  ctx.strokeStyle = line.colour;
  ctx.lineWidth = STRETCH_WIDTH;
  ctx.lineCap = ctx.lineJoin = 'round';
  ctx.beginPath();
  for (let index = from; index <= to; index++) {
    const point = pointAt(figure, line, index);
    if (point) ctx.lineTo(plot.valToPos(index, 'x'), plot.valToPos(point.value, 'y'));
  }
  ctx.stroke();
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
