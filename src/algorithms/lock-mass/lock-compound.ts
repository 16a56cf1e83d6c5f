/** The usual lock compounds: by the names that methods give them, and by their spectra. */
import type { Signal } from '../../model/signal.js';
import type { Polarity } from '../../model/spectrum.js';
import { median } from '../../numbers.js';
import { intensityNear, strongestNear } from '../peaks/search.js';

/** How far from its true m/z a lock peak is looked for. */
export const DEFAULT_WINDOW_PPM = 200;
/** From a peptide's first isotope to its second, where nitrogen-15 lies a little below carbon-13. */
export const ISOTOPE_STEP = 1.003;
const PHOSPHORUS_MASS = 30.97376163;
const ELECTRON_MASS = 0.00054858;

/** Monoisotopic m/z, and the next two isotopes as shares of that peak. */
interface LockIon extends Record<Polarity, number> {
  compound: string;
  pattern?: RegExp;
  charge: number;
  isotopes: [number, number];
  /** Worked out from their formulas. Those that are usually strongest come first. */
  fragments?: Partial<Record<Polarity, number[]>>;
}

const IONS: LockIon[] = [
  {
    compound: 'leucine enkephalin',
    pattern: /leu(cine)?[\W_]*enk|(?<![a-z])(lenk|le)(?![a-z])/i,
    positive: 556.2766,
    negative: 554.262,
    charge: 1,
    isotopes: [0.33, 0.066],
    fragments: {
      positive: [397.187, 278.1135, 425.1819, 120.0808, 221.0921, 279.1703, 136.0757],
      negative: [236.1041, 219.0775, 130.0874, 179.0826, 293.1507],
    },
  },
  {
    compound: 'Glu-fibrinopeptide B',
    pattern: /(?<![a-z])gfp|glu1?[\W_]*fib|(?<![a-z])gfb/i,
    positive: 785.8421,
    negative: 783.8275,
    charge: 2,
    isotopes: [0.79, 0.36],
    fragments: { positive: [684.3464, 813.389, 480.2565, 333.1881, 942.4316, 1056.4745, 1285.5444] },
  },
  // As MALDI gives it.
  { compound: 'Glu-fibrinopeptide B', positive: 1570.6768, negative: 1568.6623, charge: 1, isotopes: [0.79, 0.36] },
];

/** How far peaks of one scan may disagree in their error. A saturated one is up to 20 ppm off. */
const AGREEMENT_PPM = 35;
/** An isotope may be weak by noise, and strong beside a saturated peak. */
const ISOTOPE_RANGE = { least: 0.55, most: 2 };
/** Of the base peak: more than this, where the compound has no peak, speaks for another compound. */
const FOREIGN_SHARE = 0.1;
const MIN_RUNG_SHARE = 0.02;
const MIN_OTHER_RUNGS = 3;
const RUNGS_EACH_SIDE = 6;
/** Scans with less than this share of the usual base peak have missed the compound, and have no say. */
const WEAK_SHARE = 0.1;
const MIN_SHARE_AGREEING = 2 / 3;
/** So many fragments, each with this share of the base peak and all with one error, show their compound. */
const FRAGMENTS = { count: 3, share: 0.05 };

export interface RecognisedIon {
  compound: string;
  mz: number;
}

export function referenceMzOf(compound: string, polarity: Polarity): number | undefined {
  // A lock on one of the compound's fragments has another mass.
  return /frag|ms\/?ms/i.test(compound) ? undefined : IONS.find(({ pattern }) => pattern?.test(compound))?.[polarity];
}

/** The usual lock ion within `ppm` of an m/z, if there is one. */
export function lockIonNear(mz: number, polarity: Polarity, ppm: number): RecognisedIon | undefined {
  const ion = IONS.find((each) => Math.abs(mz / each[polarity] - 1) <= ppm * 1e-6);
  return ion && { compound: ion.compound, mz: ion[polarity] };
}

function clusterMz(atoms: number, polarity: Polarity): number {
  return atoms * PHOSPHORUS_MASS + (polarity === 'positive' ? -ELECTRON_MASS : ELECTRON_MASS);
}

/** The number of atoms of the odd phosphorus cluster within `ppm` of an m/z, if there is one. */
export function phosphorusAtoms(mz: number, polarity: Polarity, ppm: number): number | undefined {
  const atoms = Math.round(mz / PHOSPHORUS_MASS);
  return atoms % 2 === 1 && Math.abs(mz / clusterMz(atoms, polarity) - 1) <= ppm * 1e-6 ? atoms : undefined;
}

/** Gives the peak at some distance from `peak` as a share of it. */
function sharesBeside(peaks: Signal, peak: number, reference: number): (distance: number) => number {
  const error = peaks.mz[peak]! / reference;
  return (distance) =>
    intensityNear(peaks, (reference + distance) * error, AGREEMENT_PPM * 1e-6 * (reference + distance)) /
    peaks.intensity[peak]!;
}

function showsPeptide(peaks: Signal, base: number, reference: number, { charge, isotopes }: LockIon): boolean {
  const step = ISOTOPE_STEP / charge;
  const first = strongestNear(peaks, reference, DEFAULT_WINDOW_PPM * 1e-6 * reference);
  if (first === undefined) return false;
  const shareAt = sharesBeside(peaks, first, reference);
  const [second, third] = [shareAt(step) / isotopes[0], shareAt(2 * step) / isotopes[1]];
  return (
    // The base peak is the first isotope, or by noise the second.
    Math.max(1, shareAt(step)) >= peaks.intensity[base]! / peaks.intensity[first]! &&
    second >= ISOTOPE_RANGE.least &&
    second <= ISOTOPE_RANGE.most &&
    (third >= ISOTOPE_RANGE.least || isotopes[1] < FOREIGN_SHARE) &&
    shareAt(2 * step) < shareAt(step) &&
    [-step, step / 2, step / 3].every((distance) => shareAt(distance) < FOREIGN_SHARE)
  );
}

/** Phosphorus has one isotope, and its clusters form a ladder. */
function phosphorusMz(peaks: Signal, base: number, polarity: Polarity): number | undefined {
  const atoms = phosphorusAtoms(peaks.mz[base]!, polarity, DEFAULT_WINDOW_PPM);
  if (atoms === undefined) return undefined;
  const shareAt = sharesBeside(peaks, base, clusterMz(atoms, polarity));
  let rungs = 0;
  for (let rung = -RUNGS_EACH_SIDE; rung <= RUNGS_EACH_SIDE; rung++) {
    if (rung !== 0 && shareAt(2 * rung * PHOSPHORUS_MASS) >= MIN_RUNG_SHARE) rungs++;
  }
  return rungs >= MIN_OTHER_RUNGS && shareAt(ISOTOPE_STEP) < FOREIGN_SHARE
    ? Number(clusterMz(atoms, polarity).toFixed(5))
    : undefined;
}

/** Of a compound whose fragments are there: its intact ion if that is left, or else the first of them. */
function fragmentedIon(peaks: Signal, base: number, polarity: Polarity): RecognisedIon | undefined {
  for (const { compound, fragments, [polarity]: intact } of IONS) {
    const seen = [intact, ...(fragments?.[polarity] ?? [])].flatMap((mz) => {
      const peak = strongestNear(peaks, mz, DEFAULT_WINDOW_PPM * 1e-6 * mz);
      const clear = peak !== undefined && peaks.intensity[peak]! >= FRAGMENTS.share * peaks.intensity[base]!;
      return clear ? { mz, ppm: (peaks.mz[peak]! / mz - 1) * 1e6 } : [];
    });
    const error = median(seen.map(({ ppm }) => ppm));
    const agreeing = seen.filter(({ ppm }) => Math.abs(ppm - error) <= AGREEMENT_PPM);
    if (agreeing.filter(({ mz }) => mz !== intact).length >= FRAGMENTS.count) return { compound, mz: agreeing[0]!.mz };
  }
  return undefined;
}

export interface ScanVerdict {
  /** Its intensity. */
  basePeak: number;
  basePeakMz?: number;
  ion?: RecognisedIon;
  /** Where no compound gives the base peak whole. */
  fragmented?: RecognisedIon;
}

/** What the peaks of one lock scan show. */
export function judgeLockScan(peaks: Signal, polarity: Polarity): ScanVerdict {
  const base = strongestNear(peaks, 0, Infinity);
  if (base === undefined) return { basePeak: 0 };
  const peptide = IONS.find((ion) => showsPeptide(peaks, base, ion[polarity], ion));
  const mz = peptide?.[polarity] ?? phosphorusMz(peaks, base, polarity);
  const ion = mz === undefined ? undefined : { compound: peptide?.compound ?? 'red phosphorus', mz };
  const fragmented = ion ? undefined : fragmentedIon(peaks, base, polarity);
  return { basePeak: peaks.intensity[base]!, basePeakMz: peaks.mz[base], ion, fragmented };
}

/** The compound that most scans show and none contradicts, with the ion that is most often its base peak. */
export function recogniseLockIon(verdicts: ScanVerdict[]): RecognisedIon | undefined {
  const ions = verdicts.flatMap(({ ion }) => ion ?? []);
  if (new Set(ions.map(({ compound }) => compound)).size !== 1) return undefined;
  const usual = median(verdicts.filter(({ ion }) => ion).map(({ basePeak }) => basePeak));
  const voters = verdicts.filter(({ basePeak }) => basePeak >= WEAK_SHARE * usual);
  if (ions.length < MIN_SHARE_AGREEING * voters.length) return undefined;
  const votes = ({ mz }: RecognisedIon): number => ions.filter((ion) => ion.mz === mz).length;
  return ions.reduce((a, b) => (votes(b) > votes(a) ? b : a));
}
