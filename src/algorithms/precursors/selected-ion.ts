/** Finds a DDA precursor among the peaks of its survey scan. */
import type { Signal } from '../../model/signal.js';
import { sumOf } from '../../numbers.js';
import { intensityNear, strongestNear } from '../peaks/search.js';
import { firstIsotopeIn, haveSamePattern, ladderSteps } from './monoisotopic.js';

/** The set mass is close to its peak, so a near one is taken before a stronger one further off. */
const SEARCH_WINDOWS = [0.1, 0.25];
const ISOTOPE_SPACING = 1.00335;
const MAX_CHARGE = 8;
/** A single stray ion near the set mass is no evidence of the precursor. */
const MIN_INTENSITY = 3;
/** Below this, isotopes cannot be told from stray ions. */
const MIN_INTENSITY_FOR_CHARGE = 10;
/** Where the size of an ion is not known, the selected peak is taken to have at least this many. */
const ASSUMED_IONS = 50;
/** A neighbouring scan in which the selected peak has less than this share adds more noise than signal. */
const MIN_NEIGHBOUR_SHARE = 0.2;

export interface SelectedIon {
  selectedMz: number;
  intensity: number;
  charge?: number;
}

const toleranceAt = (mz: number, charge: number): number => Math.min(Math.max(0.012, 40e-6 * mz), 0.15 / charge);

/** The intensities of the unbroken isotope series on one side of a peak. A series that has fallen does not rise again. */
function isotopesBeside(peaks: Signal, peak: number, charge: number, direction: 1 | -1): number[] {
  const start = peaks.mz[peak]!;
  const own = peaks.intensity[peak]!;
  const tolerance = toleranceAt(start, charge);
  const series: number[] = [];
  for (let previous = own, fallen = false; series.length < 6;) {
    const intensity = intensityNear(
      peaks,
      start + (direction * (series.length + 1) * ISOTOPE_SPACING) / charge,
      tolerance,
    );
    // Only a small singly charged ion can have a faint first isotope.
    const least = series.length > 0 || (charge === 1 && direction === 1) ? 0.03 : 0.15;
    if (intensity < least * own || intensity > (fallen ? 1.3 : 5) * previous) break;
    fallen ||= intensity < 0.7 * previous;
    series.push((previous = intensity));
  }
  return series;
}

function chargeOf(peaks: Signal, peak: number): number | undefined {
  const seriesFor = (charge: number): number[] => [
    ...isotopesBeside(peaks, peak, charge, 1),
    ...isotopesBeside(peaks, peak, charge, -1),
  ];
  let best: number | undefined;
  let bestTotal = 0;
  for (let charge = 1; charge <= MAX_CHARGE; charge++) {
    const series = seriesFor(charge);
    const total = sumOf(series);
    if (series.length >= (charge > 2 ? 2 : 1) && total > bestTotal) [best, bestTotal] = [charge, total];
  }
  // Peaks halfway between the isotopes may be those of twice the charge, made uneven by noise.
  return best !== undefined && seriesFor(2 * best).length === 0 ? best : undefined;
}

export function findSelectedIon(peaks: Signal, setMass: number): SelectedIon | undefined {
  const peak = SEARCH_WINDOWS.map((window) => strongestNear(peaks, setMass, window)).find(
    (found) => found !== undefined && peaks.intensity[found]! >= MIN_INTENSITY,
  );
  if (peak === undefined) return undefined;
  const intensity = peaks.intensity[peak]!;
  return {
    selectedMz: peaks.mz[peak]!,
    intensity,
    charge: intensity >= MIN_INTENSITY_FOR_CHARGE ? chargeOf(peaks, peak) : undefined,
  };
}

/** The charge of the peak at `mz`, if all the scans that show one agree. */
function agreedCharge(scans: Signal[], mz: number): number | undefined {
  const ions = scans.flatMap((scan) => findSelectedIon(scan, mz) ?? []);
  const same = ions.filter(({ selectedMz }) => Math.abs(selectedMz - mz) <= toleranceAt(mz, 1));
  const charges = new Set(same.flatMap(({ charge }) => charge ?? []));
  return charges.size === 1 ? [...charges][0] : undefined;
}

/**
 * The ion's first isotope, or the ion itself when in doubt. `neighbours` are the survey scans around that of `peaks`:
 * those that show the same isotope pattern add their ions to it. `ionSize` is the intensity of one ion, if that is known.
 */
export function toMonoisotopic(
  peaks: Signal,
  ion: SelectedIon,
  neighbours: Signal[] = [],
  ionSize?: number,
): SelectedIon {
  const { selectedMz, intensity } = ion;
  const showing = neighbours.filter(
    (scan) =>
      intensityNear(scan, selectedMz, toleranceAt(selectedMz, ion.charge ?? 1)) >= MIN_NEIGHBOUR_SHARE * intensity,
  );
  const charge = ion.charge ?? agreedCharge(showing, selectedMz);
  if (charge === undefined) return ion;
  const mass = selectedMz * charge;
  const steps = ladderSteps(mass);
  if (steps.length === 0) return ion;
  const selected = steps.indexOf(0);
  const tolerance = toleranceAt(selectedMz, charge);
  const ladderIn = (scan: Signal): { mz: number[]; intensity: number[] } => {
    const found = steps.map((step) => strongestNear(scan, selectedMz + (step * ISOTOPE_SPACING) / charge, tolerance));
    return {
      mz: found.map((peak) => (peak === undefined ? 0 : scan.mz[peak]!)),
      intensity: found.map((peak) => (peak === undefined ? 0 : scan.intensity[peak]!)),
    };
  };
  const faintest = peaks.intensity.reduce((least, value) => (value > 0 && value < least ? value : least), intensity);
  const oneIon = ionSize ?? Math.min(faintest, intensity / ASSUMED_IONS);
  const own = ladderIn(peaks);
  const alike = showing.map(ladderIn).filter((other) => haveSamePattern(own.intensity, other.intensity, oneIon));
  if (ion.charge === undefined && alike.length === 0) return ion;
  const ladders = [own, ...alike];
  const seen = steps.map((_, at) => ladders.reduce((sum, ladder) => sum + ladder.intensity[at]!, 0));
  const first = firstIsotopeIn({ mass, seen, selected, ion: oneIon, faintest });
  if (first === selected) return ion;
  const moment = ladders.reduce((sum, ladder) => sum + ladder.intensity[first]! * ladder.mz[first]!, 0);
  // A faint first isotope may be missing from the ion's own scan.
  const itsIntensity = own.intensity[first] || Math.fround((intensity * seen[first]!) / seen[selected]!);
  return { selectedMz: Math.fround(moment / seen[first]!), intensity: itsIntensity, charge };
}
