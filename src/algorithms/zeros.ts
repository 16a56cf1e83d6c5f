/** Adds and removes points by their intensity. */
import { type Scratch, type Signal, trimmed } from '../model/signal.js';
import { GAP_STEPS, type Grid, stepAt, stepFrom } from './grid.js';

export function keepWhere(
  signal: Signal,
  scratch: Scratch,
  keep: (point: number, from: number, to: number) => boolean,
): Signal {
  const { mz, intensity, starts } = signal;
  const result = scratch.signal(mz.length, starts.length - 1);
  let count = 0;
  for (let bin = 1; bin < starts.length; bin++) {
    for (let point = starts[bin - 1]!; point < starts[bin]!; point++) {
      if (!keep(point, starts[bin - 1]!, starts[bin]!)) continue;
      result.mz[count] = mz[point]!;
      result.intensity[count++] = intensity[point]!;
    }
    result.starts[bin] = count;
  }
  return trimmed(result);
}

export function dropBelow(signal: Signal, minimum: number, scratch: Scratch): Signal {
  return keepWhere(signal, scratch, (point) => signal.intensity[point]! >= minimum);
}

export function dropZeros(signal: Signal, scratch: Scratch): Signal {
  return keepWhere(signal, scratch, (point) => signal.intensity[point] !== 0);
}

/** Keeps only the zeros that stand beside signal. */
export function trimZeros(signal: Signal, scratch: Scratch): Signal {
  const { intensity } = signal;
  return keepWhere(
    signal,
    scratch,
    (point, from, to) =>
      intensity[point] !== 0 ||
      (point > from && intensity[point - 1] !== 0) ||
      (point + 1 < to && intensity[point + 1] !== 0),
  );
}

/** Puts a zero on the grid on each side of every run of points that lacks one. */
export function flankWithZeros(signal: Signal, grid: Grid, scratch: Scratch): Signal {
  if (grid.step === 0) return signal;
  const { mz, intensity, starts } = signal;
  const result = scratch.signal(3 * mz.length, starts.length - 1);
  let count = 0;
  const add = (position: number, value: number): void => {
    result.mz[count] = position;
    result.intensity[count++] = value;
  };
  for (let bin = 1; bin < starts.length; bin++) {
    const first = count;
    const end = starts[bin]!;
    for (let point = starts[bin - 1]!; point < end; point++) {
      const position = mz[point]!;
      const gap = intensity[point] === 0 ? undefined : GAP_STEPS * stepAt(grid, position);
      // The zero after the last run also serves this one when a single sample parts them.
      if (gap && (count === first || position - result.mz[count - 1]! > gap)) add(stepFrom(grid, position, -1), 0);
      add(position, intensity[point]!);
      if (gap && (point + 1 === end || mz[point + 1]! - position > gap)) add(stepFrom(grid, position, 1), 0);
    }
    result.starts[bin] = count;
  }
  return trimmed(result);
}
