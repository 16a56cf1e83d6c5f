/** An ion image as a PNG with one pixel for each scan. */
import { concatBytes, utf8 } from '../bytes.js';
import type { PixelGrid } from '../model/image.js';
import { platform } from '../platform.js';
import { COLOURS, levelOf } from './colours.js';

const SIGNATURE = Uint8Array.of(0x89, ...utf8('PNG\r\n\x1a\n'));
/** Eight bits each of red, green, blue and opacity. */
const DEPTH_AND_KIND = Uint8Array.of(8, 6, 0, 0, 0);
const PER_METRE = Uint8Array.of(1);
/** A few pixels far above the rest would leave the picture black. */
const HOT_SHARE = 0.005;

const word = (value: number): Uint8Array => new Uint8Array(Uint32Array.of(value).buffer).reverse();

function chunk(name: string, ...parts: Uint8Array[]): Uint8Array {
  const body = concatBytes([utf8(name), ...parts]);
  return concatBytes([word(body.length - 4), body, word(platform.zlib.crc32(body))]);
}

/** The intensity that gets the lightest colour. */
export function topOf(cells: Float64Array): number {
  const lit = cells.filter((value) => value > 0).sort();
  return lit[Math.floor((1 - HOT_SHARE) * lit.length)] ?? 0;
}

/** `cells` run row by row from the top, and those that are NaN stay clear. The pitch is in micrometres. */
export function png(cells: Float64Array, columns: number, { x, y }: PixelGrid['pitch']): Uint8Array {
  const rows = cells.length / columns;
  const top = topOf(cells);
  // Each row starts with a zero, for no filter.
  const pixels = new Uint8Array(rows + 4 * cells.length);
  cells.forEach((value, at) => {
    if (!Number.isNaN(value))
      pixels.set([...COLOURS[levelOf(value / top)]!, 255], 4 * at + Math.floor(at / columns) + 1);
  });
  return concatBytes([
    SIGNATURE,
    chunk('IHDR', word(columns), word(rows), DEPTH_AND_KIND),
    ...(x && y ? [chunk('pHYs', word(Math.round(1e6 / x)), word(Math.round(1e6 / y)), PER_METRE)] : []),
    chunk('tEXt', utf8(`Comment\0Colour rises in proportion to intensity from 0 to ${top}`)),
    chunk('IDAT', platform.zlib.deflate(pixels)),
    chunk('IEND'),
  ]);
}
