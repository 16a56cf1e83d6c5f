import fc from 'fast-check';
import { expect, test } from 'vitest';
import { numpress } from '../../src/codecs/numpress.ts';
import { decodeLinear, decodePic, decodeSlof } from '../../src/verify/mzml/numpress-decoders.ts';
import { converted } from '../support/helpers.js';
import { mixedRun } from '../support/recipes.js';

/** `verify` decodes Buffers. */
const asBuffer = (bytes) => bytes && Buffer.from(bytes);
const NUMPRESS = Object.fromEntries(
  ['linear', 'slof', 'pic'].map((kind) => [kind, (values) => asBuffer(numpress(kind, values))]),
);
const floats = (min, max) => fc.array(fc.float({ min, max, noNaN: true }), { minLength: 1, maxLength: 60 });
const worst = (decoded, values, error) =>
  Math.max(...values.map((value, at) => error(Math.abs(decoded[at] - value), value)));

test('integers are packed as the format lays down', () => {
  // 0 is one half-byte; 23 is six leading zeros, 7, 1; the last half-byte pads.
  expect(NUMPRESS.pic(Float32Array.of(0, 23, 0)).toString('hex')).toBe('867180');
  // After the scale and two values, the residual -1 is seven leading ones and f.
  const linear = NUMPRESS.linear(Float64Array.of(2 ** 23, 2 ** 23 + 2, 2 ** 23 + 3));
  expect(linear.toString('hex')).toBe('3ff0000000000000' + '00008000' + '02008000' + 'ff');
});

test('linear holds the masses of a run exactly', () => {
  fc.assert(
    fc.property(floats(50, 4000), (masses) => {
      const values = Float64Array.from(masses).sort();
      expect(decodeLinear(NUMPRESS.linear(values))).toEqual(values);
    }),
  );
});

test.each([
  ['linear', decodeLinear, (error, value) => error - 2e-9 * value],
  ['slof', decodeSlof, (error, value) => error - 2e-4 * value],
  ['pic', decodePic, (error) => error - 0.5],
])('%s keeps its bound or declines', (kind, decode, excess) => {
  let encoded = 0;
  fc.assert(
    fc.property(
      fc.oneof(
        fc.array(
          fc.integer({ min: 200, max: 1e6 }).map((tenths) => tenths / 10),
          { minLength: 1 },
        ),
        floats(20, 1e5),
        floats(0, 1e9),
        fc.array(fc.double(), { minLength: 1 }),
      ),
      (values) => {
        const bytes = NUMPRESS[kind](Float64Array.from(values));
        if (!bytes) return;
        encoded++;
        expect(decode(bytes)).toHaveLength(values.length);
        expect(worst(decode(bytes), values, excess)).toBeLessThanOrEqual(0);
      },
    ),
    { numRuns: 600 },
  );
  expect(encoded).toBeGreaterThan(150);
});

test('negative absorbance falls back to zlib, and analog values are never rounded to integers', async () => {
  const { spectra } = await converted(mixedRun(), { compression: 'numpress', uv: true });
  expect(spectra.find(({ arrays }) => arrays.wavelength).intensity).toEqual([-250, 0, 900]);
  expect(spectra.find(({ id }) => id.includes('function=2')).xml).toMatch(/MS:1002746.*MS:1002748/s);

  const recipe = { ...mixedRun(), analog: [{ name: 'Flow', unit: 'mL/min', points: [[0, 0.25]] }] };
  const { chromatograms } = await converted(recipe, { numpress: { intensity: 'pic' } });
  expect(chromatograms[0].xml).toContain('MS:1002747');
  expect(chromatograms.at(-1).intensity).toEqual([0.25]);
});
