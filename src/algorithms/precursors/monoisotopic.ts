/**
 * Finds the first isotope of a selected ion. The peaks at its isotope spacing are explained in every way by one
 * peptide-like envelope or by two that overlap, and the ion moves only if nearly all the evidence is for one start.
 */
import { sumOf } from '../../numbers.js';

/** Heavy atoms for each dalton of an average peptide: those that add one neutron, and those that add two. */
const ONE_NEUTRON_PER_DALTON = 1 / 1840;
const TWO_NEUTRONS_PER_DALTON = 1 / 22_700;
/** Costs are in χ². */
const SECOND_ENVELOPE_COST = 8;
/** Elements whose heavy isotopes change an envelope's shape: their abundances by added neutrons, as shares of the lightest. */
const CHLORINE = [1, 0, 0.32];
const BROMINE = [1, 0, 0.973];
const ZINC = [1, 0, 0.564, 0.082, 0.375, 0, 0.012];
/**
 * Compounds have more or less carbon than that, and some have one such `atom`. It looks like a second envelope, and
 * costs as much, so that only the peaks can decide between the two.
 */
const COMPOSITIONS = [
  { scale: 1, atom: [1], cost: 0 },
  { scale: 0.85, atom: [1], cost: 2 },
  { scale: 1.15, atom: [1], cost: 2 },
  ...[CHLORINE, BROMINE, ZINC].map((atom) => ({ scale: 1, atom, cost: SECOND_ENVELOPE_COST })),
];
type Composition = (typeof COMPOSITIONS)[number];
/** What a peak costs at most for being too high, since another ion may lie on it. */
const STRAY_COST = 10;
const STRAY_WEIGHT = 0.01;
/** Besides counting noise, a peak is uncertain by these shares of itself and of the highest. */
const OWN_ERROR = 0.1;
const COMMON_ERROR = 0.015;
/** The selected peak must owe this much to an envelope to be counted as its isotope. */
const MIN_SHARE = 0.6;
/** The envelope must rise out of what lies before it. */
const MAX_BEFORE_START = 0.7;
const MIN_CERTAINTY = 0.9;
/** Beyond this, in daltons, the first isotope is too faint to be seen. */
const MAX_MASS = 12_000;

export interface IsotopeLadder {
  /** Of the ion, in daltons. */
  mass: number;
  /** The intensity at each of `ladderSteps`, or 0, and which of them is the selected peak. */
  seen: number[];
  selected: number;
  /** The intensity of one ion. */
  ion: number;
  /** A weaker peak may be there without having been stored. */
  faintest: number;
}

interface Envelope {
  start: number;
  /** Of its first peak. */
  shares: Float64Array;
}

interface Explanation {
  cost: number;
  /** Where the envelope starts that the selected peak belongs to, if it is clear and the envelope's peaks are there. */
  start?: number;
}

function envelope(mass: number, { scale, atom }: Composition, start: number, length: number): Envelope {
  const ones = scale * mass * ONE_NEUTRON_PER_DALTON;
  const twos = scale * mass * TWO_NEUTRONS_PER_DALTON;
  const shares = new Float64Array(length);
  shares[start] = 1;
  for (let at = start + 1; at < length; at++)
    shares[at] = (ones * shares[at - 1]! + 2 * twos * (shares[at - 2] ?? 0)) / (at - start);
  for (let at = length - 1; at > start; at--) {
    for (let gain = 1; gain < atom.length && gain <= at; gain++) shares[at]! += atom[gain]! * shares[at - gain]!;
  }
  return { start, shares };
}

/** Fits envelopes to the peaks that are seen. There are hundreds of ways to try, hence the plain loops. */
class Fit {
  private readonly weights: Float64Array;
  private readonly floor: number;

  constructor(private readonly ladder: IsotopeLadder) {
    this.weights = new Float64Array(ladder.seen.length);
    this.floor = (COMMON_ERROR * Math.max(...ladder.seen)) ** 2 + ladder.ion ** 2;
  }

  /** By weighted least squares, twice, the second time with little weight on peaks that another ion lies on. */
  explain(first: Envelope, second = first): Explanation {
    const { weights } = this;
    const { seen, selected } = this.ladder;
    const alone = second === first;
    let [firstAmount, secondAmount, cost, strays] = [0, 0, 0, 0];
    for (let at = 0; at < seen.length; at++) weights[at] = 1 / this.variance(seen[at]!);
    for (let round = 0; round < 2; round++) {
      let aa = 0;
      let ab = 0;
      let bb = 0;
      let ay = 0;
      let by = 0;
      for (let at = first.start; at < seen.length; at++) {
        const a = first.shares[at]!;
        const b = second.shares[at]!;
        aa += weights[at]! * a * a;
        ab += weights[at]! * a * b;
        bb += weights[at]! * b * b;
        ay += weights[at]! * a * seen[at]!;
        by += weights[at]! * b * seen[at]!;
      }
      secondAmount = alone ? 0 : (by * aa - ay * ab) / (aa * bb - ab * ab);
      firstAmount = (ay - secondAmount * ab) / aa;
      if (!(firstAmount > 0 && (alone || secondAmount > 0))) return { cost: Infinity };
      cost = strays = 0;
      for (let at = 0; at < seen.length; at++) {
        const expected = firstAmount * first.shares[at]! + secondAmount * second.shares[at]!;
        const value = seen[at]! > 0 ? seen[at]! : Math.min(expected, this.ladder.faintest);
        const weight = 1 / this.variance((value + expected) / 2);
        const misfit = weight * (value - expected) * (value - expected);
        const stray = value > expected && misfit > STRAY_COST;
        cost += stray ? STRAY_COST : misfit;
        weights[at] = stray ? STRAY_WEIGHT * weight : weight;
        if (stray) strays |= 1 << at;
      }
    }
    const least = MIN_SHARE * seen[selected]!;
    const owner =
      firstAmount * first.shares[selected]! >= least
        ? first
        : secondAmount * second.shares[selected]! >= least
          ? second
          : undefined;
    if (!owner || owner.start === selected) return { cost, start: selected };
    const { start } = owner;
    const clear = !(strays & (1 << start)) && (seen[start - 1] ?? 0) < MAX_BEFORE_START * seen[start]!;
    return { cost, start: clear && seen.lastIndexOf(0, selected) < start ? start : undefined };
  }

  private variance(intensity: number): number {
    return this.floor + intensity * (this.ladder.ion + OWN_ERROR * OWN_ERROR * intensity);
  }
}

/** The isotopes to look at, counted from the selected one. None for an ion whose first isotope cannot be seen. */
export function ladderSteps(mass: number): number[] {
  const mean = mass * ONE_NEUTRON_PER_DALTON;
  const reach = Math.ceil(mean + 2.5 * Math.sqrt(mean)) + 3;
  return mass > MAX_MASS ? [] : Array.from({ length: 2 * reach + 1 }, (_, at) => at - reach);
}

/** Whether two scans' ladders differ by no more than noise, apart from their scale. If they do, another ion is in one. */
export function haveSamePattern(a: number[], b: number[], ion: number): boolean {
  const share = sumOf(a) / (sumOf(a) + sumOf(b));
  return a.every((value, at) => {
    const both = value + b[at]!;
    const spread = share * (1 - share) * both;
    return (value - share * both) ** 2 <= STRAY_COST * (spread * ion + ion ** 2 + (OWN_ERROR * spread) ** 2);
  });
}

/** Where in `seen` the first isotope is. In doubt, that is the selected peak. */
export function firstIsotopeIn(ladder: IsotopeLadder): number {
  const { seen, selected } = ladder;
  if (seen[selected - 1] === 0) return selected;
  // An envelope may also start on a peak that is missing, just before those that are there.
  const starts = [...seen.keys()].filter((at) => seen[at]! > 0 || seen[at + 1]! > 0);
  const fit = new Fit(ladder);
  const evidence = new Float64Array(selected + 1);
  let total = 0;
  const weigh = ({ cost, start }: Explanation, unlikely: number): void => {
    const likelihood = Math.exp(-(cost + unlikely) / 2);
    total += likelihood;
    if (start !== undefined) evidence[start]! += likelihood;
  };
  for (const composition of COMPOSITIONS) {
    const envelopes = starts.map((start) => envelope(ladder.mass, composition, start, seen.length));
    for (const [at, first] of envelopes.entries()) {
      if (first.start > selected) break;
      weigh(fit.explain(first), composition.cost);
      for (const second of envelopes.slice(at + 1))
        weigh(fit.explain(first, second), composition.cost + SECOND_ENVELOPE_COST);
    }
  }
  const start = evidence.findIndex((each) => each > MIN_CERTAINTY * total);
  return start < 0 ? selected : start;
}
