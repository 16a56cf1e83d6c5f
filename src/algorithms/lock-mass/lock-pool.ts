/** Sums a sample's neighbouring scans around the lock mass, until its ion is counted well enough to be measured. */
import { Scratch, type Signal } from '../../model/signal.js';
import { countUpTo, sumOf } from '../../numbers.js';
import { stepAt } from '../grid.js';
import { joinCentroids } from '../join-centroids.js';
import { mergeSignals } from '../merge.js';
import { centroid } from '../peaks/picker.js';
import type { PeakShape } from '../peaks/shape.js';
import { type LockScan, NOISE_RANGE_MZ, lockCandidates } from './lock-peak.js';

/** So many give about 2 ppm at a resolution of 10,000, and the curve is smoothed over several pools. */
const ENOUGH_IONS = 400;
const MIN_IONS = 12;
/** Centroid data do not show the size of an ion. This is an ADC's, which errs toward larger pools. */
const ASSUMED_ION = 25;

export class LockPool {
  private readonly scratch = new Scratch();
  private parts: Signal[] = [];
  private total = 0;
  private timeMoment = 0;
  private firstTime = 0;
  private lastTime = 0;

  /** `window` is in m/z. Without a `shape` the scans are centroids. */
  constructor(
    private readonly reference: number,
    private readonly window: number,
    private readonly flightTime: boolean,
    private readonly shape?: PeakShape,
  ) {}

  get isEmpty(): boolean {
    return this.parts.length === 0;
  }

  get isFull(): boolean {
    return this.total >= ENOUGH_IONS * (this.shape?.ion ?? ASSUMED_ION);
  }

  get minutes(): number {
    return this.isEmpty ? 0 : this.lastTime - this.firstTime;
  }

  add(time: number, { mz, intensity }: Signal): void {
    const around = (range: number): [number, number] => [
      countUpTo(mz, this.reference - range),
      countUpTo(mz, this.reference + range),
    ];
    if (this.isEmpty) this.firstTime = time;
    this.lastTime = time;
    const within = sumOf(intensity.subarray(...around(this.window)));
    this.total += within;
    this.timeMoment += within * time;
    const [from, to] = around(this.window + NOISE_RANGE_MZ);
    const part = this.scratch.signal(to - from);
    part.mz.set(mz.subarray(from, to));
    part.intensity.set(intensity.subarray(from, to));
    this.parts.push(part);
  }

  /** Empties the pool into one scan, at the mean time of its ions. */
  drain(): LockScan {
    const { shape, scratch, total } = this;
    const peaks = shape
      ? centroid(
          mergeSignals(this.parts, (mz) => stepAt(shape.grid, mz) / 2, scratch),
          shape,
          scratch,
        )
      : joinCentroids(this.parts, this.flightTime, scratch);
    const scan = {
      time: total > 0 ? this.timeMoment / total : this.firstTime,
      candidates: lockCandidates(peaks, this.reference, this.window, MIN_IONS * (shape?.ion ?? 1)),
    };
    this.parts = [];
    this.total = this.timeMoment = 0;
    scratch.reset();
    return scan;
  }
}
