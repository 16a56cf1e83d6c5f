/** Finds the peaks that stand clear of counting noise, whatever their width, and measures each. */
import type { Signal } from '../../model/signal.js';
import { countUpTo } from '../../numbers.js';
import { type Grid, stepAt } from '../grid.js';
import { WIDTH_SIGMAS, sigmasApart } from './shape.js';

/** A peak falls by the first on one side at least. On the other a neighbour may stop it at the second. */
const SURE_SIGMAS = 5;
const LIKELY_SIGMAS = 2.5;
/** Or it falls this far to a neighbour on each side, as a barely resolved isotope does. */
const FLANKED_SIGMAS = 3.5;
/** A quadrupole's peak may have a dent in its top. */
const MIN_DIP = 0.15;
/** A peak that takes more cells to fall is left to coarser ones, which count more ions. */
const FALL_CELLS = 4;
/** Anything broader, as a share of its m/z, is background. */
const MAX_WIDTH = 0.02;
/** Peaks with a valley between them lie about this many widths apart, or more. */
const MIN_SPACING = 1.2;
/** Points that are stored side by side are neighbours, even where the grid is not quite what we expect. */
const UNSTORED_STEPS = 12;
const FIT_ROUNDS = 12;
/** From the centre, in widths. */
const MIDDLE = 0.12;
const SHOULDERS = { from: 0.18, to: 0.4 };

export interface LonePeak {
  mz: number;
  /** At half height. */
  width: number;
  ions: number;
  /** The ions in its middle, and in as many samples of its shoulders, where the tops of a pair would be. */
  middle: number;
  shoulders: number;
}

/** The cells that hold ions. A cell is `size` samples. */
interface Cells {
  size: number;
  count: number;
  number: Float64Array;
  ions: Float64Array;
  /** Whether it holds the top of a peak that finer cells have shown. */
  claimed: Uint8Array;
}

function sampleNumbers({ mz, intensity }: Signal, grid: Grid): Float64Array {
  const numbers = new Float64Array(mz.length);
  for (let point = 1; point < mz.length; point++) {
    const steps = Math.round((mz[point]! - mz[point - 1]!) / stepAt(grid, (mz[point]! + mz[point - 1]!) / 2));
    const gap = steps > UNSTORED_STEPS || (steps > 1 && intensity[point] === 0 && intensity[point - 1] === 0);
    numbers[point] = numbers[point - 1]! + (gap ? steps : 1);
  }
  return numbers;
}

function finestCells({ intensity }: Signal, samples: Float64Array, ion: number): Cells {
  const { length } = intensity;
  const [number, ions] = [new Float64Array(length), new Float64Array(length)];
  let count = 0;
  for (let point = 0; point < length; point++) {
    if (!(intensity[point]! > 0)) continue;
    number[count] = samples[point]!;
    ions[count++] = intensity[point]! / ion;
  }
  return { size: 1, count, number, ions, claimed: new Uint8Array(length) };
}

function coarsen(cells: Cells): void {
  const { number, ions, claimed } = cells;
  let count = 0;
  for (let cell = 0; cell < cells.count; cell++) {
    const half = Math.floor(number[cell]! / 2);
    if (count > 0 && number[count - 1] === half) {
      ions[count - 1]! += ions[cell]!;
      claimed[count - 1]! |= claimed[cell]!;
    } else {
      number[count] = half;
      ions[count] = ions[cell]!;
      claimed[count++] = claimed[cell]!;
    }
  }
  cells.count = count;
  cells.size *= 2;
}

interface Flank {
  /** From the top to the valley or the foot. */
  cells: number;
  sigmas: number;
  /** Whether it surely falls below half height. */
  clear: boolean;
}

function flankOf({ number, ions, claimed, count }: Cells, top: number, direction: 1 | -1): Flank | undefined {
  const height = ions[top]!;
  let low = height;
  let valley = 0;
  let foot = 0;
  for (let distance = 1, cell = top + direction; distance <= (foot || FALL_CELLS + 2); distance++) {
    const stored = cell >= 0 && cell < count && number[cell] === number[top]! + direction * distance;
    const value = stored ? ions[cell]! : 0;
    const lower = Math.min(value, height);
    if (low < (1 - MIN_DIP) * lower && sigmasApart(lower, low) > LIKELY_SIGMAS)
      return { cells: valley, sigmas: sigmasApart(height, low), clear: foot > 0 };
    if (value > height || (stored && claimed[cell])) return undefined;
    if (stored) cell += direction;
    if (value < low) [low, valley] = [value, distance];
    if (!foot && distance <= FALL_CELLS && value < height / 2 && sigmasApart(height, value) > SURE_SIGMAS)
      foot = 2 * distance + 1;
  }
  return foot ? { cells: foot, sigmas: sigmasApart(height, low), clear: true } : undefined;
}

/** The Gaussian that fits best: weighted by itself, a Gaussian has half its variance. */
function fit({ mz, intensity }: Signal, from: number, to: number, ion: number): LonePeak {
  const span = mz[to - 1]! - mz[from]!;
  let centre = mz[from]! + span / 2;
  let variance = Infinity;
  let ions = 0;
  for (let round = 0; round < FIT_ROUNDS && variance > 0; round++) {
    let total = 0;
    let moment = 0;
    let squares = 0;
    for (let point = from; point < to; point++) {
      if (!(intensity[point]! > 0)) continue;
      const distance = mz[point]! - centre;
      const weight = intensity[point]! * Math.exp((-distance * distance) / (2 * variance));
      total += weight;
      moment += weight * distance;
      squares += weight * distance * distance;
    }
    if (!(total > 0)) break;
    ions ||= total / ion;
    centre += moment / total;
    variance = (round === 0 ? 1 : 2) * (squares / total - (moment / total) ** 2);
  }
  const width = Math.min(WIDTH_SIGMAS * Math.sqrt(Math.max(0, variance)), span / MIN_SPACING);
  const inner = { count: 0, ions: 0 };
  const outer = { count: 0, ions: 0 };
  for (let point = from; point < to; point++) {
    const distance = Math.abs(mz[point]! - centre) / width;
    const part = distance < MIDDLE ? inner : distance > SHOULDERS.from && distance < SHOULDERS.to ? outer : undefined;
    if (!part || !(intensity[point]! > 0)) continue;
    part.count++;
    part.ions += intensity[point]! / ion;
  }
  return { mz: centre, width, ions, middle: inner.ions, shoulders: (outer.ions * inner.count) / (outer.count || 1) };
}

/** The narrowest that can be seen: isotopes where they are resolved, and their envelope where they are not. */
export function findLonePeaks(signal: Signal, grid: Grid, ion: number, most: number): LonePeak[] {
  if (grid.step === 0 || signal.mz.length === 0) return [];
  const samples = sampleNumbers(signal, grid);
  const highest = signal.mz.at(-1)!;
  const found: { from: number; to: number; ions: number }[] = [];
  const cells = finestCells(signal, samples, ion);
  for (; cells.count > 0 && cells.size * stepAt(grid, highest) < MAX_WIDTH * highest; coarsen(cells)) {
    const { number, ions, claimed, size } = cells;
    const tops: number[] = [];
    for (let top = 0; top < cells.count; top++) {
      if (ions[top]! < SURE_SIGMAS ** 2 / 2 || claimed[top]) continue;
      const left = flankOf(cells, top, -1);
      const right = left && flankOf(cells, top, 1);
      if (!right || !(left.clear || right.clear || Math.min(left.sigmas, right.sigmas) > FLANKED_SIGMAS)) continue;
      const middle = (number[top]! + 0.5) * size - 0.5;
      const from = countUpTo(samples, middle - left.cells * size - 0.5);
      found.push({ from, to: countUpTo(samples, middle + right.cells * size), ions: ions[top]! });
      tops.push(top);
    }
    for (const top of tops) claimed[top] = 1;
  }
  return found
    .sort((a, b) => b.ions - a.ions)
    .slice(0, most)
    .map(({ from, to }) => fit(signal, from, to, ion))
    .filter(({ mz, width }) => width < MAX_WIDTH * mz);
}
