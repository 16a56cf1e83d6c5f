/** What all charts share: axes, zoom, and values under the pointer. */
import uPlot from 'uplot';
import type { Quantity } from '../charts.js';
import { showTip } from './elements.js';
import { axisLabel, tickTexts } from './number-text.js';

export type Span = [from: number, to: number];

export const FONT_PIXELS = 12;
export const fontAt = (ratio: number): string => `${FONT_PIXELS * ratio}px system-ui, sans-serif`;
/** In whole pixels, which is all that uPlot can scale for a dense screen. */
const LABEL_FONT = '11px system-ui, sans-serif';
const INK = '#566170';
const CHARACTER_PIXELS = 7;
const NARROW_PIXELS = 600;
const DOUBLE_CLICK_MILLISECONDS = 300;

/** The x range of a chart, or of several that zoom together. */
export interface View {
  whole: Span;
  shown: Span;
  plots: uPlot[];
  /** Characters in the longest y tick, so that charts above each other line up. */
  tickLength: number;
}

/** One kind of chart, ready to be put in a frame. */
export interface Drawing {
  x: Quantity;
  y: Quantity;
  xSpan: Span;
  /** With this, y zooms too. Without it, y follows the data in view. */
  ySpan?: Span;
  tickLength: number;
  key: Node[];
  /** Called when the chart first comes into view. */
  prepare(): { data: uPlot.AlignedData; options: Partial<uPlot.Options> };
  valuesAt(plot: uPlot, left: number, top: number): (Node | string)[][];
  /** Width over height, for a chart that must keep its shape. It has no axes. */
  aspect?: number;
  /** Takes a drag along x in place of the zoom, which then needs Shift. */
  onDrag?: (span: Span) => void;
  onClick?: (plot: uPlot, left: number, top: number) => void;
  /** Of a scatter chart: the dot at a place. */
  dotAt?(plot: uPlot, left: number, top: number): number | undefined;
}

function axis(quantity: Quantity, size: number, grid: boolean): uPlot.Axis {
  return {
    label: axisLabel(quantity),
    labelSize: 16,
    labelGap: 0,
    labelFont: LABEL_FONT,
    font: fontAt(1),
    stroke: INK,
    size,
    gap: 3,
    grid: { show: grid, stroke: '#eceff3', width: 1 },
    ticks: { stroke: '#8b95a3', width: 1, size: 4 },
    border: { show: true, stroke: '#8b95a3', width: 1 },
    values: (_plot, ticks, _axis, _space, step) => tickTexts(quantity, ticks, step),
  };
}

function sizeFor(
  { clientWidth: width, clientHeight: height }: HTMLElement,
  { aspect }: Drawing,
): { width: number; height: number } {
  return aspect
    ? { width: Math.min(width, height * aspect), height: Math.min(height, width / aspect) }
    : { width, height };
}

export function zoom(view: View, [min, max]: Span): void {
  view.shown = [min, max];
  for (const plot of view.plots) plot.setScale('x', { min, max });
}

function zoomToSelection(plot: uPlot, drawing: Drawing, view: View): void {
  let { width, height } = plot.select;
  const { left, top } = plot.select;
  plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
  if (drawing.aspect)
    [width, height] = [Math.max(width, height * drawing.aspect), Math.max(height, width / drawing.aspect)];
  const span = (scale: string, from: number, length: number): Span =>
    [plot.posToVal(from, scale), plot.posToVal(from + length, scale)].sort((a, b) => a - b) as Span;
  const [x, y] = [span('x', left, width), span('y', top, height)];
  // Beyond this, 32-bit data has nothing more to show.
  const isWide = ([from, to]: Span): boolean => to - from > 1e-7 * Math.abs(to);
  if (width === 0 || !isWide(x)) return;
  if (drawing.onDrag && !plot.cursor.event?.shiftKey) return drawing.onDrag(x);
  if (drawing.ySpan && isWide(y)) plot.setScale('y', { min: y[0], max: y[1] });
  zoom(view, x);
}

export function frame(holder: HTMLElement, drawing: Drawing, view: View): uPlot {
  const { ySpan, aspect } = drawing;
  const { data, options } = drawing.prepare();
  const plot = new uPlot(
    {
      ...sizeFor(holder, drawing),
      series: [{}, { paths: () => null, points: { show: false } }],
      ...options,
      padding: aspect ? [0, 0, 0, 0] : [8, 16, 0, 0],
      legend: { show: false },
      scales: {
        x: { time: false, range: () => view.shown },
        y: ySpan ? { auto: false, min: ySpan[0], max: ySpan[1], dir: aspect ? -1 : 1 } : options.scales!.y!,
      },
      axes: aspect
        ? [{ show: false }, { show: false }]
        : [
            { ...axis(drawing.x, 22, false), space: holder.clientWidth < NARROW_PIXELS ? 50 : 80 },
            { ...axis(drawing.y, 16 + CHARACTER_PIXELS * view.tickLength, !ySpan), space: 28 },
          ],
      cursor: {
        y: ySpan !== undefined,
        points: { show: false },
        ...options.cursor,
        drag: { setScale: false, x: true, y: ySpan !== undefined, dist: 4, uni: ySpan && !aspect ? 12 : undefined },
        bind: { dblclick: () => null },
      },
      hooks: {
        ...options.hooks,
        setSelect: [(self) => zoomToSelection(self, drawing, view)],
        // For whoever reads the page by other means than the eye.
        setScale: [
          ({ scales: { x } }) =>
            holder.setAttribute(
              'aria-label',
              `${axisLabel(drawing.y)} against ${axisLabel(drawing.x)} from ${x!.min} to ${x!.max}`,
            ),
        ],
        setCursor: [
          (self) => {
            const { left = -1, top = -1, event } = self.cursor;
            if (event) showTip(left < 0 ? [] : drawing.valuesAt(self, left, top), event.clientX, event.clientY);
          },
        ],
      },
    },
    data,
    holder,
  );
  holder.role = 'img';
  view.plots.push(plot);
  let waiting: number | undefined;
  plot.over.addEventListener('click', ({ clientX, clientY, detail }) => {
    const { left, top } = plot.over.getBoundingClientRect();
    const pick = (): void => drawing.onClick?.(plot, clientX - left, clientY - top);
    if (detail > 1) return;
    // In a zoomed chart, this may be the first half of a double-click.
    if (view.shown.join() === view.whole.join()) pick();
    else waiting = setTimeout(pick, DOUBLE_CLICK_MILLISECONDS);
  });
  plot.over.addEventListener('dblclick', () => {
    clearTimeout(waiting);
    if (ySpan) plot.setScale('y', { min: ySpan[0], max: ySpan[1] });
    zoom(view, view.whole);
  });
  new ResizeObserver(() => holder.clientWidth > 0 && plot.setSize(sizeFor(holder, drawing))).observe(holder);
  return plot;
}

/** Draws within the plotting area, in the canvas's own pixels. */
export function clipped(plot: uPlot, draw: (context: CanvasRenderingContext2D) => void): void {
  const { ctx, bbox } = plot;
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  draw(ctx);
  ctx.restore();
}

/** The range of the values that are numbers, with some width even if they are all one. */
export function spanOf(lists: ArrayLike<number>[], margin = 0): Span {
  let [from, to] = [Infinity, -Infinity];
  for (const values of lists) {
    for (let at = 0; at < values.length; at++) {
      const value = values[at]!;
      if (!Number.isFinite(value)) continue;
      if (value < from) from = value;
      if (value > to) to = value;
    }
  }
  if (from > to) return [0, 1];
  const room = to - from > 1e-6 * Math.abs(to) ? margin * (to - from) : Math.abs(to) / 100 || 1;
  return [from - room, to + room];
}
