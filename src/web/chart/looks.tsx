import type { VNode } from 'preact';

/** SVG paths around the origin, which serve both the canvas and the legend. */
export const SHAPES = {
  circle: 'M-3 0a3 3 0 1 0 6 0a3 3 0 1 0 -6 0',
  up: 'M0 -4.5L4.2 3H-4.2Z',
  square: 'M-3 -3H3V3H-3Z',
  diamond: 'M0 -4.5L4.5 0L0 4.5L-4.5 0Z',
  down: 'M0 4.5L4.2 -3H-4.2Z',
  plus: 'M-1.2 -4.5H1.2V-1.2H4.5V1.2H1.2V4.5H-1.2V1.2H-4.5V-1.2H-1.2Z',
  bowtie: 'M-4 -4L4 4V-4L-4 4Z',
  star: 'M0 -5L1.4 -1.4L5 0L1.4 1.4L0 5L-1.4 1.4L-5 0L-1.4 -1.4Z',
};

export type Shape = keyof typeof SHAPES;

const SHAPE_NAMES = Object.keys(SHAPES) as Shape[];

export const shapeAt = (index: number): Shape => SHAPE_NAMES[index % SHAPE_NAMES.length] ?? 'circle';

// Lightness and hue. They stand out against both backgrounds, and the first ten are far apart.
const COLOURS = [
  [0.58, 255],
  [0.7, 60],
  [0.58, 150],
  [0.58, 305],
  [0.58, 25],
  [0.7, 200],
  [0.7, 345],
  [0.68, 110],
  [0.56, 70],
  [0.72, 280],
] as const;

/** Each further ten is turned a little and made paler or not, so that no two are quite the same. */
export function colourAt(index: number): string {
  const [lightness, hue] = COLOURS[index % COLOURS.length] ?? COLOURS[0];
  const round = Math.floor(index / COLOURS.length);
  return `oklch(${lightness} ${round % 2 === 0 ? 0.17 : 0.08} ${hue + 17 * round})`;
}

export const WORSE = 'oklch(0.6 0.19 30)';
export const BETTER = 'oklch(0.62 0.13 165)';
export const NEUTRAL = 'oklch(0.65 0.02 255)';

export function Swatch({ colour, shape }: { colour: string; shape: Shape | null }): VNode {
  return (
    <svg class="swatch" viewBox="-13 -6 26 12" aria-hidden="true" style={{ color: colour }}>
      <path d="M-13 0H13" stroke="currentColor" stroke-width="1.5" />
      {shape && <path d={SHAPES[shape]} fill="currentColor" />}
    </svg>
  );
}
