/** Profile data made ion by ion, with counting noise and a detector's pulse heights. */
import { massAt, positionOf, summedProfile } from './peaks.js';

const rootGrid = (step) => ({
  massAt: (position) => (position * step) ** 2,
  positionOf: (mz) => Math.sqrt(mz) / step,
});

/** Where each analyser samples, its peaks' width at half height, and the mean intensity of an ion. 1 counts them. */
export const ANALYSERS = {
  adc: { massAt, positionOf, width: (mz) => mz / 13_000, ion: 25 },
  tdc: { massAt, positionOf, width: (mz) => mz / 6000, ion: 1 },
  coarse: { massAt, positionOf, width: (mz) => mz / 20_000, ion: 25 },
  multireflecting: { ...rootGrid(1.5e-5), width: (mz) => mz / 200_000, ion: 12 },
  quadrupole: {
    massAt: (position) => position / 16,
    positionOf: (mz) => 16 * mz,
    width: () => 0.6,
    ion: 300_000,
  },
};

export function poisson(random, mean) {
  if (mean > 50) return Math.round(mean + Math.sqrt(mean) * random.normal());
  let count = 0;
  for (let product = random(); product > Math.exp(-mean); product *= random()) count++;
  return count;
}

/** The non-zero samples of peaks given as [m/z, ions expected, width if not the analyser's]. */
export function detect(random, peaks, analyser = ANALYSERS.adc) {
  const sums = new Map();
  const add = (position, value) => value > 0 && sums.set(position, (sums.get(position) ?? 0) + value);
  for (const [mz, ions, width = analyser.width(mz)] of peaks) {
    for (let left = poisson(random, ions); left > 0; left--) {
      const position = analyser.positionOf(mz + (random.normal() * width) / 2.3548);
      if (analyser.ion === 1) {
        add(Math.round(position), 1);
        continue;
      }
      const height = Math.ceil((-analyser.ion / 2) * Math.log((1 - random()) * (1 - random())));
      if (analyser.pulse) {
        analyser.pulse.forEach((share, at) => add(Math.round(position) + at - 1, Math.round(share * height)));
        continue;
      }
      // An ADC shares each pulse between two samples.
      const above = Math.round(height * (position % 1));
      add(Math.floor(position), height - above);
      add(Math.floor(position) + 1, above);
    }
  }
  const positions = [...Int32Array.from(sums.keys()).sort()];
  return { positions, intensities: positions.map((position) => sums.get(position)) };
}

function summed(bins, analyser) {
  const scan = summedProfile(bins);
  return { ...scan, mz: scan.mz.map((mz) => analyser.massAt(Math.round(positionOf(mz)))) };
}

export const ionScan = (random, peaks, analyser = ANALYSERS.adc) => summed([detect(random, peaks, analyser)], analyser);

/** A frame of peaks given as { mz, ions, bin, bins }, where `bins` is the width at half height along drift. */
export function ionFrame(random, peaks, count = 200, analyser = ANALYSERS.adc) {
  const bins = Array.from({ length: count }, (_, at) => {
    const share = ({ bin, bins = 4 }) => (0.9394 / bins) * 2 ** -(((2 * (at - bin)) / bins) ** 2);
    const here = peaks.map((peak) => [peak.mz, peak.ions * share(peak)]).filter(([, ions]) => ions > 1e-3);
    return detect(random, here, analyser);
  });
  return { ...summed(bins, analyser), bins };
}

/** Single ions, anywhere in a range. */
export const strayIons = (random, count, from = 100, to = 1200) =>
  Array.from({ length: count }, () => [from + (to - from) * random(), 1]);

/** A scan as the processing steps take it. */
export const asSignal = ({ mz, intensity }) => ({
  mz: Float64Array.from(mz, Math.fround),
  intensity: Float32Array.from(intensity),
  starts: Int32Array.of(0, mz.length),
});
