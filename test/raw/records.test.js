import { closeSync, openSync, truncateSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openRun } from '../../src/index.ts';
import { kernelFor } from '../../src/kernel/kernel.ts';
import { calibrate, parseCalibration } from '../../src/raw/calibration.ts';
import { check } from '../../src/raw/mobility-frame.ts';
import { LAYOUTS, decodeRecords } from '../../src/raw/records.ts';
import { parseScanIndex } from '../../src/raw/scan-index.ts';
import { encodeRecords, indexRecord, lzrw3 } from '../support/encoders.js';
import { converted, makeRun } from '../support/helpers.js';
import { series } from '../support/recipes.js';
import fc from 'fast-check';

function decode(layout, bytes) {
  const [mz, intensity] = [new Float64Array(1), new Float32Array(1)];
  decodeRecords(bytes, LAYOUTS[layout], mz, intensity);
  return [mz[0], intensity[0]];
}
const words = (...values) => new Uint8Array(Uint32Array.from(values).buffer);

/** The format's formulas: a record's mass and intensity. */
const ofWords = (intensity, mass = 0) => [
  (mass & 0x7ffffff) * 2 ** ((mass >>> 27) - 27),
  (intensity & 0x1fffff) * 2 ** (((intensity >> 22) & 63) - 21),
];
const FORMULAS = {
  2: (record) => [0, (record.readUInt16LE() >> 3) * 4 ** (record[0] & 7)],
  9: (record, word = record.readUInt32LE(2)) => [
    (word >>> 9) * 2 ** (((word >> 4) & 31) - 23),
    record.readInt16LE() * 4 ** (word & 15),
  ],
  11: (record) => ofWords(record.readUInt32LE()),
  12: (record) => ofWords(record.readUInt32LE(), record.readUInt32LE(4)),
  13: (record) => ofWords(record.readUInt32LE(), record.readUInt32LE(4)),
};

describe('point records', () => {
  test.each(Object.keys(FORMULAS))('any bytes of layout %s give exactly what the formulas do', (layout) => {
    const width = LAYOUTS[layout].bytes;
    const calibrations = fc.record({
      inRoot: fc.boolean(),
      coefficients: fc.array(fc.double({ min: -2, max: 2, noNaN: true }), { minLength: 1, maxLength: 9 }),
    });
    const records = fc.array(fc.uint8Array({ minLength: width, maxLength: width }), { maxLength: 21, size: 'max' });
    fc.assert(
      fc.property(records, fc.option(calibrations, { nil: undefined }), (list, calibration) => {
        const calibrated = (mass) => {
          const x = calibration.inRoot ? Math.sqrt(mass) : mass;
          const y = calibration.coefficients.reduceRight((sum, coefficient) => sum * x + coefficient);
          return Math.fround(calibration.inRoot ? y * y : y);
        };
        const points = list.map((record) => FORMULAS[layout](Buffer.from(record)));
        const masses = points.map(([mass]) => (calibration ? calibrated(mass) : mass));
        const [mz, intensity] = [new Float64Array(list.length), new Float32Array(list.length)];
        expect(decodeRecords(Buffer.concat(list), LAYOUTS[layout], mz, intensity, calibration)).toEqual({
          total: points.reduce((total, [, value]) => total + value, 0),
          ordered: masses.every((mass, at) => mass >= (masses[at - 1] ?? -Infinity)),
        });
        expect([[...mz], [...intensity]]).toEqual([masses, points.map(([, value]) => value)]);
      }),
    );
  });

  test('the 6-byte example', () => {
    const [mz, intensity] = decode(
      9,
      Buffer.concat([Buffer.from(Int16Array.of(1229).buffer), words(4650831 * 512 + (8 << 4))]),
    );
    expect([mz.toFixed(3), intensity]).toEqual(['141.932', 1229]);
  });

  test('flags in an intensity word change nothing, and flags alone are zero', () => {
    const five = (3 << 22) | (5 << 18);
    expect([five, five | (1 << 28), five | (0xf << 28), 1 << 29].map((word) => decode(11, words(word))[1])).toEqual([
      5, 5, 5, 0,
    ]);
  });

  test('a 2-byte value is scaled by a power of four', () => {
    expect(decode(2, Buffer.from(Uint16Array.of((8191 << 3) | 7).buffer))[1]).toBe(8191 * 4 ** 7);
  });

  test('the mass words of processed spectra', () => {
    const mass = (word) => decode(13, words(0, word, 0))[0];
    expect([mass(29922 << 16), mass((29922 << 16) + 0x2000), mass(22278 << 16)]).toEqual([10_000, 10_001, 899]);
    expect(mass((22278 << 16) + 1712) - 899).toBeCloseTo(0.013, 3);
  });
});

describe('calibration', () => {
  const applied = (line, mass) => {
    const mz = Float64Array.of(mass);
    calibrate(mz, parseCalibration(line, 100));
    return mz[0];
  };

  test('the T0 example, with decimal points or commas', () => {
    const line =
      '-2.393264994225831e-1,1.000527680028696e0,-5.302357490118866e-7,2.335328783599209e-10,-4.220307033458315e-14,T0';
    expect(applied(line, 4650831 / 2 ** 15)).toBeCloseTo(141.7576, 4);
    expect(applied(line.replaceAll('.', ','), 141.932)).toBe(applied(line, 141.932));
  });

  test('T1 is a polynomial in the root, of any length', () => {
    expect(applied('0.01,1,T1', 400)).toBe(Math.fround(20.01 ** 2));
    expect(applied('0,1,0,0,0,0,0,1e-12,T1', 400)).toBe(Math.fround((20 + 1e-12 * 20 ** 7) ** 2));
  });

  test.each(['', ',T0', '0.0e0,T0', '0,0,0,T1'])('"%s" is no calibration', (line) =>
    expect(applied(line, 400)).toBe(400),
  );

  test.each([
    ['0.1,1.0', /type/],
    ['0.1,1,T7', /T7/],
    ['0.1,x,T0', /coefficients/],
    ['0,2,T0', /would move/],
  ])('"%s" is refused', (line, cause) => {
    expect(() => parseCalibration(line, 100)).toThrow(cause);
  });

  test('it goes by function number, and skips scans stored as calibrated', async () => {
    const scans = [false, true].map((calibrated, at) => ({ time: at, mz: [400], intensity: [9], calibrated }));
    const { spectra } = await converted({
      functions: [
        { calibration: '0.25,1,T0', scans },
        { calibration: '0.5,1,T0', scans },
      ],
    });
    expect(spectra.map(({ mz }) => mz[0])).toEqual([400.25, 400.5, 400, 400]);
  });
});

describe('the scan index', () => {
  test('the record size is found even where the file divides by both', () => {
    fc.assert(
      fc.property(fc.boolean(), fc.array(fc.nat(3), { minLength: 165, maxLength: 165 }), (wide, counts) => {
        let offset = 0;
        const records = counts.map((count, scan) =>
          indexRecord({ offset: (offset += 8 * count) - 8 * count, count, flags: 8, tic: 1, time: scan }, wide),
        );
        const { index, listed } = parseScanIndex(Buffer.concat(records), 8);
        expect([listed, index.count, index.offsets.at(-1), index.times[164]]).toEqual([165, 165, offset, 164]);
      }),
    );
  });

  test('a scan beyond 4 GiB is read', async () => {
    const run = makeRun({ functions: [{ wideIndex: true, scans: [] }] });
    const step = 8 * 4_000_000;
    const records = series(141, (scan) =>
      indexRecord({ offset: scan * step, count: scan < 140 ? step / 8 : 1, flags: 8, tic: 77, time: scan }, true),
    );
    writeFileSync(join(run, '_FUNC001.IDX'), Buffer.concat(records));
    // Sparse, so it takes no room.
    truncateSync(join(run, '_FUNC001.DAT'), 140 * step);
    const data = openSync(join(run, '_FUNC001.DAT'), 'a');
    writeSync(data, encodeRecords(12, [512.25], [77]));
    closeSync(data);
    const found = [];
    for await (const spectrum of (await openRun(run)).spectra({ time: { from: 140 }, onWarning() {} }))
      found.push(spectrum);
    expect(found).toMatchObject([
      { id: 'function=1 process=0 scan=141', mz: Float64Array.of(512.25), intensity: Float32Array.of(77) },
    ]);
  });
});

describe('LZRW3', () => {
  const repetitive = fc
    .array(fc.constantFrom(0, 0, 0, 1, 49, 50, 51, 200), { maxLength: 400, size: 'max' })
    .map((bytes) => Buffer.from(bytes));
  /** Also checks that nothing is written beyond the 18 spare bytes on either side. */
  const decoded = (block, length) => {
    const kernel = kernelFor(block.length + length);
    const target = kernel.reserve(length);
    const around = kernel.view(target - 64, length + 128).fill(0xaa);
    const fault = kernel.call.decodeLzrw3(kernel.put(block), block.length, target, length);
    expect([...around.subarray(0, 46), ...around.subarray(-46)].every((byte) => byte === 0xaa)).toBe(true);
    check(kernel, fault);
    return Buffer.from(kernel.view(target, length));
  };

  test('an unused slot points at the seed text', () => {
    expect(decoded(Buffer.of(0, 0, 0, 0, 0b10, 0, 65, 0x12, 0x34), 6).toString()).toBe('A12345');
  });

  test('it restores what was packed or stored', () => {
    fc.assert(
      fc.property(fc.oneof(repetitive, fc.uint8Array()), (bytes) => decoded(lzrw3(bytes), bytes.length).equals(bytes)),
    );
  });

  test('damaged input gives a clear error or stays within its buffer', () => {
    const outcomes = new Set();
    fc.assert(
      fc.property(
        repetitive,
        fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 }),
        fc.nat(3),
        (bytes, changes, cut) => {
          const block = lzrw3(bytes);
          for (const [at, value] of changes) block[at % block.length] = value;
          try {
            decoded(block.subarray(0, block.length - cut), bytes.length);
            outcomes.add('output');
          } catch (error) {
            expect(error.message).toMatch(/^a (stored |compressed )?block /);
            outcomes.add('error');
          }
        },
      ),
      { numRuns: 2000 },
    );
    expect(outcomes.size).toBe(2);
  });
});
