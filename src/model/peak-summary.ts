import { kernelFor } from '../kernel/kernel.js';
import type { Spectrum } from './spectrum.js';

/** The total ion current, base peak and observed range of a spectrum. */
export interface PeakSummary {
  total: number;
  /** The first of the highest points, or -1 when there are no points. */
  basePeak: number;
  basePeakIntensity: number;
  lowestMz: number;
  highestMz: number;
}

export function summarizePeaks({ mz, intensity }: Pick<Spectrum, 'mz' | 'intensity'>): PeakSummary {
  if (mz.length === 0)
    return { total: 0, basePeak: -1, basePeakIntensity: 0, lowestMz: Infinity, highestMz: -Infinity };
  const kernel = kernelFor(12 * mz.length);
  kernel.call.summarize(kernel.putFloats(mz, 8), kernel.putFloats(intensity, 4), mz.length);
  const { results } = kernel;
  const basePeak = results[1]! | 0;
  return {
    total: results[0]!,
    basePeak,
    basePeakIntensity: basePeak < 0 ? 0 : intensity[basePeak]!,
    lowestMz: results[2]!,
    highestMz: results[3]!,
  };
}
