/**
 * Finds ions as peaks over m/z, time and drift. Wherever the centroids of neighbouring scans crowd most, the chromatogram of
 * that m/z and drift time is drawn, and an ion is there if it has a peak. Every step looks only a few widths around itself.
 */
import { countUpTo } from '../../numbers.js';
import { BACKGROUND_WIDTHS, HALF_TRACE, STEPS_IN_WIDTH, TRACE_STEPS, findElutionPeak, smooth } from './elution.js';
import { BLOCK, NoiseMap } from './noise.js';
import { MassScale, PeakGrid, REACH } from './peak-grid.js';
import { type PeakList, type Period, type ScanSeries, listPeaks } from './scans.js';
import { type Widths, binWidth } from './widths.js';

export interface Ion {
  mz: number;
  /** Of its apex, in minutes. */
  time: number;
  /** Of its elution peak, in minutes. Infinite in an infusion. */
  width: number;
  bin: number;
  /** How many ions were counted above the background. */
  count: number;
  /** How far it stands above the noise, in standard deviations, even if its pulses were unusually high. */
  sigmas: number;
}

/**
 * What an ion needs: centroids, since one is no evidence however large, and standard deviations above the noise. Drift thins out
 * the noise, and leaves less of it to pass for a precursor's fragment, so less will do there.
 */
const EVIDENCE = { withBins: { peaks: 2, sigmas: 3 }, without: { peaks: 3, sigmas: 3.5 } };
/** An ion's height is seldom over this many times the density at its densest centroid, which is quicker to find. */
const HEIGHT_PER_DENSITY = 1.5;
/** More ions make a centroid's m/z no better, and saturation makes it worse. */
const MOST_WEIGHT = 300;
/** The scans on each side of a period that its ions depend on, in peak widths: the background, smoothing, and an apex's leeway. */
const MARGIN_WIDTHS = BACKGROUND_WIDTHS + 2;
/** Neighbouring bands share these cells on each side, so that each sees all of an ion on their border. */
const BAND_MARGIN = 2 * BLOCK.cells;
/** An ion is looked for from this far into the margin. */
const SEED_CELLS = 6;
/** Scans are searched when they hold this many peaks, which bounds memory unless the margins alone hold more. */
const PEAKS_AT_ONCE = 2_000_000;
const SHORTEST_PERIOD_WIDTHS = 4;
/** An infusion is sampled in at most this many scans, and its ions are those seen in this share of them. */
const INFUSION = { scans: 100, share: 0.25 };

/** Searches one list of scans. Times are counted in the steps of a chromatogram. */
class IonSearch {
  private readonly steps: Float64Array;
  /** For each scan, the first and last that are within reach of it. */
  private readonly earliest: Int32Array;
  private readonly latest: Int32Array;
  /** What turns the smoothed ions of a step into ions in a peak width, from `firstStep` on. */
  private readonly gain: Float64Array;
  private readonly firstStep: number;
  private readonly raw = new Float64Array(TRACE_STEPS + 4);
  private readonly trace = new Float64Array(TRACE_STEPS);
  private density = new Float32Array(0);
  private neighbours = new Int32Array(0);
  private taken = new Uint8Array(0);
  /** The peaks that `gather` found. */
  private members = new Int32Array(0);
  /** The centre that `centreOn` found. */
  private position = 0;
  private bin = 0;
  private readonly step: number;
  private readonly minPeaks: number;
  private readonly minSigmas: number;

  constructor(
    private readonly grid: PeakGrid,
    private readonly noise: NoiseMap,
    private readonly widths: Widths,
    times: number[],
    private readonly run: Period,
  ) {
    this.step = (widths.time ?? Infinity) / STEPS_IN_WIDTH;
    const { peaks, sigmas } = widths.bins ? EVIDENCE.withBins : EVIDENCE.without;
    this.minPeaks = Math.max(peaks, widths.time ? 0 : INFUSION.share * times.length);
    this.minSigmas = sigmas;
    const steps = (this.steps = Float64Array.from(times, (time) => time / this.step));
    this.earliest = Int32Array.from(steps, (step) => countUpTo(steps, step - STEPS_IN_WIDTH));
    this.latest = Int32Array.from(steps, (step) => countUpTo(steps, step + STEPS_IN_WIDTH) - 1);
    this.firstStep = Math.floor(steps[0]!) - HALF_TRACE;
    this.gain = new Float64Array(Math.ceil(steps.at(-1)!) + HALF_TRACE + 1 - this.firstStep);
    const scans = new Float64Array(this.gain.length + 4);
    for (const step of steps) deposit(scans, step - this.firstStep + 2, 1);
    smooth(scans, this.gain);
    const scansInWidth = (widths.time ?? 0) / widths.cycle;
    for (const [at, share] of this.gain.entries()) this.gain[at] = share > 0 ? scansInWidth / share : 0;
  }

  /** Adds the ions of the grid's band that start from scans `first` to `last`. */
  search(firstCell: number, first: number, last: number, found: Ion[]): void {
    const { count, starts, position, bin, scan } = this.grid;
    if (count > this.density.length) {
      const room = this.grid.position.length;
      this.density = new Float32Array(room);
      this.neighbours = new Int32Array(room);
      this.taken = new Uint8Array(room);
      this.members = new Int32Array(room);
    }
    this.taken.fill(0, 0, count);
    this.measureDensity(this.earliest[first]!, this.latest[last]!);
    const { neighbours, density, noise, minPeaks: least } = this;
    noise.measure(this.grid);
    const end = starts[PeakGrid.CELLS - BAND_MARGIN + SEED_CELLS]!;
    for (let peak = starts[BAND_MARGIN - SEED_CELLS]!; peak < end; peak++) {
      if (neighbours[peak]! + 1 < least || scan[peak]! < first || scan[peak]! > last) continue;
      if (!this.isDensest(peak, least)) continue;
      if (noise.sigmas(position[peak]!, bin[peak]!, scan[peak]!, HEIGHT_PER_DENSITY * density[peak]!) < this.minSigmas)
        continue;
      const ion = this.ionAt(peak);
      if (!ion || ion.mz < BAND_MARGIN || ion.mz >= PeakGrid.CELLS - BAND_MARGIN) continue;
      ion.mz = this.grid.scale.mzAt(firstCell + ion.mz);
      found.push(ion);
    }
  }

  /** The ions around each peak, weighted by nearness. Each pair is met once, from its earlier place in the grid. */
  private measureDensity(first: number, last: number): void {
    const { starts, position, ions, bin, scan, count } = this.grid;
    const { density, neighbours, steps, earliest, latest, widths } = this;
    density.set(ions.subarray(0, count));
    neighbours.fill(0, 0, count);
    for (let peak = 0, cell = 0, above = 0; peak < count; peak++) {
      const own = scan[peak]!;
      if (own < first || own > last) continue;
      const place = position[peak]!;
      if ((place | 0) !== cell) above = starts[(cell = place | 0) + 1]!;
      const cellEnd = starts[cell + 1]!;
      const aboveEnd = starts[cell + 2]!;
      const lastScan = latest[own]!;
      while (above < aboveEnd && scan[above]! < earliest[own]!) above++;
      const ownBin = bin[peak]!;
      const perBin = 1 / binWidth(widths, ownBin);
      for (let side = 0, other = peak + 1, end = cellEnd; side < 2; side++, other = above, end = aboveEnd) {
        for (; other < end && scan[other]! <= lastScan; other++) {
          const drift = (bin[other]! - ownBin) * perBin;
          const mass = position[other]! - place;
          const across = 1 - drift * drift - mass * mass;
          if (across <= 0) continue;
          const time = (steps[scan[other]!]! - steps[own]!) / STEPS_IN_WIDTH;
          const weight = across * (1 - time * time);
          density[peak]! += weight * ions[other]!;
          density[other]! += weight * ions[peak]!;
          neighbours[peak]!++;
          neighbours[other]!++;
        }
      }
    }
  }

  private isDensest(peak: number, least: number): boolean {
    const { starts, position, bin, scan } = this.grid;
    const { density, neighbours } = this;
    const place = position[peak]!;
    const own = density[peak]!;
    const reach = REACH * binWidth(this.widths, bin[peak]!);
    const first = (this.earliest[scan[peak]!]! + scan[peak]!) >> 1;
    const last = (this.latest[scan[peak]!]! + scan[peak]! + 1) >> 1;
    // Its own cell comes first, since that is where a denser peak is most likely.
    for (let turn = 1; turn <= 3; turn++) {
      const cell = (place | 0) - 1 + (turn % 3);
      const end = starts[cell + 1]!;
      for (let other = this.grid.firstFrom(cell, first); other < end && scan[other]! <= last; other++) {
        if (density[other]! < own || (density[other] === own && other >= peak)) continue;
        const near = Math.abs(position[other]! - place) < 1 && Math.abs(bin[other]! - bin[peak]!) < reach;
        if (near && neighbours[other]! + 1 >= least) return false;
      }
    }
    return true;
  }

  /** Lists the peaks of scans `first` to `last` that are within reach of the centre, and returns their number. */
  private gather(first: number, last: number): number {
    const { starts, position, bin, scan } = this.grid;
    const { members, position: centre, bin: centreBin } = this;
    const reach = binWidth(this.widths, centreBin);
    let count = 0;
    for (let cell = (centre | 0) - 1; cell <= (centre | 0) + 1; cell++) {
      const end = starts[cell + 1]!;
      for (let peak = this.grid.firstFrom(cell, first); peak < end && scan[peak]! <= last; peak++) {
        if (Math.abs(position[peak]! - centre) < 1 && Math.abs(bin[peak]! - centreBin) < reach) members[count++] = peak;
      }
    }
    return count;
  }

  /** Moves the centre to the mean of the first `count` members, and returns their ions. */
  private centreOn(count: number): number {
    const { position, bin, ions } = this.grid;
    let total = 0;
    let weights = 0;
    let massMoment = 0;
    let binMoment = 0;
    for (let at = 0; at < count; at++) {
      const peak = this.members[at]!;
      total += ions[peak]!;
      const weight = ions[peak]! < MOST_WEIGHT ? ions[peak]! : MOST_WEIGHT;
      weights += weight;
      massMoment += weight * position[peak]!;
      binMoment += ions[peak]! * bin[peak]!;
    }
    this.position = massMoment / weights;
    this.bin = binMoment / total;
    return total;
  }

  /** Its `mz` is still a position in the band. */
  private ionAt(seed: number): Ion | undefined {
    const { position, bin, scan, ions } = this.grid;
    const { steps, members, taken, raw, trace, gain, step, widths, run, noise } = this;
    if (taken[seed]) return undefined;
    this.position = position[seed]!;
    this.bin = bin[seed]!;
    this.centreOn(this.gather(this.earliest[scan[seed]!]!, this.latest[scan[seed]!]!));
    if (!widths.time) {
      const count = this.claim(this.gather(0, steps.length));
      const sigmas = count && noise.sigmas(this.position, this.bin, 0, count);
      const time = (run.from + run.to) / 2;
      return sigmas < this.minSigmas
        ? undefined
        : { mz: this.position, time, width: Infinity, bin: this.bin, count, sigmas };
    }

    const origin = Math.round(steps[scan[seed]!]!) - HALF_TRACE;
    const gathered = this.gather(countUpTo(steps, origin - 2), countUpTo(steps, origin + TRACE_STEPS) - 1);
    raw.fill(0);
    for (let at = 0; at < gathered; at++) deposit(raw, steps[scan[members[at]!]!]! - origin + 2, ions[members[at]!]!);
    smooth(raw, trace);
    for (let at = 0; at < TRACE_STEPS; at++) trace[at]! *= gain[origin - this.firstStep + at]!;
    const first = Math.max(0, Math.round(run.from / step) - origin);
    const last = Math.min(TRACE_STEPS - 1, Math.round(run.to / step) - origin);
    const peak = first <= last ? findElutionPeak(trace, first, last) : undefined;
    if (!peak || noise.sigmas(this.position, this.bin, scan[seed]!, peak.height, peak.background) < this.minSigmas)
      return undefined;

    const firstScan = countUpTo(steps, origin + peak.from);
    const lastScan = countUpTo(steps, origin + peak.to) - 1;
    const centroids = this.gather(firstScan, lastScan);
    // Four fifths of a peak's ions are within the width that its height counts.
    const sigmas = noise.sigmas(this.position, this.bin, scan[seed]!, peak.height, peak.background, 0.8 * centroids);
    const background = ((lastScan - firstScan + 1) * peak.background * widths.cycle) / widths.time;
    const count = this.claim(centroids) - background;
    if (!(count > 0)) return undefined;
    return {
      mz: this.position,
      time: Math.min(run.to, Math.max(run.from, (origin + peak.apex) * step)),
      width: peak.width * step,
      bin: this.bin,
      count,
      sigmas,
    };
  }

  /** Centres on the members and takes them. Returns their ions, or 0 if they are too few or mostly another ion's. */
  private claim(count: number): number {
    const { ions } = this.grid;
    const { members, taken } = this;
    let others = 0;
    let free = 0;
    for (let at = 0; at < count; at++) {
      const peak = members[at]!;
      if (taken[peak]) others += ions[peak]!;
      else members[free++] = peak;
    }
    if (free < this.minPeaks) return 0;
    const total = this.centreOn(free);
    if (others > total) return 0;
    for (let at = 0; at < free; at++) taken[members[at]!] = 1;
    return total;
  }
}

/** Shares a value between the two steps around `place`. */
function deposit(steps: Float64Array, place: number, value: number): void {
  const step = place | 0;
  steps[step]! += (1 - (place - step)) * value;
  steps[step + 1]! += (place - step) * value;
}

/** The peaks of neighbouring scans. */
interface HeldScans {
  scans: PeakList[];
  times: number[];
}

async function searchScans(
  series: ScanSeries,
  { scans, times }: HeldScans,
  widths: Widths,
  period: Period,
  run: Period,
): Promise<Ion[]> {
  // An ion's densest centroid need not be at its apex.
  const leeway = widths.time ?? Infinity;
  const first = countUpTo(times, period.from - leeway);
  const last = countUpTo(times, period.to + leeway) - 1;
  if (last < first) return [];
  const grid = new PeakGrid(new MassScale(widths), widths.ion);
  const noise = new NoiseMap(widths, times, Math.max(...scans.map(({ bins }) => bins)));
  const search = new IonSearch(grid, noise, widths, times, run);
  const lowest = scans.reduce((least, { mz }) => Math.min(least, mz[0] ?? Infinity), Infinity);
  const highest = scans.reduce((most, { mz }) => Math.max(most, mz.at(-1) ?? 0), 0);
  const [from, to] = [grid.scale.positionOf(Math.max(0, lowest)), grid.scale.positionOf(highest)];
  const band = PeakGrid.CELLS - 2 * BAND_MARGIN;
  const found: Ion[] = [];
  for (let cell = band * Math.floor(from / band); cell <= to; cell += band) {
    grid.fill(scans, cell - BAND_MARGIN);
    search.search(cell - BAND_MARGIN, first, last, found);
    await series.pause?.();
  }
  return found.filter(({ time }) => time >= period.from && time < period.to);
}

/** How many scans the search must hold at once, however many peaks they have. */
export function scansHeld({ time, cycle }: Widths): number {
  return time ? ((2 * MARGIN_WIDTHS + SHORTEST_PERIOD_WIDTHS) * time) / cycle : INFUSION.scans;
}

/** The ions whose apex lies in `period`, in rising m/z. `run` is the time that both energies cover. */
export async function findIons(series: ScanSeries, widths: Widths, period: Period, run: Period): Promise<Ion[]> {
  const width = widths.time ?? Infinity;
  const margin = MARGIN_WIDTHS * width;
  const end = countUpTo(series.times, period.to + margin);
  const stride = widths.time ? 1 : Math.ceil(end / INFUSION.scans);
  const scans: PeakList[] = [];
  const times: number[] = [];
  const found: Ion[][] = [];
  let { from } = period;
  let held = 0;
  for (let scan = countUpTo(series.times, from - margin); scan < end; scan += stride) {
    await series.pause?.();
    const signal = series.read(scan);
    if (!signal) continue;
    scans.push(listPeaks(signal));
    times.push(series.times[scan]!);
    held += scans.at(-1)!.mz.length;
    const to = times.at(-1)! - margin;
    if (held < PEAKS_AT_ONCE || !(to - from >= SHORTEST_PERIOD_WIDTHS * width) || to >= period.to) continue;
    found.push(await searchScans(series, { scans, times }, widths, { from, to }, run));
    from = to;
    for (; times[0]! <= from - margin; times.shift()) held -= scans.shift()!.mz.length;
  }
  found.push(await searchScans(series, { scans, times }, widths, { from, to: period.to }, run));
  return found.flat().sort((a, b) => a.mz - b.mz || a.time - b.time);
}
