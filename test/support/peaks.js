/** Made-up but realistic TOF data, from a seed. */

/** A uniform generator on [0, 1), with `normal()` beside it. */
export function seeded(seed) {
  let state = seed;
  const next = () => {
    state = (Math.imul(state, 747796405) + 2891336453) | 0;
    const mixed = Math.imul((state >>> ((state >>> 28) + 4)) ^ state, 277803737);
    return (((mixed >>> 22) ^ mixed) >>> 0) / 2 ** 32;
  };
  next.normal = () => Math.sqrt(-2 * Math.log(1 - next())) * Math.cos(2 * Math.PI * next());
  return next;
}

/** About the flight-time grid of a Synapt at 3 GHz: 18 ppm a step at m/z 556. */
const ROOT_STEP = 2.17e-4;
const FIRST_ROOT = Math.sqrt(50);

export const massAt = (position) => (FIRST_ROOT + position * ROOT_STEP) ** 2;
export const positionOf = (mz) => (Math.sqrt(mz) - FIRST_ROOT) / ROOT_STEP;
export const ppm = (measured, truth) => (measured / truth - 1) * 1e6;

/** The non-zero samples, in whole counts, of Gaussian peaks given as [m/z, height]. `jitter` changes each height. */
export function sample(peaks, { resolution = 12_000, jitter = (height) => height } = {}) {
  const sums = new Map();
  for (const [mz, height] of peaks) {
    const sigma = mz / resolution / 2.3548;
    for (let position = Math.floor(positionOf(mz - 5 * sigma)); massAt(position) < mz + 5 * sigma; position++) {
      sums.set(position, (sums.get(position) ?? 0) + height * Math.exp(-(((massAt(position) - mz) / sigma) ** 2) / 2));
    }
  }
  const points = [...sums]
    .map(([position, height]) => [position, Math.round(jitter(height))])
    .filter(([, height]) => height > 0);
  points.sort((a, b) => a[0] - b[0]);
  return { positions: points.map(([position]) => position), intensities: points.map(([, height]) => height) };
}

/** The sum of the bins as an instrument stores it, with a zero on each side of every run of points. */
export function summedProfile(bins) {
  const sums = new Map();
  for (const { positions, intensities } of bins) {
    positions.forEach((position, point) => {
      for (const near of [position - 1, position + 1]) sums.set(near, sums.get(near) ?? 0);
      sums.set(position, (sums.get(position) ?? 0) + intensities[point]);
    });
  }
  const positions = [...Int32Array.from(sums.keys()).sort()];
  return { mz: positions.map(massAt), intensity: positions.map((position) => sums.get(position)), profile: true };
}

export const profileScan = (peaks, options) => summedProfile([sample(peaks, options)]);

export function centroidScan(peaks) {
  const sorted = peaks.toSorted((a, b) => a[0] - b[0]);
  return { mz: sorted.map(([mz]) => mz), intensity: sorted.map(([, height]) => height) };
}

/** A frame of `count` bins, from the peaks of those that have any. */
export function frameScan(peaksByBin, count = 200, options = undefined) {
  const bins = Array.from({ length: count }, (_, bin) => sample(peaksByBin[bin] ?? [], options));
  return { ...summedProfile(bins), bins };
}

export function isotopes(mz, charge, height) {
  const mean = (mz * charge) / 1800;
  const peaks = [[mz, height]];
  for (let extra = 1; extra < 5; extra++)
    peaks.push([mz + (extra * 1.00335) / charge, (peaks.at(-1)[1] * mean) / extra]);
  return peaks;
}

export function noise(random, count, height = 5, from = 100, to = 1200) {
  return Array.from({ length: count }, () => [from + (to - from) * random(), 1 + height * random()]);
}
