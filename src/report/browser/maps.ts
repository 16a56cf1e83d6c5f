/** Charts that show a third quantity as colour: maps, ion images and scattered precursors. */
import uPlot from 'uplot';
import { COLOURS, LEVELS, levelOf } from '../../extract/colours.js';
import type { MapAxis, MapChart, Quantity, ScatterChart } from '../charts.js';
import { element } from './elements.js';
import { type Drawing, type Span, clipped, fontAt, spanOf } from './frame.js';
import { axisLabel, numberText, valueText } from './number-text.js';

const TICK_LENGTH = 6;
const DOT_REACH_PIXELS = 12;
const PIXELS = new Uint32Array(Uint8Array.from(COLOURS.flatMap((colour) => [...colour, 255])).buffer);

/** A level below zero leaves its pixel clear. */
function paint(width: number, height: number, levelAt: (column: number, row: number) => number): HTMLCanvasElement {
  const canvas = Object.assign(element('canvas', ''), { width, height });
  const image = new ImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer);
  for (let at = 0; at < pixels.length; at++) {
    const level = levelAt(at % width, Math.floor(at / width));
    if (level >= 0) pixels[at] = PIXELS[level]!;
  }
  canvas.getContext('2d')!.putImageData(image, 0, 0);
  return canvas;
}

/** Drawn against the values themselves, so that it also shows how the colour follows them. */
function colourKey(quantity: Quantity, top: number, levelAt: (value: number) => number): Node[] {
  const bar = paint(LEVELS, 1, (column) => levelAt((top * column) / (LEVELS - 1)));
  const text = (content: string): Node => element('span', '', content);
  return [text(axisLabel(quantity)), text('0'), bar, text(numberText(quantity, top))];
}

const corners = ([left, right]: Span, [bottom, top]: Span): uPlot.AlignedData => [
  [left, right],
  [bottom, top],
];

function drawScaleBar(plot: uPlot, context: CanvasRenderingContext2D): void {
  const { min, max } = plot.scales.x as { min: number; max: number };
  const power = 10 ** Math.floor(Math.log10((max - min) / 3));
  const length = power * [5, 2, 1].find((multiple) => multiple * power <= (max - min) / 3 || multiple === 1)!;
  const text = length < 1 ? `${Number((1000 * length).toPrecision(1))} µm` : `${length} mm`;
  const ratio = uPlot.pxRatio;
  const width = (plot.bbox.width * length) / (max - min);
  const [left, bottom] = [plot.bbox.left + 10 * ratio, plot.bbox.top + plot.bbox.height - 10 * ratio];
  Object.assign(context, {
    font: fontAt(ratio),
    textAlign: 'left',
    textBaseline: 'bottom',
    fillStyle: 'rgb(0 0 0 / 0.55)',
  });
  const widest = Math.max(width, context.measureText(text).width);
  context.fillRect(left - 5 * ratio, bottom - 21 * ratio, widest + 10 * ratio, 26 * ratio);
  context.fillStyle = '#fff';
  context.fillRect(left, bottom - 3 * ratio, width, 3 * ratio);
  context.fillText(text, left, bottom - 5 * ratio);
}

/** The first and the last cell whose middle lies between two values, or else the cell that holds both. */
function cellsBetween({ from, to }: MapAxis, count: number, ...values: Span): Span {
  const [low, high] = values.map((value) => ((value - from) / (to - from)) * count).sort((a, b) => a - b) as Span;
  const [first, last] = [Math.round(low), Math.round(high) - 1];
  const middle = Math.floor((low + high) / 2);
  return [Math.max(0, first > last ? middle : first), Math.min(count - 1, first > last ? middle : last)];
}

export function mapDrawing({ x, y, value, columns, cells, top, power, image }: MapChart): Drawing {
  const rows = cells.length / columns;
  let levels: Uint8Array | undefined;
  const levelAt = (amount: number): number => levelOf((amount / top) ** power);
  const [xSpan, ySpan]: [Span, Span] = [
    [x.from, x.to],
    [y.from, y.to],
  ];
  // A screen pixel shows the highest of its cells, since scaling a picture would drop or dim a narrow peak.
  const highestIn = ([left, right]: Span, [first, last]: Span): number => {
    let best = -1;
    for (let row = first; row <= last; row++) {
      for (let cell = row * columns + left; cell <= row * columns + right; cell++)
        if (Number.isFinite(cells[cell]) && (best < 0 || cells[cell]! > cells[best]!)) best = cell;
    }
    return best;
  };
  const draw = (plot: uPlot): void => {
    const { left, top: upper } = plot.bbox;
    const [width, height] = [Math.ceil(plot.bbox.width), Math.ceil(plot.bbox.height)];
    const under = (scale: string, axis: MapAxis, count: number, start: number, length: number): Span[] =>
      Array.from({ length }, (_, at) =>
        cellsBetween(axis, count, plot.posToVal(start + at, scale, true), plot.posToVal(start + at + 1, scale, true)),
      );
    const [across, down] = [under('x', x, columns, left, width), under('y', y, rows, upper, height)];
    levels ??= Uint8Array.from(cells, levelAt);
    clipped(plot, (context) => {
      const picture = paint(width, height, (column, row) => {
        const cell = highestIn(across[column]!, down[row]!);
        return cell < 0 ? -1 : levels![cell]!;
      });
      context.drawImage(picture, Math.round(left), Math.round(upper));
      if (image && x.unit === 'mm') drawScaleBar(plot, context);
    });
  };
  return {
    x,
    y,
    xSpan,
    ySpan,
    tickLength: TICK_LENGTH,
    aspect: image ? (x.to - x.from) / (y.to - y.from) : undefined,
    key: colourKey(value, top, levelAt),
    prepare: () => ({ data: corners(xSpan, ySpan), options: { hooks: { draw: [draw] } } }),
    valuesAt(plot, left, down) {
      const cell = highestIn(
        cellsBetween(x, columns, plot.posToVal(left - 0.5, 'x'), plot.posToVal(left + 0.5, 'x')),
        cellsBetween(y, rows, plot.posToVal(down - 0.5, 'y'), plot.posToVal(down + 0.5, 'y')),
      );
      if (cell < 0) return [];
      return [
        [valueText(x, x.from + (((cell % columns) + 0.5) / columns) * (x.to - x.from))],
        [valueText(y, y.from + ((Math.floor(cell / columns) + 0.5) / rows) * (y.to - y.from))],
        [valueText(value, cells[cell]!)],
      ];
    },
  };
}

export function scatterDrawing({ x, y, value, points }: ScatterChart): Drawing {
  const count = points.x.length;
  const top = points.value[count - 1] ?? 0;
  // On white, the strong must be the dark ones, and the palest colours would vanish.
  const levelAt = (amount: number): number => levelOf(0.8 * (1 - (amount / top) ** 0.3));
  const [xSpan, ySpan] = [spanOf([points.x], 0.01), spanOf([points.y], 0.06)];
  const draw = (plot: uPlot): void =>
    clipped(plot, (context) => {
      const radius = (count > 3000 ? 1.5 : count > 300 ? 2.5 : 4) * uPlot.pxRatio;
      for (let at = 0; at < count; at++) {
        context.fillStyle = `rgb(${COLOURS[levelAt(points.value[at]!)]!.join()})`;
        context.beginPath();
        context.arc(
          plot.valToPos(points.x[at]!, 'x', true),
          plot.valToPos(points.y[at]!, 'y', true),
          radius,
          0,
          2 * Math.PI,
        );
        context.fill();
      }
    });
  const dotAt = (plot: uPlot, left: number, down: number): number | undefined => {
    let [best, reach] = [-1, DOT_REACH_PIXELS];
    for (let at = 0; at < count; at++) {
      const distance = Math.hypot(plot.valToPos(points.x[at]!, 'x') - left, plot.valToPos(points.y[at]!, 'y') - down);
      if (distance <= reach) [best, reach] = [at, distance];
    }
    return best < 0 ? undefined : best;
  };
  return {
    x,
    y,
    xSpan,
    ySpan,
    tickLength: TICK_LENGTH,
    key: colourKey(value, top, levelAt),
    prepare: () => ({ data: corners(xSpan, ySpan), options: { hooks: { draw: [draw] } } }),
    dotAt,
    valuesAt(plot, left, down) {
      const best = dotAt(plot, left, down);
      if (best === undefined) return [];
      return [
        [valueText(x, points.x[best]!)],
        [valueText(y, points.y[best]!)],
        [valueText(value, points.value[best]!)],
      ];
    },
  };
}
