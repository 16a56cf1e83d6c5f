/**
 * Chemical noise varies with m/z, time and drift, and comes in centroids of several ions. So both its rate and their size are
 * measured around each ion, in coarse blocks of a band of the grid.
 */
import { PeakGrid } from './peak-grid.js';
import { type Widths, binWidth } from './widths.js';

/** A block's sides: in cells of m/z, in peak widths of time, and in bins. */
export const BLOCK = { cells: 16, widths: 2, bins: 8 };
/** A larger centroid counts as this many ions, since it is most likely a real ion's. */
const LARGEST_NOISE = 8;

/** How far a count lies above a Poisson mean, in standard deviations: the root of the deviance, which also holds for a few ions. */
function significance(count: number, mean: number): number {
  if (count <= mean) return 0;
  // A logarithm from square roots, since only those are the same to the last bit in every browser.
  const root = Math.sqrt(Math.sqrt(Math.sqrt(count / mean)));
  return Math.sqrt(2 * Math.max(0, count * 4 * (root - 1 / root) - (count - mean)));
}

export class NoiseMap {
  /** For each scan: its row of blocks, and the first of the two rows around it. */
  private readonly rowOf: Int32Array;
  private readonly firstRowOf: Int32Array;
  /** The peak widths of time that the scans of each row cover. */
  private readonly durations: Float64Array;
  private readonly layers: number;
  /** By block: the ions of its centroids, and then their squares. */
  private readonly sums: Float32Array;

  /** `times` are those of the grid's scans, and `bins` the bins of their frames. */
  constructor(
    private readonly widths: Widths,
    times: number[],
    bins: number,
  ) {
    const width = widths.time ?? Infinity;
    // Rows start at fixed times, so that the noise does not depend on which scans are searched together.
    const origin = Math.floor(times[0]! / width / BLOCK.widths) - 1;
    const rows = times.map((time) => time / width / BLOCK.widths - origin);
    this.rowOf = Int32Array.from(rows);
    this.firstRowOf = Int32Array.from(rows, (row) => row - 0.5);
    this.durations = new Float64Array(this.rowOf.at(-1)! + 2);
    for (const row of this.rowOf) this.durations[row]! += widths.time ? widths.cycle / width : 1 / times.length;
    this.layers = Math.ceil(bins / BLOCK.bins);
    this.sums = new Float32Array(2 * (PeakGrid.CELLS / BLOCK.cells) * this.layers * this.durations.length);
  }

  measure({ position, ions, bin, scan, count }: PeakGrid): void {
    const { sums, rowOf } = this;
    sums.fill(0);
    for (let peak = 0; peak < count; peak++) {
      const at = this.blockAt(position[peak]!, bin[peak]!, rowOf[scan[peak]!]!);
      const value = ions[peak]! < LARGEST_NOISE ? ions[peak]! : LARGEST_NOISE;
      sums[at]! += value;
      sums[at + 1]! += value * value;
    }
  }

  /**
   * How many standard deviations the ions in a peak width, `height`, stand above the noise or the ion's own background. Of the
   * blocks below and above it in m/z the quieter counts, since the other may hold a real ion. Given the number of its
   * `centroids`, those of up to twice the usual size count as one ion, as they may be.
   */
  sigmas(position: number, bin: number, scan: number, height: number, background = 0, centroids = Infinity): number {
    const { sums, durations, widths } = this;
    const row = this.firstRowOf[scan]!;
    // An ion takes two cells, one width in time, and a width to each side in drift.
    const layers = widths.bins ? BLOCK.bins / (2 * binWidth(widths, bin)) : 1;
    const places = (BLOCK.cells / 2) * (durations[row]! + durations[row + 1]!) * layers;
    let most = 0;
    for (let side = -BLOCK.cells; side <= BLOCK.cells; side += 2 * BLOCK.cells) {
      const at = this.blockAt(position + side, bin, row);
      // One more single ion than is seen keeps an empty block from meaning no noise at all.
      const sum = 1 + sums[at]! + sums[at + 2]!;
      const size = Math.max(1, (1 + sums[at + 1]! + sums[at + 3]!) / sum);
      const count = Math.min(height / size, Math.max(centroids, height / size / 2));
      most = Math.max(most, significance(count, Math.max(background, sum / places) / size));
    }
    return most;
  }

  private blockAt(position: number, bin: number, row: number): number {
    const column = ((position / BLOCK.cells) | 0) * this.layers + ((bin / BLOCK.bins) | 0);
    return 2 * (column * this.durations.length + row);
  }
}
