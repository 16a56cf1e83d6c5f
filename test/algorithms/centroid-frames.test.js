import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Scratch } from '../../src/model/signal.ts';
import { centroid, centroidFrame } from '../../src/algorithms/peaks/picker.ts';
import { measurePeakShape } from '../../src/algorithms/peaks/width.ts';
import { sum } from '../support/helpers.js';
import { ANALYSERS, asSignal, ionFrame, ionScan, strayIons } from '../support/ions.js';
import { massAt, ppm, seeded, summedProfile } from '../support/peaks.js';
import { series } from '../support/recipes.js';

const { width } = ANALYSERS.adc;
const CENTRES = series(20, (at) => 500 + 20.013 * at);
const SHAPE = measurePeakShape(
  [[asSignal(ionScan(seeded(1), [...CENTRES.map((mz) => [mz, 300]), ...strayIons(seeded(2), 200)]))]],
  true,
);

/** The points of each bin, as [m/z, intensity]. */
function picked({ bins, ...summed }, shape = SHAPE) {
  const frame = asSignal({
    mz: bins.flatMap(({ positions }) => positions.map(massAt)),
    intensity: bins.flatMap(({ intensities }) => intensities),
  });
  let end = 0;
  frame.starts = Int32Array.from([0, ...bins.map(({ positions }) => (end += positions.length))]);
  const { mz, intensity, starts } = centroidFrame(frame, asSignal(summed), shape, new Scratch());
  return bins.map((_, bin) =>
    series(starts[bin + 1] - starts[bin], (at) => [mz[starts[bin] + at], intensity[starts[bin] + at]]),
  );
}

/** The distinct m/z near `centre` that hold more than a fiftieth of the intensity there. */
function massesNear(bins, centre) {
  const totals = new Map();
  for (const [mz, value] of bins.flat()) if (Math.abs(mz - centre) < 1) totals.set(mz, (totals.get(mz) ?? 0) + value);
  const least = sum([...totals.values()]) / 50;
  return [...totals.keys()].filter((mz) => totals.get(mz) > least).sort((a, b) => a - b);
}

test('a peak has one point in each of its bins, at the m/z that all its ions give', () => {
  const frame = ionFrame(
    seeded(3),
    CENTRES.map((mz) => ({ mz, ions: 100, bin: 60 })),
  );
  const bins = picked(frame);
  const errors = CENTRES.flatMap((centre) => massesNear(bins, centre).map((mz) => Math.abs(ppm(mz, centre))));
  expect(errors).toHaveLength(CENTRES.length);
  // The ions of the fullest bin alone would give 7 ppm.
  expect(sum(errors) / errors.length).toBeLessThan(4.5);
  expect(bins[60]).toHaveLength(CENTRES.length);
});

test.each([
  [0.3, 30, 1],
  [0.7, 8, 1],
  [0.9, 12, 0.2],
  [1.3, 30, 0.1],
  [2, 0, 1 / 3],
])('ions %d widths and %i bins apart, at 1:%d, keep their own masses', (widths, apart, share) => {
  const pairs = CENTRES.map((mz) => [mz, mz + widths * width(mz)]);
  const peaks = pairs.flatMap(([first, second]) => [
    { mz: first, ions: 1000, bin: 60 },
    { mz: second, ions: 1000 * share, bin: 60 + apart },
  ]);
  const bins = picked(ionFrame(seeded(4), peaks));
  for (const pair of pairs) {
    const masses = massesNear(bins, pair[0]);
    expect(masses).toHaveLength(2);
    expect(Math.abs(ppm(masses[0], pair[0]))).toBeLessThan(5);
    expect(Math.abs(ppm(masses[1], pair[1]))).toBeLessThan(5 / Math.sqrt(share));
  }
});

test('two peaks are parted although a third, at another drift time, fills their valley', () => {
  const at = (widths, bin) => ({ mz: 700 + widths * width(700), ions: 1000, bin });
  const peaks = [at(0, 40), at(0.8, 90), at(1.6, 40)];
  expect(massesNear(picked(ionFrame(seeded(5), peaks)), 700)).toEqual(peaks.map(({ mz }) => expect.closeTo(mz, 2)));
});

test('any frame with no baseline keeps the total of each bin, in rising m/z', () => {
  const value = fc.oneof(fc.constant(0), fc.constant(0), fc.nat(40), fc.nat(5000));
  const rows = fc.array(fc.array(value, { maxLength: 30, size: 'max' }), { minLength: 1, maxLength: 14, size: 'max' });
  fc.assert(
    fc.property(rows, fc.constantFrom(1, 30, 3000), (values, ion) => {
      const bins = values.map((row) => ({
        positions: [...row.keys()].filter((at) => row[at] > 0).map((at) => 90_000 + at),
        intensities: row.filter(Boolean),
      }));
      const found = picked({ ...summedProfile(bins), bins }, { ...SHAPE, ion });
      expect(found.map((points) => sum(points.map(([, intensity]) => intensity)))).toEqual(values.map(sum));
      const inOrder = (points) =>
        points.every(([mz], at) => mz > (points[at - 1]?.[0] ?? massAt(89_999)) && mz < massAt(90_051));
      expect(found.every(inOrder)).toBe(true);
    }),
    { numRuns: 300, seed: 1 },
  );
});

test('a baseline is taken from the bins that have it, and from no others', () => {
  const noise = series(400, (at) => ({ mz: 698 + at / 100, ions: 400, bin: 30 }));
  const frame = ionFrame(seeded(7), [...noise, { mz: 700, ions: 300, bin: 90 }], 100);
  const stored = frame.bins.map(({ intensities }) => sum(intensities));
  const totals = picked(frame).map((points) => sum(points.map(([, intensity]) => intensity)));
  expect(totals[30]).toBeLessThan(0.15 * stored[30]);
  expect(totals.slice(60)).toEqual(stored.slice(60));
});

test('masses and intensities that no run should hold cannot derail the kernel', () => {
  const mass = fc.oneof(fc.double({ min: 500, max: 501, noNaN: true }), fc.double());
  const point = fc.tuple(mass, fc.oneof(fc.nat(9000), fc.float()));
  const sound = ionFrame(seeded(6), [{ mz: 700, ions: 200, bin: 5 }], 10);
  const expected = picked(sound);
  fc.assert(
    fc.property(fc.array(point, { minLength: 1, maxLength: 60, size: 'max' }), (points) => {
      const signal = asSignal({ mz: points.map(([mz]) => mz), intensity: points.map(([, value]) => value) });
      expect(centroid(signal, SHAPE, new Scratch()).mz.length).toBeLessThanOrEqual(points.length);
      expect(centroidFrame(signal, signal, SHAPE, new Scratch()).mz.length).toBeLessThanOrEqual(points.length);
      expect(picked(sound)).toEqual(expected);
    }),
    { numRuns: 100, seed: 1 },
  );
});
