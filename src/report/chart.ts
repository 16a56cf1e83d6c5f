/** Small SVG charts. They need no script, so the page opens anywhere and prints. */
import { crc32, deflateSync } from 'node:zlib';
import type { Range } from '../model/spectrum.js';
import { extent } from '../numbers.js';
import { escapeMarkup } from '../text.js';

const MARGIN = { left: 58, right: 14, top: 8, bottom: 36 };
const SMALL = { width: 380, height: 180 };
const LARGE = { width: 780, height: 400 };

export interface Series {
  x: ArrayLike<number> & Iterable<number>;
  y: ArrayLike<number> & Iterable<number>;
  /** Marks the points instead of joining them. */
  dots?: boolean;
}

interface Axis extends Range {
  label: string;
}

type Place = (value: number) => number;

function ticks({ from, to }: Range, wanted: number): number[] {
  const rough = (to - from) / wanted;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= rough * 0.999)!;
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, at) =>
    Number(((first + at) * step).toPrecision(10)),
  );
}

const tickText = (value: number): string =>
  Math.abs(value) >= 1e5 ? value.toExponential().replace('+', '') : String(value);

function frame(size: typeof SMALL, x: Axis, y: Axis, draw: (placeX: Place, placeY: Place) => string): string {
  const right = size.width - MARGIN.right;
  const bottom = size.height - MARGIN.bottom;
  const place =
    ({ from, to }: Range, start: number, end: number): Place =>
    (value) =>
      Math.round(10 * (start + ((value - from) / (to - from)) * (end - start))) / 10;
  const placeX = place(x, MARGIN.left, right);
  const placeY = place(y, bottom, MARGIN.top);
  return [
    `<svg viewBox="0 0 ${size.width} ${size.height}" role="img" aria-label="${escapeMarkup(`${y.label} against ${x.label}`)}">`,
    ...ticks(y, size.height / 40).map(
      (tick) =>
        `<path class="grid" d="M${MARGIN.left} ${placeY(tick)}H${right}"/><text x="${MARGIN.left - 5}" y="${placeY(tick) + 3}" text-anchor="end">${tickText(tick)}</text>`,
    ),
    ...ticks(x, size.width / 60).map(
      (tick) =>
        `<path class="axis" d="M${placeX(tick)} ${bottom}v4"/><text x="${placeX(tick)}" y="${bottom + 15}" text-anchor="middle">${tickText(tick)}</text>`,
    ),
    draw(placeX, placeY),
    `<path class="axis" d="M${MARGIN.left} ${MARGIN.top}V${bottom}H${right}"/>`,
    `<text x="${(MARGIN.left + right) / 2}" y="${size.height - 5}" text-anchor="middle">${escapeMarkup(x.label)}</text>`,
    `<text transform="translate(10 ${(MARGIN.top + bottom) / 2}) rotate(-90)" text-anchor="middle">${escapeMarkup(y.label)}</text>`,
    '</svg>',
  ].join('');
}

function axisOver(values: number[], label: string, padding: number): Axis {
  const { from, to } = extent(values.filter(Number.isFinite));
  if (from > to) return { from: 0, to: 1, label };
  const margin = to - from > 1e-6 * Math.abs(to) ? padding * (to - from) : Math.abs(to) / 10 || 1;
  return { from: from === 0 ? 0 : from - margin, to: to + margin, label };
}

/** Keeps the lowest and highest point of each pixel column, so that no peak is lost. */
function linePath({ x, y }: Series, placeX: Place, placeY: Place): string {
  const parts: string[] = [];
  for (let from = 0, to: number; from < x.length; from = to) {
    let [low, high] = [from, from];
    for (to = from + 1; to < x.length && Math.floor(placeX(x[to]!)) === Math.floor(placeX(x[from]!)); to++) {
      if (y[to]! < y[low]!) low = to;
      if (y[to]! > y[high]!) high = to;
    }
    for (const at of new Set([Math.min(low, high), Math.max(low, high)])) {
      if (Number.isFinite(x[at]! + y[at]!)) parts.push(`${placeX(x[at]!)} ${placeY(y[at]!)}`);
    }
  }
  return parts.length === 0 ? '' : `<path class="line" d="M${parts.join('L')}"/>`;
}

export function lineChart(series: Series[], xLabel: string, yLabel: string, fromZero: boolean): string {
  const ends = (values: Iterable<number>): number[] => Object.values(extent(values));
  const x = axisOver(
    series.flatMap((each) => ends(each.x)),
    xLabel,
    0,
  );
  const y = axisOver([...(fromZero ? [0] : []), ...series.flatMap((each) => ends(each.y))], yLabel, 0.05);
  return frame(SMALL, x, y, (placeX, placeY) =>
    series
      .map((each) => {
        const dots =
          each.dots || (series.length === 1 && each.x.length < 12)
            ? Array.from(each.x, (at, point) => `M${placeX(at)} ${placeY(each.y[point]!)}h0`)
            : [];
        return (
          (each.dots ? '' : linePath(each, placeX, placeY)) +
          (dots.length > 0 ? `<path class="dots" d="${dots.join('')}"/>` : '')
        );
      })
      .join(''),
  );
}

/** From white through blue to near black, evenly in lightness. */
const PALETTE = Buffer.from(
  Array.from({ length: 256 }, (_, level) =>
    [1.7, 1.05, 0.5].map((power) => Math.round(8 + 247 * (1 - level / 255) ** power)),
  ).flat(),
);

function png(width: number, rows: Buffer[]): Buffer {
  const word = (value: number): Buffer => Buffer.from(Uint32Array.of(value).buffer).reverse();
  const chunk = (name: string, ...parts: Buffer[]): Buffer => {
    const body = Buffer.concat([Buffer.from(name), ...parts]);
    return Buffer.concat([word(body.length - 4), body, word(crc32(body))]);
  };
  return Buffer.concat([
    Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
    chunk('IHDR', word(width), word(rows.length), Buffer.of(8, 3, 0, 0, 0)),
    chunk('PLTE', PALETTE),
    chunk('IDAT', deflateSync(Buffer.concat(rows.flatMap((row) => [Buffer.of(0), row])))),
    chunk('IEND'),
  ]);
}

/** `cells` run row by row from the bottom. Darkness follows the logarithm of their values. */
export function heatMap(cells: Float64Array, columns: number, x: Axis, y: Axis): string {
  const scale = 255 / Math.log1p(extent(cells).to || 1);
  const levels = Buffer.from(Uint8Array.from(cells, (value) => Math.round(scale * Math.log1p(value))));
  const rows = Array.from({ length: cells.length / columns }, (_, row) =>
    levels.subarray(row * columns, (row + 1) * columns),
  ).reverse();
  const source = `data:image/png;base64,${png(columns, rows).toString('base64')}`;
  return frame(LARGE, x, y, (placeX, placeY) => {
    const box = `x="${placeX(x.from)}" y="${placeY(y.to)}" width="${placeX(x.to) - placeX(x.from)}" height="${placeY(y.from) - placeY(y.to)}"`;
    return `<image ${box} preserveAspectRatio="none" href="${source}"/>`;
  });
}
