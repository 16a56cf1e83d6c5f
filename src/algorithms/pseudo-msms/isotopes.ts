/** Groups ions that elute and drift together into isotope envelopes, and sets aside what a detector adds to a strong ion. */
import { WIDTH_SIGMAS, countUpTo } from '../../numbers.js';
import type { Ion } from './ions.js';
import { type Widths, binWidth, mzWidth } from './widths.js';

/** An ion at its first isotope. */
export interface Envelope extends Ion {
  /** 0 where no isotope shows it. */
  charge: number;
  /** The ions of all its isotopes, on which its time and bin rest. */
  total: number;
}

const MAX_CHARGE = 8;
/** What a neutron adds in carbon, and two of them in chlorine, bromine or sulphur. */
const CARBON_STEP = 1.00335;
const HALOGEN_STEP = 1.9975;
/** With nitrogen, sulphur or silicon a neutron adds up to this much less. */
const LIGHTER_STEP = 0.003;
/** The second isotope of an average peptide is this share of the first for each dalton. */
const HEAVY_PER_DALTON = 1 / 1840;
/** Other compounds depart from that by up to this factor. */
const COMPOSITION_FACTOR = 2.75;
/**
 * A precursor of this many ions may saturate the detector. Its next isotope can then be as high as itself, and lie this many times
 * further from its place than usual.
 */
const SATURATION = { ions: 5000, mzError: 3 };
/** Three bromines make the third isotope this many times the first. Heavier ions are taken to have no halogens. */
const HALOGENS = { ratio: 3.2, heaviest: 1500 };
/** What counting more ions does not improve, in widths. Saturation moves a centroid and flattens an elution peak. */
const LEAST_ERROR = { mz: 0.07, time: 0.05, bin: 0.12 };
/** An apex comes from the upper half of a peak, and so scatters more than a mean of all its ions would. */
const APEX_SCATTER = 1.2;
/** How far an isotope may lie from its place in m/z, and in time and drift, where another ion often pulls at it. */
const MZ_SIGMAS = 3;
const COMPANION_SIGMAS = 4.5;
/** From this charge on there are so many places for one isotope that noise fills them, so two are needed. */
const HIGH_CHARGE = 4;

/**
 * A detector rings after a strong ion, for a stretch of flight time that is given here as a difference in √(m/z). The echoes
 * have up to `share` of the ion at first, and fade in proportion to their distance from there on.
 */
const RINGING = { share: 0.125, fadesFrom: 0.012, before: 0.006 };

/**
 * How far echoes are looked for, and after how many ions; and from how many ions saturation is allowed for. Real fragments often lie
 * within a dalton or less of each other, so less is explained away among them.
 */
const KINDS = {
  precursors: { ringsFor: 0.12, ringsFrom: 0, saturatesFrom: SATURATION.ions },
  fragments: { ringsFor: 0.018, ringsFrom: 1000, saturatesFrom: Infinity },
};
type Kind = keyof typeof KINDS;

const square = (value: number): number => value * value;

/** In widths squared, of the difference between two centres that rest on `one` and `other` ions. */
const variance = (least: number, one: number, other: number, scatter = 1): number =>
  square(least) + square(scatter / WIDTH_SIGMAS) * (1 / one + 1 / other);

/** The χ² of two ions' distance in time and drift, if they are one compound. */
export function separation(
  widths: Widths,
  own: Pick<Envelope, 'time' | 'width' | 'bin' | 'total'>,
  time: number,
  bin: number,
  count: number,
): number {
  const inTime = square((time - own.time) / own.width) / variance(LEAST_ERROR.time, own.total, count, APEX_SCATTER);
  const inDrift = square((bin - own.bin) / binWidth(widths, own.bin)) / variance(LEAST_ERROR.bin, own.total, count);
  return inTime + inDrift;
}

class EnvelopeSearch {
  private readonly mz: Float64Array;
  private readonly taken: Uint8Array;

  constructor(
    private readonly ions: Ion[],
    private readonly widths: Widths,
    private readonly kind: (typeof KINDS)[Kind],
  ) {
    this.mz = Float64Array.from(ions, ({ mz }) => mz);
    this.taken = new Uint8Array(ions.length);
  }

  /** From the lightest ion up, so that each is claimed as an isotope before it could start an envelope. */
  group(): Envelope[] {
    const { ions, taken } = this;
    const echoes = this.findEchoes();
    const envelopes: Envelope[] = [];
    for (const [at, first] of ions.entries()) {
      if (taken[at] || echoes[at]) continue;
      const { mz, time, width, bin, count, sigmas } = first;
      const envelope = { mz, time, width, bin, count, sigmas, charge: 0, total: count };
      const near = this.companions(at, envelope);
      let best: number[] = [];
      let most = 0;
      for (let charge = 1; charge <= MAX_CHARGE && near.length > 0; charge++) {
        const series = this.isotopesOf(first, charge, near);
        const total = series.reduce((sum, isotope) => sum + ions[isotope]!.count, 0);
        if (total > most && (charge < HIGH_CHARGE || series.length > 1))
          [best, most, envelope.charge] = [series, total, charge];
      }
      for (const isotope of best) {
        taken[isotope] = 1;
        const other = ions[isotope]!;
        const share = other.count / (envelope.total += other.count);
        envelope.time += share * (other.time - envelope.time);
        envelope.bin += share * (other.bin - envelope.bin);
      }
      envelopes.push(envelope);
    }
    return envelopes;
  }

  private findEchoes(): Uint8Array {
    const { ions, widths, mz, kind } = this;
    const echoes = new Uint8Array(ions.length);
    const weakest = ions.reduce((least, { count }) => Math.min(least, count), Infinity);
    for (const strong of ions) {
      const most = RINGING.share * strong.count;
      if (most < weakest || strong.count < kind.ringsFrom) continue;
      const root = Math.sqrt(strong.mz);
      const end = countUpTo(mz, square(root + Math.min(kind.ringsFor, (RINGING.fadesFrom * most) / weakest)));
      for (let at = countUpTo(mz, square(root - RINGING.before)); at < end; at++) {
        const ion = ions[at]!;
        if (Math.abs(ion.time - strong.time) > strong.width / 2) continue;
        if (Math.abs(ion.bin - strong.bin) > binWidth(widths, strong.bin)) continue;
        if (ion.count * Math.max(1, (Math.sqrt(ion.mz) - root) / RINGING.fadesFrom) < most) echoes[at] = 1;
      }
    }
    return echoes;
  }

  /** The free ions that could be its isotopes. They end where none follows within two daltons. */
  private companions(first: number, envelope: Envelope): number[] {
    const { ions, mz, taken, widths } = this;
    const near: number[] = [];
    const last = envelope.mz + 12;
    for (let at = first + 1, end = envelope.mz + 2.1; at < mz.length && mz[at]! < end; at++) {
      const { time, bin, count } = ions[at]!;
      if (Math.abs(time - envelope.time) > envelope.width || taken[at]) continue;
      if (separation(widths, envelope, time, bin, count) > square(COMPANION_SIGMAS)) continue;
      near.push(at);
      end = Math.min(last, mz[at]! + 2.1);
    }
    return near;
  }

  /** Each isotope must lie where its charge puts it, and be about as high as the ones before it allow. */
  private isotopesOf(first: Ion, charge: number, near: number[]): number[] {
    const { ions, widths } = this;
    const mass = first.mz * charge;
    const saturates = first.count >= this.kind.saturatesFrom;
    const width = mzWidth(widths, first.mz) * (saturates ? SATURATION.mzError : 1);
    const halogens = charge <= 2 && mass < HALOGENS.heaviest;
    const series: number[] = [];
    let previous: Ion | undefined = first;
    let earlier: Ion | undefined;
    for (let neutrons = 1; previous ?? earlier; neutrons++) {
      let found: number | undefined;
      for (const at of near) {
        const ion = ions[at]!;
        const offset = (ion.mz - first.mz) * charge - neutrons;
        if (offset < -0.2) continue;
        if (offset > 0.2) break;
        if (found !== undefined && ion.count < ions[found]!.count) continue;
        const follows = (from: Ion, step: number, lighter: number): boolean => {
          const error = MZ_SIGMAS * width * Math.sqrt(variance(LEAST_ERROR.mz, from.count, ion.count));
          const miss = ion.mz - from.mz - step / charge;
          return miss < error && miss > -error - lighter / charge;
        };
        if (previous && follows(previous, CARBON_STEP, neutrons === 1 ? LIGHTER_STEP : 3 * LIGHTER_STEP)) {
          const ratio = (mass * HEAVY_PER_DALTON) / neutrons;
          // Oxygen and sulphur add to every second isotope.
          const most =
            Math.max(COMPOSITION_FACTOR * ratio, saturates ? 1 : 0) * previous.count + 0.1 * (earlier?.count ?? 0);
          const least = neutrons === 1 && charge > 1 ? (ratio * previous.count) / COMPOSITION_FACTOR : 0;
          if (Math.sqrt(ion.count) < Math.sqrt(most) + 1 && Math.sqrt(ion.count) > Math.sqrt(least) - 1) found = at;
        }
        const mayBeHalogen = earlier && halogens && (charge === 1 || series.length > 0);
        if (mayBeHalogen && follows(earlier!, HALOGEN_STEP, 0) && ion.count < HALOGENS.ratio * earlier!.count)
          found = at;
      }
      earlier = previous;
      previous = found === undefined ? undefined : ions[found];
      if (found !== undefined) series.push(found);
    }
    return series;
  }
}

/** `ions` rise in m/z, and so do the envelopes. */
export function groupIsotopes(ions: Ion[], widths: Widths, kind: Kind): Envelope[] {
  return new EnvelopeSearch(ions, widths, KINDS[kind]).group();
}
