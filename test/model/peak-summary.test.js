import fc from 'fast-check';
import { expect, test } from 'vitest';
import { summarizePeaks } from '../../src/model/peak-summary.ts';

test('a summary is that of a plain loop, for points in any order', () => {
  const intensities = fc.oneof(
    fc.nat(3),
    fc.float({ min: -1e9, max: 1e9, noNaN: true }).map((value) => value + 0),
  );
  const points = fc.array(fc.tuple(fc.double({ min: 1, max: 5000, noNaN: true }), intensities), {
    minLength: 1,
    maxLength: 23,
    size: 'max',
  });
  fc.assert(
    fc.property(points, fc.boolean(), (list, sorted) => {
      if (sorted) list.sort(([a], [b]) => a - b);
      const mz = Float64Array.from(list, ([mass]) => mass);
      const intensity = Float32Array.from(list, ([, value]) => value);
      expect(summarizePeaks({ mz, intensity })).toEqual({
        total: intensity.reduce((total, value) => total + value, 0),
        basePeak: intensity.indexOf(Math.max(...intensity)),
        basePeakIntensity: Math.max(...intensity),
        lowestMz: Math.min(...mz),
        highestMz: Math.max(...mz),
      });
    }),
    { numRuns: 500 },
  );
});
