import { deflateSync, inflateSync } from 'node:zlib';
import fc from 'fast-check';
import { inflate } from 'pako';
import { expect, test } from 'vitest';
import {
  deflateBytes,
  deflateShuffled,
  deflateText,
  deflateTextPiece,
  deflateToBase64,
  shuffle,
} from '../../src/codecs/deflate.ts';
import { kernelFor } from '../../src/kernel/kernel.ts';
import { seeded } from '../support/peaks.js';
import { longRun, series } from '../support/recipes.js';

const bytesOf = (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength);
const whole = (bytes, unit) => new Uint8Array(bytes.subarray(0, bytes.length - (bytes.length % unit)));

/** Also checks that the text is spelled as Node would spell it. */
function deflateValues(values, width) {
  const text = Buffer.from(deflateToBase64(values, width)).toString('latin1');
  const stream = Buffer.from(text, 'base64');
  expect(stream.toString('base64') === text).toBe(true);
  return stream;
}

function planesOf(bytes, width) {
  const planes = Buffer.alloc(bytes.length);
  const count = bytes.length / width;
  for (let at = 0; at < bytes.length; at++) planes[(at % width) * count + Math.floor(at / width)] = bytes[at];
  return planes;
}

/** Each takes as many of the bytes as it can, and gives its stream and what that must inflate to. */
const ENCODERS = {
  doubles: (bytes, input = whole(bytes, 8)) => [deflateValues(new Float64Array(input.buffer), 8), input],
  floats: (bytes, input = whole(bytes, 4)) => [deflateValues(new Float32Array(input.buffer), 4), input],
  planes: (bytes, input = whole(bytes, 64)) => [deflateShuffled(input, 4), planesOf(input, 4)],
  text: (bytes) => [deflateText(bytes), bytes],
  bytes: (bytes) => [deflateBytes(bytes), bytes],
  // Two pieces, between the header and the end that zlib would give the whole.
  pieces(bytes) {
    const halves = [bytes.subarray(0, bytes.length >> 1), bytes.subarray(bytes.length >> 1)];
    const pieces = halves.map((half) => deflateTextPiece(half).slice());
    return [Buffer.concat([Buffer.of(0x78, 1), ...pieces, Buffer.of(3, 0), deflateSync(bytes).subarray(-4)]), bytes];
  },
};

const masses = (random, count, step, mz = 50) =>
  Float64Array.from({ length: count }, () => Math.fround((mz += step * random() ** 4)));

const highCounts = (random, count) => new Float32Array(count).map(() => Math.floor(100 - 150 * Math.log(random())));

/** Runs, repeats, skewed bytes, noise, masses and counts, which between them reach every kind of match and block. */
const STRETCHES = [
  (length, random) => Buffer.alloc(length, 256 * random()),
  (length, random) =>
    Buffer.alloc(
      length,
      Uint8Array.from({ length: 1 + 40_000 * random() ** 6 }, () => 256 * random()),
    ),
  (length, random) => new Uint8Array(length).map(() => -Math.log2(random())),
  (length, random) => new Uint8Array(length).map(() => 256 * random()),
  (length, random) => bytesOf(masses(random, length >> 3, 1)),
  (length, random) => bytesOf(new Float32Array(length >> 2).map(() => Math.floor(random() ** 4 * 300))),
  (length, random) => bytesOf(highCounts(random, length >> 2)),
];
const stretches = fc
  .array(fc.tuple(fc.constantFrom(...STRETCHES), fc.oneof(fc.nat(70), fc.nat(1200), fc.nat(90_000)), fc.integer()), {
    maxLength: 5,
  })
  .map((list) => Buffer.concat(list.map(([make, length, seed]) => make(length, seeded(seed)))));

test.each(Object.keys(ENCODERS))('zlib and pako inflate what the encoder for %s writes', (kind) => {
  fc.assert(
    fc.property(stretches, (bytes) => {
      const [packed, plain] = ENCODERS[kind](bytes);
      expect(inflateSync(packed).equals(plain)).toBe(true);
      expect(bytesOf(inflate(packed)).equals(plain)).toBe(true);
      expect(packed.length).toBeLessThan(1.02 * plain.length + 60);
    }),
    { numRuns: 150 },
  );
});

test.each(Object.keys(ENCODERS))("the bytes for %s do not depend on what lay in the kernel's memory", (kind) => {
  fc.assert(
    fc.property(stretches, (bytes) => {
      const [first, second] = [Buffer.of(0), Buffer.concat([bytes, Buffer.of(1)])].map((litter) => {
        const kernel = kernelFor(1 << 21);
        kernel.view(kernel.reserve(1 << 21), 1 << 21).fill(litter);
        return Buffer.from(ENCODERS[kind](bytes.subarray(0, bytes.length >> 1))[0]);
      });
      expect(first.equals(second)).toBe(true);
    }),
    { numRuns: 40 },
  );
});

test('masses come back at any length, and whichever of their bytes change', () => {
  const random = seeded(1);
  for (const count of [...series(40, (at) => at), 1000]) {
    for (const step of [0, 1e-3, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 1e4]) {
      for (const values of [
        masses(random, count, step),
        masses(random, count, 1e-3).map((mz) => Math.fround(random() < step ? mz + 900 * random() : mz)),
      ]) {
        expect(inflateSync(deflateValues(values, 8)).equals(bytesOf(values))).toBe(true);
      }
    }
  }
});

test('every length of a run, around the longest match and the block size', () => {
  const lengths = [...Array(600).keys(), ...[-9, -1, 0, 1, 2, 3, 11].map((extra) => 2 ** 17 + extra)];
  for (const encode of Object.values(ENCODERS)) {
    const wrong = lengths.filter((length) => {
      const [packed, plain] = encode(Buffer.alloc(length, 255));
      return !inflateSync(packed).equals(plain);
    });
    expect(wrong).toEqual([]);
  }
});

test('a code cut to its length limit stays complete', () => {
  // Counts in the Fibonacci series ask for the longest codes, and zlib refuses a code that is not complete.
  const counts = [1, 2];
  while (counts.length < 22) counts.push(counts.at(-1) + counts.at(-2));
  const random = seeded(2);
  const plane = counts.flatMap((count, byte) => series(count, () => [byte, random()])).sort((a, b) => a[1] - b[1]);
  // A counter between them leaves no runs.
  const words = new Uint32Array(2 ** 17).map((_, at) =>
    at % 3 === 2 ? 100 + (at & 1) : (plane[at - Math.floor(at / 3)]?.[0] ?? 21),
  );
  expect(inflateSync(deflateShuffled(bytesOf(words), 4)).equals(planesOf(bytesOf(words), 4))).toBe(true);
});

test('an array larger than the kernel gets a larger one', () => {
  const values = masses(seeded(3), 1_200_000, 1e-3);
  expect(inflateSync(deflateValues(values, 8)).equals(bytesOf(values))).toBe(true);
});

test('values change width on the way, and integers stay integers', () => {
  const values = Float64Array.of(0.1, 2, 1e30);
  expect(inflateSync(deflateValues(values, 4))).toEqual(bytesOf(Float32Array.from(values)));
  expect(inflateSync(deflateValues(Float32Array.of(0.1), 8))).toEqual(bytesOf(Float64Array.of(Math.fround(0.1))));
  expect(inflateSync(deflateValues(Int32Array.of(1, -2), 4))).toEqual(bytesOf(Int32Array.of(1, -2)));
});

test.each([4, 8])('shuffling elements of %i bytes gives their planes', (width) => {
  const bytes = STRETCHES[3](48 * width, seeded(4));
  expect(Buffer.from(shuffle(bytes, width))).toEqual(planesOf(bytes, width));
  expect(inflateSync(deflateShuffled(bytes, width))).toEqual(planesOf(bytes, width));
});

test("profile arrays come out no larger than at zlib's level 1", () => {
  const { mz, intensity } = [...longRun(6).functions[0].scans][5];
  for (const array of [Float64Array.from(mz, Math.fround), Float32Array.from(intensity)]) {
    expect(deflateValues(array, array.BYTES_PER_ELEMENT).length).toBeLessThan(
      1.02 * deflateSync(array, { level: 1 }).length,
    );
  }
});

test("the high counts of a dense scan take at most 16% more than with zlib's default", () => {
  const counts = highCounts(seeded(3), 100_000);
  const packed = deflateValues(counts, 4);
  expect(inflateSync(packed).equals(bytesOf(counts))).toBe(true);
  expect(packed.length / deflateSync(bytesOf(counts)).length).toBeLessThan(1.16);
});

test('high counts come back at any length, and are not made larger where their sample misleads', () => {
  const random = seeded(4);
  for (const count of [2047, 2048, 2049, 2 ** 15 - 1, 2 ** 15 + 1, 2 ** 15 + 2048]) {
    const counts = highCounts(random, count);
    expect(inflateSync(deflateValues(counts, 4)).equals(bytesOf(counts))).toBe(true);
  }
  // Noise everywhere but in the values that are looked at beforehand.
  const counts = highCounts(random, 2 ** 16);
  const words = new Uint32Array(counts.buffer);
  for (let at = 0; at < words.length; at++) if (at % 4096 > 512 && at % 512 > 0) words[at] = 2 ** 30 * random();
  const packed = deflateValues(counts, 4);
  expect(inflateSync(packed).equals(bytesOf(counts))).toBe(true);
  expect(packed.length).toBeLessThan(counts.byteLength);
});
