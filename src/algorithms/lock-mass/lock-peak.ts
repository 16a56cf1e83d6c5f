/** Finds the lock peak in each lock-spray scan, and follows it through the run. */
import type { Signal } from '../../model/signal.js';
import { countUpTo, median } from '../../numbers.js';
import { type FirstIsotope, type StrongerIsotope, firstIsotopeOf, strongerIsotopeOf } from './lock-isotope.js';

/** Errors beyond this are rare enough that a nearer peak is preferred to a somewhat stronger one. */
const USUAL_ERROR_PPM = 120;
const MIN_INTENSITY = 10;
export const MIN_SHARE_OF_BASE_PEAK = 0.01;
const MIN_SIGNAL_TO_NOISE = 8;
export const NOISE_RANGE_MZ = 10;
const MIN_NOISE_PEAKS = 12;
const MAX_CANDIDATES = 3;
/** Of the run's median lock peak. */
const WEAK_SHARE = 0.05;

const SKIP_COST = 4;
const MAX_SKIPPED = 200;
const MIN_JITTER_PPM = 4;
const MAX_JITTER_PPM = 15;
const WANDER_PPM_PER_MINUTE = 10;
/** A sample has other ions near its lock mass. One that lies further from the last measurement is one of those. */
const SAMPLE_LEAP = { ppm: 15, perMinute: 3, most: 50 };

export interface Candidate {
  /** Measured against the reference. */
  ppm: number;
  intensity: number;
  isotope?: FirstIsotope;
  isotopeOf?: StrongerIsotope;
}

export interface LockScan {
  /** Minutes. */
  time: number;
  /** The likeliest first. */
  candidates: Candidate[];
}

export interface LockPoint extends Candidate {
  time: number;
  /** Whether another peak in the window could have been the lock peak. */
  rivalled: boolean;
}

const weight = ({ ppm, intensity }: Candidate): number =>
  Math.abs(ppm) > USUAL_ERROR_PPM ? intensity / 10 : intensity;

/** The convincing peaks within `window` m/z of the reference. `least` replaces the usual share of the base peak. */
export function lockCandidates(peaks: Signal, reference: number, window: number, least?: number): Candidate[] {
  const { mz, intensity } = peaks;
  const around = (range: number): [number, number] => [
    countUpTo(mz, reference - range),
    countUpTo(mz, reference + range),
  ];
  const neighbours = intensity.subarray(...around(NOISE_RANGE_MZ));
  const threshold = Math.max(
    MIN_INTENSITY,
    least ?? MIN_SHARE_OF_BASE_PEAK * intensity.reduce((highest, value) => Math.max(highest, value), 0),
    neighbours.length >= MIN_NOISE_PEAKS ? MIN_SIGNAL_TO_NOISE * median(neighbours) : 0,
  );
  const [from, to] = around(window);
  return Array.from({ length: to - from }, (_, at) => ({
    ppm: (mz[from + at]! / reference - 1) * 1e6,
    intensity: intensity[from + at]!,
  }))
    .filter((candidate) => candidate.intensity >= threshold)
    .sort((a, b) => weight(b) - weight(a))
    .slice(0, MAX_CANDIDATES)
    .map(({ ppm, intensity }) => {
      const peak = [peaks, reference * (1 + ppm / 1e6), intensity] as const;
      return { ppm, intensity, isotope: firstIsotopeOf(...peak), isotopeOf: strongerIsotopeOf(...peak) };
    });
}

function withoutWeak(scans: LockScan[]): LockScan[] {
  const found = scans.filter(({ candidates }) => candidates.length > 0);
  const least = WEAK_SHARE * median(found.map(({ candidates }) => candidates[0]!.intensity));
  return found
    .map(({ time, candidates }) => ({ time, candidates: candidates.filter(({ intensity }) => intensity >= least) }))
    .filter(({ candidates }) => candidates.length > 0);
}

/** How the likeliest peak usually moves: its trend in ppm per minute, and its further change from scan to scan. */
function usualMovement(scans: LockScan[]): { trend: number; jitter: number } {
  const changes = scans
    .slice(1)
    .map((scan, at) => ({
      ppm: scan.candidates[0]!.ppm - scans[at]!.candidates[0]!.ppm,
      minutes: scan.time - scans[at]!.time,
    }))
    .filter(({ minutes }) => minutes > 0);
  if (changes.length < 3) return { trend: 0, jitter: MIN_JITTER_PPM };
  const trend = median(changes.map(({ ppm, minutes }) => ppm / minutes));
  const jitter = median(changes.map(({ ppm, minutes }) => Math.abs(ppm - trend * minutes)));
  return { trend, jitter: Math.min(MAX_JITTER_PPM, Math.max(MIN_JITTER_PPM, jitter)) };
}

interface Step {
  point: LockPoint;
  cost: number;
  previous?: Step;
}

/**
 * Picks at most one candidate from each scan, by the cheapest path: a jump in mass costs much, a skipped
 * scan some, and a weaker candidate a little. So a passing interference is not followed, however strong.
 */
export function followLockPeak(allScans: LockScan[], inSample = false): LockPoint[] {
  const scans = withoutWeak(allScans);
  const { trend, jitter } = usualMovement(scans);
  const steps: Step[][] = [];
  let best: { step: Step; cost: number } | undefined;
  for (const [at, { time, candidates }] of scans.entries()) {
    const here = candidates.map((candidate) => {
      const rivalled = candidates.some((other) => other !== candidate && weight(other) >= weight(candidate) / 2);
      const step: Step = { point: { ...candidate, time, rivalled }, cost: at * SKIP_COST };
      for (let before = at - 1; before >= (inSample ? 0 : Math.max(0, at - MAX_SKIPPED)); before--) {
        for (const previous of steps[before]!) {
          const minutes = time - previous.point.time;
          const change = candidate.ppm - previous.point.ppm;
          const leap = Math.min(SAMPLE_LEAP.most, SAMPLE_LEAP.ppm + SAMPLE_LEAP.perMinute * minutes);
          if (inSample && Math.abs(change) > leap) continue;
          const jump =
            Math.min(Math.abs(change), Math.abs(change - trend * minutes)) / (jitter + WANDER_PPM_PER_MINUTE * minutes);
          const cost = previous.cost + jump * jump + (at - before - 1) * SKIP_COST;
          if (cost < step.cost) Object.assign(step, { cost, previous });
        }
      }
      step.cost += Math.min(1, Math.log(weight(candidates[0]!) / weight(candidate)));
      const total = step.cost + (scans.length - 1 - at) * SKIP_COST;
      if (!best || total < best.cost) best = { step, cost: total };
      return step;
    });
    steps.push(here);
  }
  const path: LockPoint[] = [];
  for (let step = best?.step; step; step = step.previous) path.push(step.point);
  return path.reverse();
}
