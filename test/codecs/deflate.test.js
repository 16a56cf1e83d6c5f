import { deflateSync, inflateSync } from 'node:zlib';
import fc from 'fast-check';
import { inflate } from 'pako';
import { expect, test } from 'vitest';
import { deflateArray, deflatePlanes } from '../../src/codecs/deflate/deflate.ts';
import { findCodeLengths } from '../../src/codecs/deflate/huffman.ts';
import { seeded } from '../support/peaks.js';
import { longRun } from '../support/recipes.js';

const ENCODERS = {
  doubles: (bytes) => deflateArray(bytes, 8),
  floats: (bytes) => deflateArray(bytes, 4),
  planes: (bytes) => deflatePlanes(bytes, 4),
};

/** Stretches of runs, repeats, skewed bytes, noise and masses, which between them reach every kind of token and block. */
const stretch = fc
  .tuple(fc.integer({ min: 0, max: 4 }), fc.oneof(fc.nat(40), fc.nat(1200), fc.nat(90_000)), fc.integer())
  .map(([kind, length, seed]) => {
    const random = seeded(seed);
    if (kind === 0) return Buffer.alloc(length, seed & 0xff);
    if (kind === 1)
      return Buffer.alloc(
        length,
        Uint8Array.from({ length: 4 * (1 + (seed & 3)) }, () => 256 * random()),
      );
    if (kind === 2) return Uint8Array.from({ length }, () => -Math.log2(random()));
    if (kind === 3) return Uint8Array.from({ length }, () => 256 * random());
    let mz = 50;
    return new Uint8Array(Float64Array.from({ length: length >> 3 }, () => Math.fround((mz += random() ** 8))).buffer);
  });

test.each(Object.keys(ENCODERS))('zlib and pako inflate what the encoder for %s writes', (kind) => {
  fc.assert(
    fc.property(fc.array(stretch, { maxLength: 5 }), fc.nat(7), (stretches, misalignment) => {
      const bytes = Buffer.concat([Buffer.alloc(misalignment), ...stretches]).subarray(misalignment);
      const packed = ENCODERS[kind](bytes);
      expect(inflateSync(packed).equals(bytes)).toBe(true);
      expect(bytes.equals(inflate(packed))).toBe(true);
      expect(packed.length).toBeLessThan(1.13 * bytes.length + 40);
    }),
    { numRuns: 250 },
  );
});

test('every length of a run, around the longest match and the block size', () => {
  const lengths = [...Array(600).keys(), ...[-9, -1, 0, 1, 2, 3, 11].map((extra) => 2 ** 17 + extra)];
  for (const encode of Object.values(ENCODERS)) {
    expect(
      lengths.filter((length) => !inflateSync(encode(Buffer.alloc(length, 255))).equals(Buffer.alloc(length, 255))),
    ).toEqual([]);
  }
});

test('a code cut to its length limit stays complete', () => {
  const fibonacci = [1, 1];
  while (fibonacci.length < 25) fibonacci.push(fibonacci.at(-1) + fibonacci.at(-2));
  const lengths = new Uint8Array(25);
  findCodeLengths(Int32Array.from(fibonacci), 7, lengths);
  expect(Math.max(...lengths)).toBe(7);
  expect(lengths.reduce((sum, bits) => sum + 2 ** -bits, 0)).toBe(1);
});

test("profile arrays come out no larger than at zlib's level 1", () => {
  const { mz, intensity } = [...longRun(6).functions[0].scans][5];
  for (const array of [Float64Array.from(mz, Math.fround), Float32Array.from(intensity)]) {
    const bytes = new Uint8Array(array.buffer);
    expect(deflateArray(bytes, array.BYTES_PER_ELEMENT).length).toBeLessThan(
      1.02 * deflateSync(bytes, { level: 1 }).length,
    );
  }
});
