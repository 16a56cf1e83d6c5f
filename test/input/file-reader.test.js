import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FileReader } from '../../src/input/files.ts';
import { fresh } from '../support/helpers.js';
import { seeded } from '../support/peaks.js';
import { series } from '../support/recipes.js';

const SIZE = 300_000;

test('reads in any order, from more files than stay open, give the bytes that are there', () => {
  const files = series(4, (at) => {
    const random = seeded(at + 1);
    const [path, bytes] = [fresh('data'), new Uint8Array(SIZE).map(() => 256 * random())];
    writeFileSync(path, bytes);
    return { name: 'data', path, shownAs: path, size: SIZE, bytes };
  });
  const stretch = fc.tuple(
    fc.constantFrom(...files),
    fc.nat(SIZE),
    fc.array(fc.nat(20_000), { maxLength: 30, size: 'max' }),
  );
  fc.assert(
    fc.property(fc.array(stretch), (stretches) => {
      const reader = new FileReader();
      for (const [file, start, lengths] of stretches) {
        let at = start;
        for (const length of lengths) {
          const read = () => reader.read(file, at, Buffer.alloc(length));
          if (at + length > SIZE) expect(read).toThrow('ends at byte 300,000');
          else expect(read().equals(file.bytes.subarray(at, (at += length)))).toBe(true);
        }
      }
      reader.close();
    }),
    { numRuns: 40 },
  );
});
