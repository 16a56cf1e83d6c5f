/** One spectrum from many scans, be they profile or centroids. */
import { centroid } from '../algorithms/peaks/picker.js';
import { type PeakShape, widthAt } from '../algorithms/peaks/shape.js';
import { flankWithZeros } from '../algorithms/zeros.js';
import { Scratch, type Signal } from '../model/signal.js';
import type { Range } from '../model/spectrum.js';
import { isProfile } from '../raw/raw-function.js';
import { PeakSum } from './peak-sum.js';
import { type Points, pointsWithin } from './points.js';
import { ProfileSum } from './profile-sum.js';
import type { PlannedFunction, RunScans, Scan, Slice, Sum } from './scans.js';

export const isProfileScan = ({ planned, scan }: Scan): boolean => isProfile(planned.fn, scan);

const asSignal = ({ mz, intensity }: Points): Signal => ({
  mz,
  intensity: Float32Array.from(intensity),
  starts: Int32Array.of(0, mz.length),
});

export class SpectrumSum implements Sum {
  private readonly sum: ProfileSum | PeakSum;
  /** That of the function with the finest grid. */
  private readonly shape?: PeakShape;

  private constructor(
    private readonly scans: Scan[],
    private readonly shapes: Map<PlannedFunction, PeakShape>,
    private readonly ranges: Range[],
    private readonly byBin: boolean,
  ) {
    [this.shape] = [...shapes.values()].sort((a, b) => a.grid.step - b.grid.step);
    this.sum = this.shape
      ? new ProfileSum(this.shape.grid)
      : new PeakSum(scans[0]!.planned.fn.type.timeOfFlight === true);
  }

  /** For a walk over `scans`, which must be all profile or all centroids. The ranges must not overlap. */
  static async of(run: RunScans, scans: Scan[], ranges: Range[], byBin = false): Promise<SpectrumSum> {
    const shapes = new Map<PlannedFunction, PeakShape>();
    for (const planned of new Set(scans.filter(isProfileScan).map((scan) => scan.planned))) {
      const shape = await run.shapeOf(planned);
      // Lone samples that show no grid are as good as centroids.
      if (shape?.grid.step) shapes.set(planned, shape);
    }
    return new SpectrumSum(scans, shapes, ranges, byBin);
  }

  get isProfile(): boolean {
    return this.sum instanceof ProfileSum;
  }

  /** Of a peak at half height. Zero for centroids. */
  widthAt(mz: number): number {
    return this.shape ? widthAt(this.shape, mz) : 0;
  }

  add({ spectrum, row, bin }: Slice): void {
    const { sum } = this;
    for (const range of this.ranges) {
      const points = pointsWithin(spectrum, range);
      if (sum instanceof PeakSum) sum.add(points, this.byBin ? bin : 0);
      else sum.add(points, this.shapes.get(this.scans[row]!.planned)?.grid ?? sum.grid, this.byBin ? bin : 0);
    }
  }

  /** The points that are not zero. */
  signal(bin = 0): Points {
    return this.sum instanceof ProfileSum ? this.sum.signalOf(bin) : this.sum.peaksOf(bin, this.scans.length > 1);
  }

  /** With a zero on each side of every run of profile points, so that a line through them stays on the baseline. */
  flanked(): Points {
    const signal = this.signal();
    if (this.sum instanceof PeakSum) return signal;
    const { mz, intensity } = flankWithZeros(asSignal(signal), this.sum.grid, new Scratch());
    // The sums themselves may not fit 32 bits.
    let next = 0;
    return { mz, intensity: Float64Array.from(intensity, (value) => (value === 0 ? 0 : signal.intensity[next++]!)) };
  }

  peaks(bin = 0): Points {
    const { sum } = this;
    if (sum instanceof PeakSum) return this.signal(bin);
    const scratch = new Scratch();
    return centroid(flankWithZeros(asSignal(this.signal(bin)), sum.grid, scratch), this.shape!, scratch);
  }
}
