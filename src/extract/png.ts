/** An ion image as a PNG with one pixel for each scan. */
import { crc32, deflateSync } from 'node:zlib';
import type { PixelGrid } from '../model/image.js';
import { COLOURS, levelOf } from './colours.js';

const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
/** Eight bits each of red, green, blue and opacity. */
const DEPTH_AND_KIND = Buffer.of(8, 6, 0, 0, 0);
const PER_METRE = Buffer.of(1);
/** A few pixels far above the rest would leave the picture black. */
const HOT_SHARE = 0.005;

const word = (value: number): Buffer => Buffer.from(Uint32Array.of(value).buffer).reverse();

function chunk(name: string, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat([Buffer.from(name), ...parts]);
  return Buffer.concat([word(body.length - 4), body, word(crc32(body))]);
}

/** The intensity that gets the lightest colour. */
export function topOf(cells: Float64Array): number {
  const lit = cells.filter((value) => value > 0).sort();
  return lit[Math.floor((1 - HOT_SHARE) * lit.length)] ?? 0;
}

/** `cells` run row by row from the top, and those that are NaN stay clear. The pitch is in micrometres. */
export function png(cells: Float64Array, columns: number, { x, y }: PixelGrid['pitch']): Buffer {
  const rows = cells.length / columns;
  const top = topOf(cells);
  // Each row starts with a zero, for no filter.
  const pixels = Buffer.alloc(rows + 4 * cells.length);
  cells.forEach((value, at) => {
    if (!Number.isNaN(value))
      pixels.set([...COLOURS[levelOf(value / top)]!, 255], 4 * at + Math.floor(at / columns) + 1);
  });
  return Buffer.concat([
    SIGNATURE,
    chunk('IHDR', word(columns), word(rows), DEPTH_AND_KIND),
    ...(x && y ? [chunk('pHYs', word(Math.round(1e6 / x)), word(Math.round(1e6 / y)), PER_METRE)] : []),
    chunk('tEXt', Buffer.from(`Comment\0Colour rises in proportion to intensity from 0 to ${top}`)),
    chunk('IDAT', deflateSync(pixels)),
    chunk('IEND'),
  ]);
}
