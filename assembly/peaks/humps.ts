/** Keeps a peak whole that is broader than its function's usual one, such as an unresolved envelope beside sharp peaks. */
import { MARGIN, cells, joinNext, noiseLeft, pieceCount, pieces, valleyBefore } from './pieces';
import { WIDTH_SIGMAS, higher, lower, sigmasApart } from './shape';

/** With fewer ions in its highest cell, a hump cannot be told from a row of weak peaks. */
const MIN_TOP_IONS: f64 = 4;
/** A hump reaches over valleys that lie above this share of its top, and to this many deviations from its centre. */
const HIGH_VALLEY: f64 = 0.3;
const REACH_SIGMAS: f64 = 3;
/** A rise that cannot be noise, even among hundreds of valleys. */
const SURE_SIGMAS: f64 = 4.5;
/** How deep a valley that is noise is on average, and how much more it may be. Only those in the core are judged. */
const NOISE_SIGMAS: f64 = 0.85;
const NOISE_SPREAD: f64 = 0.7;
const CORE_SIGMAS: f64 = 1.5;
const MIN_WIDTHS: f64 = 1.35;
/** Up to this many widths it may be two peaks, whose valley lies at 0.64 or less of one Gaussian with their spread. */
const PAIR_WIDTHS: f64 = 2.8;
const PAIR_VALLEY: f64 = 0.8;
/** A top so far above the middle is a sharp peak on a baseline. */
const MAX_TOP: f64 = 1.6;
const NONE = -1;

/** The hump that is being judged: its pieces, and its moments. */
let first = 0;
let last = 0;
let area: f64 = 0;
let moment: f64 = 0;
let squares: f64 = 0;
let centre: f64 = 0;
let sigma: f64 = 0;

function rise(top: f64, valley: f64): f64 {
  return sigmasApart(top, valley) / sqrt(noiseLeft);
}

/** The furthest piece on one side that no sure valley parts from the summit, or none if that is not the highest. */
function limitOf(summit: i32, direction: i32): i32 {
  const height = pieces[summit].top;
  let lowest = Infinity;
  let limit = summit;
  let index = summit + direction;
  for (; index >= 0 && index < pieceCount; index += direction) {
    const piece = pieces[index];
    const valley = valleyBefore(direction == 1 ? index : index + 1);
    if (valley < lowest) {
      lowest = valley;
      limit = index - direction;
    }
    const taken = piece.area == 0 || piece.next != index + 1;
    if (taken || rise(lower(piece.top, height), lowest) > SURE_SIGMAS) return limit;
    if (piece.top > height) return NONE;
  }
  return index - direction;
}

function add(piece: i32): void {
  for (let cell = pieces[piece].start; cell < pieces[piece + 1].start; cell++) {
    area += cells[cell];
    moment += cells[cell] * cell;
    squares += cells[cell] * cell * cell;
  }
  centre = moment / area;
  sigma = sqrt(higher(0, squares / area - centre * centre));
}

function reaches(piece: i32, valley: f64, height: f64): bool {
  return valley > HIGH_VALLEY * height || abs(pieces[piece].centre - centre) < REACH_SIGMAS * sigma;
}

function grow(summit: i32, lowest: i32, highest: i32): void {
  const height = pieces[summit].top;
  first = last = summit;
  area = moment = squares = 0;
  add(summit);
  for (let size = -1; size < last - first;) {
    size = last - first;
    if (first > lowest && reaches(first - 1, valleyBefore(first), height)) add(--first);
    if (last < highest && reaches(last + 1, valleyBefore(last + 1), height)) add(++last);
  }
}

/** At the ends of a stretch the cells are empty even if the points go on, so the level just inside counts there. */
function footBefore(piece: i32): f64 {
  const end = pieces[pieceCount].start;
  return cells[max(MARGIN + 1, min(end - MARGIN - 2, pieces[piece].start))];
}

/** Whether it falls away on both sides, as a baseline does not, and has valleys no deeper than noise makes them. */
function isOnePeak(height: f64, width: f64): bool {
  if (!(area >= MIN_WIDTHS * width * height)) return false;
  const from = max(pieces[first].start, <i32>nearest(centre - sigma / 2));
  const to = min(pieces[last + 1].start, <i32>nearest(centre + sigma / 2));
  let middle: f64 = 0;
  for (let cell = from; cell <= to; cell++) middle += cells[cell] / (to - from + 1);
  if (height > MAX_TOP * middle && rise(height, middle) > SURE_SIGMAS) return false;
  if (rise(middle, higher(footBefore(first), footBefore(last + 1))) < SURE_SIGMAS / Math.SQRT2) return false;

  const mayBePair = WIDTH_SIGMAS * sigma < PAIR_WIDTHS * width;
  let depths: f64 = 0;
  let valleys: f64 = 0;
  for (let piece = first + 1; piece <= last; piece++) {
    const distance = abs(pieces[piece].start - centre) / sigma;
    if (distance > CORE_SIGMAS) continue;
    const valley = valleyBefore(piece);
    const gaussian = (area / sigma / sqrt(2 * Math.PI)) * Math.exp((-distance * distance) / 2);
    if (mayBePair && valley < PAIR_VALLEY * gaussian) return false;
    depths += rise(lower(pieces[piece - 1].top, pieces[piece].top), valley);
    valleys++;
  }
  return depths <= NOISE_SIGMAS * valleys + NOISE_SPREAD * sqrt(valleys);
}

/** `width` is the usual peak's. */
export function joinHumps(width: f64): void {
  for (let summit = 0; summit < pieceCount; summit++) {
    const height = pieces[summit].top;
    if (height < MIN_TOP_IONS) continue;
    const alone = higher(valleyBefore(summit), valleyBefore(summit + 1)) <= HIGH_VALLEY * height;
    if (alone && pieces[summit].area < MIN_WIDTHS * width * height) continue;
    const lowest = limitOf(summit, -1);
    const highest = lowest == NONE ? NONE : limitOf(summit, 1);
    if (highest == NONE || lowest == highest) continue;
    grow(summit, lowest, highest);
    if (first == last || !isOnePeak(height, width)) continue;
    for (let piece = first; piece < last; piece++) joinNext(first);
    summit = last;
  }
}
