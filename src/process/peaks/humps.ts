/** Keeps a peak whole that is broader than its function's usual one, such as an unresolved envelope beside sharp peaks. */
import type { Pieces } from './pieces.js';
import { WIDTH_SIGMAS, sigmasApart } from './shape.js';

/** With fewer ions in its highest cell, a hump cannot be told from a row of weak peaks. */
const MIN_TOP_IONS = 4;
/** A hump reaches over valleys that lie above this share of its top, and to this many deviations from its centre. */
const HIGH_VALLEY = 0.3;
const REACH_SIGMAS = 3;
/** A rise that cannot be noise, even among hundreds of valleys. */
const SURE_SIGMAS = 4.5;
/** How deep a valley that is noise is on average, and how much more it may be. Only those in the core are judged. */
const NOISE_SIGMAS = 0.85;
const NOISE_SPREAD = 0.7;
const CORE_SIGMAS = 1.5;
const MIN_WIDTHS = 1.35;
/** Up to this many widths it may be two peaks, whose valley lies at 0.64 or less of one Gaussian with their spread. */
const PAIR_WIDTHS = 2.8;
const PAIR_VALLEY = 0.8;
/** A top so far above the middle is a sharp peak on a baseline. */
const MAX_TOP = 1.6;

interface Hump {
  first: number;
  last: number;
  area: number;
  centre: number;
  sigma: number;
}

const rise = (pieces: Pieces, higher: number, lower: number): number => pieces.quieter * sigmasApart(higher, lower);

/** The furthest piece on one side that no sure valley parts from the summit, or -1 if that is not the highest. */
function limitOf(pieces: Pieces, summit: number, direction: 1 | -1): number {
  const { top, area, next, count } = pieces;
  let lowest = Infinity;
  let limit = summit;
  for (let piece = summit + direction; ; piece += direction) {
    if (piece < 0 || piece === count) return piece - direction;
    const valley = pieces.valley(direction === 1 ? piece : piece + 1);
    if (valley < lowest) {
      lowest = valley;
      limit = piece - direction;
    }
    const taken = area[piece] === 0 || next[piece] !== piece + 1;
    if (taken || rise(pieces, Math.min(top[piece]!, top[summit]!), lowest) > SURE_SIGMAS) return limit;
    if (top[piece]! > top[summit]!) return -1;
  }
}

function grow(pieces: Pieces, summit: number, lowest: number, highest: number): Hump {
  const { cells, start, centre, top } = pieces;
  const hump = { first: summit, last: summit, area: 0, centre: 0, sigma: 0 };
  let moment = 0;
  let squares = 0;
  const add = (piece: number): void => {
    for (let cell = start[piece]!; cell < start[piece + 1]!; cell++) {
      hump.area += cells[cell]!;
      moment += cells[cell]! * cell;
      squares += cells[cell]! * cell * cell;
    }
    hump.centre = moment / hump.area;
    hump.sigma = Math.sqrt(Math.max(0, squares / hump.area - hump.centre ** 2));
  };
  const reaches = (piece: number, valley: number): boolean =>
    pieces.valley(valley) > HIGH_VALLEY * top[summit]! ||
    Math.abs(centre[piece]! - hump.centre) < REACH_SIGMAS * hump.sigma;
  add(summit);
  for (let size = -1; size < hump.last - hump.first;) {
    size = hump.last - hump.first;
    if (hump.first > lowest && reaches(hump.first - 1, hump.first)) add(--hump.first);
    if (hump.last < highest && reaches(hump.last + 1, hump.last + 1)) add(++hump.last);
  }
  return hump;
}

/** Whether it falls away on both sides, as a baseline does not, and has valleys no deeper than noise makes them. */
function isOnePeak(pieces: Pieces, summit: number, { first, last, area, centre, sigma }: Hump, width: number): boolean {
  const { cells, start, top } = pieces;
  if (area < MIN_WIDTHS * width * top[summit]!) return false;
  const from = Math.round(centre - sigma / 2);
  const to = Math.round(centre + sigma / 2);
  let middle = 0;
  for (let cell = from; cell <= to; cell++) middle += cells[cell]! / (to - from + 1);
  if (top[summit]! > MAX_TOP * middle && rise(pieces, top[summit]!, middle) > SURE_SIGMAS) return false;
  if (rise(pieces, middle, Math.max(pieces.valley(first), pieces.valley(last + 1))) < SURE_SIGMAS / Math.SQRT2)
    return false;

  const mayBePair = WIDTH_SIGMAS * sigma < PAIR_WIDTHS * width;
  let depths = 0;
  let valleys = 0;
  for (let piece = first + 1; piece <= last; piece++) {
    const distance = Math.abs(start[piece]! - centre) / sigma;
    if (distance > CORE_SIGMAS) continue;
    const valley = pieces.valley(piece);
    const gaussian = (area / sigma / Math.sqrt(2 * Math.PI)) * Math.exp(-(distance ** 2) / 2);
    if (mayBePair && valley < PAIR_VALLEY * gaussian) return false;
    depths += rise(pieces, Math.min(top[piece - 1]!, top[piece]!), valley);
    valleys++;
  }
  return depths <= NOISE_SIGMAS * valleys + NOISE_SPREAD * Math.sqrt(valleys);
}

/** `width` is the usual peak's, in cells. */
export function joinHumps(pieces: Pieces, width: number): void {
  const { top, area, count } = pieces;
  for (let summit = 0; summit < count; summit++) {
    const height = top[summit]!;
    if (height < MIN_TOP_IONS) continue;
    const alone = Math.max(pieces.valley(summit), pieces.valley(summit + 1)) <= HIGH_VALLEY * height;
    if (alone && area[summit]! < MIN_WIDTHS * width * height) continue;
    const lowest = limitOf(pieces, summit, -1);
    const highest = lowest < 0 ? -1 : limitOf(pieces, summit, 1);
    if (highest < 0 || lowest === highest) continue;
    const hump = grow(pieces, summit, lowest, highest);
    if (hump.first === hump.last || !isOnePeak(pieces, summit, hump, width)) continue;
    for (let piece = hump.first; piece < hump.last; piece++) pieces.joinNext(hump.first);
    summit = hump.last;
  }
}
