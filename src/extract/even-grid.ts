/** `--mz-step`: a summed spectrum on the multiples of a step, with its total intensity kept. */
import { GAP_STEPS, type Grid, stepAt } from '../algorithms/grid.js';
import type { Points } from './points.js';
import { SparseArray } from './sparse-array.js';

/**
 * A centroid goes to the nearest multiple. A profile point, sampled on the grid `sampled`, reaches half way to its
 * neighbours and is shared among the cells that it overlaps, since cells that took one point or two would ripple.
 */
function cellsOf({ mz, intensity }: Points, step: number, sampled: Grid | undefined): SparseArray {
  const cells = new SparseArray();
  for (const [point, centre] of mz.entries()) {
    if (!sampled) {
      cells.add(Math.round(centre / step), intensity[point]!);
      continue;
    }
    const usual = stepAt(sampled, centre);
    const reach = (gap: number): number => (gap < GAP_STEPS * usual ? gap : usual) / 2;
    const from = (centre - reach(centre - (mz[point - 1] ?? -Infinity))) / step + 0.5;
    const to = (centre + reach((mz[point + 1] ?? Infinity) - centre)) / step + 0.5;
    for (let cell = Math.floor(from); cell < to; cell++)
      cells.add(cell, (intensity[point]! * (Math.min(to, cell + 1) - Math.max(from, cell))) / (to - from));
  }
  return cells;
}

/** The cells that are not zero. With `flanked`, also the one on each side of every run of them. */
export function onEvenGrid(points: Points, step: number, sampled: Grid | undefined, flanked = false): Points {
  const sums = cellsOf(points, step, sampled);
  const margin = flanked ? 1 : 0;
  const cells: number[] = [];
  sums.forEach((_, filled) => {
    const first = Math.max(filled - margin, (cells.at(-1) ?? -1) + 1);
    for (let cell = first; cell <= filled + margin; cell++) cells.push(cell);
  });
  return {
    mz: Float64Array.from(cells, (cell) => cell * step),
    intensity: Float64Array.from(cells, (cell) => sums.get(cell)),
  };
}
