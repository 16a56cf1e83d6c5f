/** Measures a run's peak widths on the strongest ions of a few of its scans. */
import type { Signal } from '../../model/signal.js';
import { MEDIAN_SQUARED_DEVIATE, WIDTH_SIGMAS, countUpTo, median } from '../../numbers.js';
import { BACKGROUND_QUANTILE, BACKGROUND_WIDTHS, MIN_RISE, crossing } from './elution.js';
import { REACH } from './peak-grid.js';
import { type PeakList, type ScanSeries, listPeaks } from './scans.js';
import { type Widths, binWidth, mzWidth } from './widths.js';

/** A run is sampled in the first number of parts, and in the second if that shows too few elution peaks. */
const PARTS = [6, 24];
const SCANS_IN_PART = 10;
const IONS_IN_SAMPLE = 150;
/** Fewer ions give no width. */
const MIN_IONS = 10;
/** The median of a sample's strongest elution peaks counts, so that no one compound or crowded moment decides. */
const PEAKS_IN_SAMPLE = 15;
const ENOUGH_PEAKS = 10;
const FEWEST_PEAKS = 2;
/** An ion is followed for at most this many minutes to each side. */
const FOLLOWED_MINUTES = 2;
/** Scans cannot show a narrower peak. */
const NARROWEST_CYCLES = 2;
/** The widths that stored centroids may be given, as shares of the m/z. Saturation moves a centroid by a third of the least. */
const CENTROID_WIDTH = { from: 20e-6, to: 150e-6 };
/** Below about this m/z, a TOF's detector broadens a peak more than its flight tube does. */
const PULSE_MZ = 400;
const SPREAD_SCANS = 12;
/** Fragments are looked for this many drift widths from their precursor. */
const LEAD_WIDTHS = 2;

/** What the run states, or the peak picker has measured. */
export interface Known {
  /** Absent for stored centroids. */
  peaks?: Pick<Widths, 'ion' | 'mz'>;
  /** The width of an elution peak, if the user gives it. */
  time?: number;
  /** The bins that pass before bin 0 of a drift separation, or the bins for which SONAR's quadrupole passes an ion. */
  bins?: { delay: number } | { passing: number };
}

type Resolution = Pick<Widths, 'ion' | 'mz'>;

/** A strong ion of a sampled scan. */
interface Probe {
  mz: number;
  intensity: number;
  bin: number;
  /** Along drift. */
  width: number;
}

function quantile(values: ArrayLike<number>, share: number): number {
  return Float64Array.from(values).sort()[Math.floor(share * (values.length - 1))]!;
}

/** In each part of the run, the scan whose total stands highest above those of the half minute on both sides. */
function sampleScans(times: ArrayLike<number>, totals: ArrayLike<number>, most: number): number[] {
  const parts = Math.min(most, Math.ceil(times.length / SCANS_IN_PART));
  const best = Array.from({ length: parts }, () => ({ scan: 0, rise: -Infinity }));
  const totalAt = (time: number): number => totals[Math.max(0, countUpTo(times, time) - 1)]!;
  for (let scan = 0; scan < times.length; scan++) {
    const around = [-0.5, -0.25, 0.25, 0.5].map((minutes) => totalAt(times[scan]! + minutes));
    const rise = totals[scan]! - median(around);
    const part = Math.floor((scan * parts) / times.length);
    if (rise > best[part]!.rise) best[part] = { scan, rise };
  }
  return best.map(({ scan }) => scan);
}

/**
 * Stored centroids do not show their width. Those that the next scan lacks are taken for single ions, and the width follows from how
 * the strong ones scatter.
 */
function resolutionOfCentroids(series: ScanSeries, samples: number[]): Resolution {
  const peaksOf = (scan: number): PeakList | undefined => {
    const signal = scan < series.times.length ? series.read(scan) : undefined;
    return signal && listPeaks(signal);
  };
  const fleeting: number[] = [];
  const scatter: number[] = [];
  let faintest = Infinity;
  const spread = Array.from({ length: SPREAD_SCANS }, (_, at) => Math.floor((at * series.times.length) / SPREAD_SCANS));
  for (const scan of [...samples, ...spread]) {
    const [own, next] = [peaksOf(scan), peaksOf(scan + 1)];
    if (!own || !next) continue;
    const strong = quantile(own.intensity, Math.max(0, 1 - IONS_IN_SAMPLE / own.mz.length));
    for (const [peak, mz] of own.mz.entries()) {
      const intensity = own.intensity[peak]!;
      const above = countUpTo(next.mz, mz);
      const other = mz - (next.mz[above - 1] ?? 0) < (next.mz[above] ?? Infinity) - mz ? above - 1 : above;
      const shift = (next.mz[other]! - mz) / Math.sqrt(mz * (mz + PULSE_MZ));
      faintest = Math.min(faintest, intensity);
      if (!(Math.abs(shift) < CENTROID_WIDTH.to / 2)) fleeting.push(intensity);
      else if (intensity >= strong) scatter.push((shift * shift) / (1 / intensity + 1 / next.intensity[other]!));
    }
  }
  const ion = fleeting.length > 0 ? median(fleeting) : faintest < Infinity ? faintest : 1;
  const measured = scatter.length > 0 ? WIDTH_SIGMAS * Math.sqrt(median(scatter) / MEDIAN_SQUARED_DEVIATE / ion) : 0;
  const share = Math.min(CENTROID_WIDTH.to, Math.max(CENTROID_WIDTH.from, measured));
  return { ion, mz: { share, pulse: share * share * PULSE_MZ } };
}

/** The intensity within reach of an m/z in one bin. */
function intensityAt({ mz, intensity, starts }: Signal, bin: number, centre: number, reach: number): number {
  let total = 0;
  const first = starts[bin]! + countUpTo(mz.subarray(starts[bin], starts[bin + 1]), centre - reach);
  for (let at = first; at < starts[bin + 1]! && mz[at]! < centre + reach; at++) total += intensity[at]!;
  return total;
}

/** From the strongest down. */
function probesOf(signal: Signal | undefined, resolution: Resolution): Probe[] {
  if (!signal) return [];
  const peaks = listPeaks(signal);
  const least = MIN_IONS * resolution.ion;
  const strong = Array.from(peaks.intensity.keys()).filter((peak) => peaks.intensity[peak]! >= least);
  strong.sort((a, b) => peaks.intensity[b]! - peaks.intensity[a]!);
  return strong.slice(0, IONS_IN_SAMPLE).map((peak) => {
    const probe = { mz: peaks.mz[peak]!, intensity: peaks.intensity[peak]!, bin: peaks.bin?.[peak] ?? 0, width: 0 };
    if (!peaks.bin) return probe;
    const reach = REACH * mzWidth(resolution, probe.mz);
    const last = signal.starts.length - 2;
    const mobilogram = Array.from({ length: last + 1 }, (_, bin) => intensityAt(signal, bin, probe.mz, reach));
    let top = Math.round(probe.bin);
    while (mobilogram[top + 1]! > mobilogram[top]!) top++;
    while (mobilogram[top - 1]! > mobilogram[top]!) top--;
    const half = mobilogram[top]! / 2;
    if (half > 0) probe.width = crossing(mobilogram, top, last, half) - crossing(mobilogram, top, 0, half);
    return probe;
  });
}

/** The width of the peak that `centre` lies on, if the chromatogram shows all of it and its background. */
function elutionWidth(times: number[], trace: number[], centre: number): number | undefined {
  let top = centre;
  for (const direction of [-1, 1]) {
    for (let at = centre; trace[at]! > trace[top]! / 2; at += direction) if (trace[at]! > trace[top]!) top = at;
  }
  const height = trace[top]!;
  const [from, to] = [0, trace.length - 1].map((end) => crossing(trace, top, end, height / 2)) as [number, number];
  // A spike in one scan is no elution peak.
  if (from === 0 || to === trace.length - 1 || !(Math.max(trace[top - 1]!, trace[top + 1]!) > height / 10))
    return undefined;
  const timeAt = (place: number): number => {
    const at = Math.floor(place);
    return times[at]! + (place - at) * (times[at + 1]! - times[at]!);
  };
  const width = timeAt(to) - timeAt(from);
  const around = trace.filter((_, at) => Math.abs(times[at]! - times[top]!) <= BACKGROUND_WIDTHS * width);
  // Noise in a steady ion can pass for a narrow peak, so this asks for twice the usual rise.
  return 2 * MIN_RISE * quantile(around, BACKGROUND_QUANTILE) < height ? width : undefined;
}

/** Follows the probes outward from their scan, until the peaks among them are whole. */
async function elutionWidths(
  series: ScanSeries,
  centre: number,
  probes: Probe[],
  resolution: Resolution,
): Promise<number[]> {
  const times: number[] = [];
  const traces = probes.map((): number[] => []);
  const add = async (scan: number, side: 'push' | 'unshift'): Promise<void> => {
    await series.pause?.();
    const signal = series.read(scan);
    if (!signal) return;
    times[side](series.times[scan]!);
    for (const [at, { mz, bin, width }] of probes.entries()) {
      const last = Math.min(signal.starts.length - 2, Math.round(bin + width));
      let total = 0;
      for (let each = Math.max(0, Math.round(bin - width)); each <= last; each++)
        total += intensityAt(signal, each, mz, REACH * mzWidth(resolution, mz));
      traces[at]![side](total);
    }
  };
  const time = series.times[centre]!;
  let widths: number[] = [];
  for (let minutes = FOLLOWED_MINUTES / 32, before = centre - 1, after = centre; probes.length > 0; minutes *= 2) {
    for (; series.times[before]! >= time - minutes; before--) await add(before, 'unshift');
    for (; series.times[after]! <= time + minutes; after++) await add(after, 'push');
    widths = traces.flatMap((trace) => elutionWidth(times, trace, times.indexOf(time)) ?? []).slice(0, PEAKS_IN_SAMPLE);
    if (minutes >= FOLLOWED_MINUTES || (widths.length >= FEWEST_PEAKS && minutes > 2 * median(widths))) break;
  }
  return widths;
}

/** The commonest distance in drift between the strong ions of a low-energy scan and those of the next high-energy scan. */
function measureLead(pairs: [Probe[], Probe[]][], widths: Pick<Widths, 'bins'>): number {
  const votes: { lead: number; reach: number; weight: number }[] = [];
  for (const [precursors, fragments] of pairs) {
    for (const precursor of precursors) {
      const width = binWidth(widths, precursor.bin);
      for (const fragment of fragments) {
        const lead = precursor.bin - fragment.bin;
        if (Math.abs(lead) > LEAD_WIDTHS * width || fragment.intensity > precursor.intensity) continue;
        votes.push({ lead, reach: width / 4, weight: Math.sqrt(precursor.intensity * fragment.intensity) });
      }
    }
  }
  const support = new Map<number, number>();
  for (const { lead, reach, weight } of votes) {
    for (let tenths = Math.ceil(10 * (lead - reach)); tenths < 10 * (lead + reach); tenths++) {
      const distance = (tenths / 10 - lead) / reach;
      support.set(tenths, (support.get(tenths) ?? 0) + weight * (1 - distance * distance));
    }
  }
  return [...support].reduce((best, each) => (each[1] > best[1] ? each : best), [0, 0])[0] / 10;
}

/** `totals` are the total ion currents of the low-energy scans. A run that shows no elution peaks gets no width in time. */
export async function measureWidths(
  low: ScanSeries,
  high: ScanSeries,
  totals: ArrayLike<number>,
  known: Known,
): Promise<Widths> {
  const { times } = low;
  const cycle = median(Array.from({ length: times.length - 1 }, (_, at) => times[at + 1]! - times[at]!));
  const resolution = known.peaks ?? resolutionOfCentroids(low, sampleScans(times, totals, PARTS[0]!));
  const samples = new Map<number, { probes: Probe[]; widths: number[] }>();
  const elution = (): number[] => [...samples.values()].flatMap(({ widths }) => widths);
  for (const parts of PARTS) {
    for (const scan of elution().length < ENOUGH_PEAKS ? sampleScans(times, totals, parts) : []) {
      if (samples.has(scan)) continue;
      const probes = probesOf(low.read(scan), resolution);
      samples.set(scan, { probes, widths: known.time ? [] : await elutionWidths(low, scan, probes, resolution) });
    }
  }
  const widths: Widths = { ...resolution, cycle };
  const time = known.time ?? (elution().length >= FEWEST_PEAKS ? median(elution()) : undefined);
  if (time) widths.time = Math.max(NARROWEST_CYCLES * cycle, time);
  if (!known.bins) return widths;
  if ('passing' in known.bins) {
    // A flat top has the variance of a Gaussian that is 0.68 times as wide.
    return { ...widths, bins: { constant: 0.68 * known.bins.passing, share: 0, lead: 0 } };
  }

  // A drift cell's resolving power is about the same for all ions.
  const { delay } = known.bins;
  const strongest = [...samples.values()].flatMap(({ probes }) => probes.slice(0, PEAKS_IN_SAMPLE));
  const shares = strongest
    .filter(({ width, bin }) => width > 0 && bin > 0)
    .map(({ width, bin }) => width / (bin + delay));
  const share = shares.length > 0 ? median(shares) : 0;
  const bins = { constant: share * delay, share, lead: 0 };
  const pairs = [...samples].map(([scan, { probes }]): [Probe[], Probe[]] => {
    const next = Math.min(high.times.length - 1, countUpTo(high.times, times[scan]!));
    return [probes, probesOf(high.read(next), resolution)];
  });
  return { ...widths, bins: { ...bins, lead: measureLead(pairs, { bins }) } };
}
