import type { Spectrum } from './spectrum.js';

export interface PeakSummary {
  total: number;
  /** The first of the highest points, or -1 when there are no points. */
  basePeak: number;
  basePeakIntensity: number;
  lowestMz: number;
  highestMz: number;
}

export function summarizePeaks({ mz, intensity }: Pick<Spectrum, 'mz' | 'intensity'>): PeakSummary {
  let total = 0;
  let basePeak = -1;
  let highest = -Infinity;
  let lowestMz = Infinity;
  let highestMz = -Infinity;
  for (let point = 0; point < mz.length; point++) {
    const value = intensity[point]!;
    const position = mz[point]!;
    total += value;
    if (value > highest) {
      highest = value;
      basePeak = point;
    }
    if (position < lowestMz) lowestMz = position;
    if (position > highestMz) highestMz = position;
  }
  return { total, basePeak, basePeakIntensity: basePeak < 0 ? 0 : highest, lowestMz, highestMz };
}
