/**
 * Pairs each precursor of an MSe run with the fragments that elute and drift with it. A period of the run is searched on its own,
 * from its scans and a margin, so periods may be searched in any order.
 */
import { countUpTo } from '../../numbers.js';
import { type Ion, findIons } from './ions.js';
import { type Envelope, groupIsotopes, separation } from './isotopes.js';
import type { Period, ScanSeries } from './scans.js';
import { type Widths, binWidth, mzWidth } from './widths.js';

/** How far a fragment may lie from its precursor in time and drift together, in standard deviations. */
const MATCH_SIGMAS = 3;
/** However few its ions, a fragment lies within this many of the run's peak widths of its precursor. */
const FURTHEST_WIDTHS = 1;
/** A fragment cannot have more ions than its precursor had. The factor allows for unequal transmission. */
const MAX_YIELD = 2;
/** A precursor is looked for everywhere, and a fragment only beside one, so it must stand further above the noise. */
const PRECURSOR_SIGMAS = 5;
/** In peak widths. The margins, which are read twice, then add a fifth. */
const PERIOD_WIDTHS = 80;

export type PseudoPrecursor = Pick<Envelope, 'mz' | 'charge' | 'time' | 'width' | 'bin' | 'count' | 'total'>;

/** The fragment ions of a period in the order of their times. Precursors share them, so this is far smaller than the spectra. */
export interface Fragments {
  mz: Float32Array;
  time: Float32Array;
  /** With the lead added, so that it is its precursor's. */
  bin: Float32Array;
  count: Float32Array;
  /** The ions that it has more than at low energy, where the ion source may already have made it. */
  gained: Float32Array;
}

export interface Search {
  widths: Widths;
  minFragments: number;
  /** Where only the high-energy scans sweep the quadrupole: the m/z at the centre of each bin, rising. */
  sweep?: number[];
}

export interface PeriodResult {
  /** In the order of their times. */
  precursors: PseudoPrecursor[];
  fragments: Fragments;
  /** The times of the ions that get no spectrum: with no isotope to give a charge, and with too few fragments. */
  leftOut: { noCharge: number[]; fewFragments: number[] };
}

/** The time that both energies cover. */
function sharedTime(low: Pick<ScanSeries, 'times'>, high: Pick<ScanSeries, 'times'>): Period {
  const last = ({ times }: Pick<ScanSeries, 'times'>): number => times[times.length - 1]!;
  return { from: Math.max(low.times[0]!, high.times[0]!), to: Math.min(last(low), last(high)) };
}

/** Cuts the time of the low-energy scans into periods of equal length. An infusion is one. */
export function cutPeriods(times: ArrayLike<number>, { time: width = Infinity }: Widths): Period[] {
  const [start, length] = [times[0]!, times[times.length - 1]! - times[0]!];
  const count = Math.max(1, Math.round(length / (PERIOD_WIDTHS * width)));
  const edge = (at: number): number => (at === 0 ? -Infinity : at === count ? Infinity : start + (at * length) / count);
  return Array.from({ length: count }, (_, at) => ({ from: edge(at), to: edge(at + 1) }));
}

function tabulate(fragments: Envelope[], lowEnergy: Ion[], widths: Widths): Fragments {
  const masses = Float64Array.from(lowEnergy, ({ mz }) => mz);
  const binOf = ({ bin }: Envelope): number => bin + (widths.bins?.lead ?? 0);
  const gainOf = (fragment: Envelope): number => {
    const reach = mzWidth(widths, fragment.mz) / 2;
    let { count } = fragment;
    for (let at = countUpTo(masses, fragment.mz - reach); masses[at]! < fragment.mz + reach; at++) {
      const { time, width, bin, count: before } = lowEnergy[at]!;
      if (Math.abs(time - fragment.time) < width / 2 && Math.abs(bin - binOf(fragment)) < binWidth(widths, bin))
        count -= before;
    }
    return count;
  };
  const inTime = fragments.toSorted((a, b) => a.time - b.time);
  const column = (value: (fragment: Envelope) => number): Float32Array => new Float32Array(inTime.map(value));
  return {
    mz: column(({ mz }) => mz),
    time: column(({ time }) => time),
    bin: column(binOf),
    count: column(({ count }) => count),
    gained: column(gainOf),
  };
}

/** The places of a precursor's fragments in the table. What is left of the precursor itself is among them. */
function match(precursor: PseudoPrecursor, { mz, time, bin, count, gained }: Fragments, widths: Widths): number[] {
  const reach = FURTHEST_WIDTHS * (widths.time ?? Infinity);
  const heaviest = precursor.mz * precursor.charge + 0.5;
  const end = countUpTo(time, precursor.time + reach);
  const places: number[] = [];
  for (let at = countUpTo(time, precursor.time - reach); at < end; at++) {
    if (mz[at]! > heaviest || gained[at]! > MAX_YIELD * precursor.total) continue;
    if (separation(widths, precursor, time[at]!, bin[at]!, count[at]!) <= MATCH_SIGMAS * MATCH_SIGMAS) places.push(at);
  }
  return places;
}

/** The bin, with its fraction, in which the quadrupole's window is centred on `mz`. */
function sweepBin(sweep: number[], mz: number): number {
  const bin = Math.min(sweep.length - 1, Math.max(1, countUpTo(sweep, mz))) - 1;
  return bin + (mz - sweep[bin]!) / (sweep[bin + 1]! - sweep[bin]!);
}

export async function searchPeriod(
  low: ScanSeries,
  high: ScanSeries,
  search: Search,
  period: Period,
): Promise<PeriodResult> {
  const { widths, minFragments, sweep } = search;
  const run = sharedTime(low, high);
  const margin = FURTHEST_WIDTHS * (widths.time ?? 0);
  const wider = { from: period.from - margin, to: period.to + margin };
  const lowWidths = sweep ? { ...widths, bins: undefined } : widths;
  const lowEnergy = await findIons(low, lowWidths, wider, run);
  const envelopes = groupIsotopes(lowEnergy, lowWidths, 'precursors');
  if (sweep) for (const ion of [...lowEnergy, ...envelopes]) ion.bin = sweepBin(sweep, ion.mz);
  const all = tabulate(groupIsotopes(await findIons(high, widths, wider, run), widths, 'fragments'), lowEnergy, widths);

  const precursors: PseudoPrecursor[] = [];
  const leftOut: PeriodResult['leftOut'] = { noCharge: [], fewFragments: [] };
  const used = new Uint8Array(all.mz.length);
  for (const envelope of envelopes.sort((a, b) => a.time - b.time)) {
    const { mz, charge, time, width, bin, count, total, sigmas } = envelope;
    if (time < period.from || time >= period.to || sigmas < PRECURSOR_SIGMAS) continue;
    await low.pause?.();
    const places = charge > 0 ? match(envelope, all, widths) : [];
    const fragments = places.filter((at) => Math.abs(all.mz[at]! - mz) > mzWidth(widths, mz));
    if (fragments.length < minFragments) {
      leftOut[charge > 0 ? 'fewFragments' : 'noCharge'].push(time);
      continue;
    }
    for (const at of places) used[at] = 1;
    precursors.push({ mz, charge, time, width, bin, count, total });
  }
  const kept = (name: keyof Fragments): Float32Array => all[name].filter((_, at) => used[at]);
  const fragments = {
    mz: kept('mz'),
    time: kept('time'),
    bin: kept('bin'),
    count: kept('count'),
    gained: kept('gained'),
  };
  return { precursors, fragments, leftOut };
}

/** Each intensity is the area of the fragment's first isotope over its elution, less its background. */
export function spectrumOf(
  precursor: PseudoPrecursor,
  fragments: Fragments,
  widths: Widths,
): { mz: Float64Array; intensity: Float32Array } {
  const places = match(precursor, fragments, widths).sort((a, b) => fragments.mz[a]! - fragments.mz[b]!);
  const spectrum = { mz: new Float64Array(places.length), intensity: new Float32Array(places.length) };
  for (const [point, at] of places.entries()) {
    spectrum.mz[point] = fragments.mz[at]!;
    spectrum.intensity[point] = fragments.count[at]! * widths.ion;
  }
  return spectrum;
}
