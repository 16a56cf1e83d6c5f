import { join } from 'node:path';
import { expect, test } from 'vitest';
import { verify } from '../../src/index.ts';
import { converted, edit, makeRun } from '../support/helpers.js';
import { ionFrame } from '../support/ions.js';
import { centroidScan, isotopes, ppm, seeded } from '../support/peaks.js';
import { TYPES } from '../support/run-builder.js';

const PUSHER_HERTZ = 10_000;
const CALIBRATION = { 'mob_cal.csv': '* Coefficient: 300\r\n* Exponent: 0.5\r\n* t0: 0.1\r\n' };
const EDC = { 'EDC Delay Coefficient': '1.5' };
const CCS = 'collisional cross sectional area';
const DRIFT = 'ion mobility drift time';

/** A doubly charged ion with a minor conformer, picked on its second isotope, and an ion with no isotopes. */
const SURVEY = ionFrame(
  seeded(1),
  [
    ...isotopes(800.4, 2, 1000).flatMap(([mz, ions]) => [
      { mz, ions, bin: 30.4 },
      { mz, ions: ions / 4, bin: 45 },
    ]),
    { mz: 500.3, ions: 500, bin: 20 },
  ],
  60,
);

function runOf(extra) {
  const scans = [800.9, 500.3].map((setMass, at) => ({
    time: 1.1 + at / 10,
    statistics: { setMass },
    ...centroidScan([[175.119, 50]]),
  }));
  return makeRun({
    ...extra,
    functions: [
      { mobility: 'packed', statistics: { pusher: PUSHER_HERTZ }, scans: [{ time: 1, ...SURVEY }] },
      { type: TYPES.tofMsMs, heading: 'TOF SURVEY FUNCTION', scans },
    ],
  });
}

const precursorsOf = ({ spectra }) => spectra.slice(-2).map(({ params }) => params);

test.each([{ mobility: 'frames' }, { mobility: 'sum' }, { msLevels: [2] }])(
  'a precursor with a charge gets its drift time and cross section, with %j',
  async (options) => {
    const run = runOf({ method: EDC, files: CALIBRATION });
    const output = await converted(run, { dda: true, monoisotopic: true, ...options });
    const [charged, lone] = precursorsOf(output);
    expect(Math.abs(ppm(charged['selected ion m/z'], 800.4))).toBeLessThan(4);
    expect(charged).toMatchObject({ 'isolation window target m/z': Math.fround(800.9), 'charge state': 2 });
    expect(Math.abs(charged[DRIFT] - 3.04)).toBeLessThan(0.02);
    const reducedMass = (1600.8 * 28.0134) / (1600.8 + 28.0134);
    const corrected = charged[DRIFT] - (1.5 * Math.sqrt(800.4)) / 1000 + 0.1;
    expect(charged[CCS]).toBeCloseTo((2 * 300 * Math.sqrt(corrected)) / Math.sqrt(reducedMass), 1);
    expect([lone['charge state'], lone[DRIFT], lone[CCS]]).toEqual([undefined, undefined, undefined]);
    expect((await verify(output.path, run)).faults).toEqual([]);
  },
);

test('without a whole calibration it has only its drift time, and it moves only if asked to', async () => {
  const [none, partial] = [
    await converted(runOf(), { dda: true }),
    await converted(runOf({ files: CALIBRATION }), { dda: true }),
  ];
  for (const output of [none, partial]) {
    const [charged] = precursorsOf(output);
    expect([charged['selected ion m/z'], charged[DRIFT], charged[CCS]]).toEqual([
      expect.closeTo(800.9, 1),
      expect.closeTo(3.04, 1),
      undefined,
    ]);
  }
  expect([none.result.warnings, partial.result.warnings]).toEqual([[], [expect.stringContaining('get no CCS')]]);
});

test.each([
  ['_func001.cdt', (bytes) => bytes.fill(0, 8, 520), /^_func001.cdt: .*survey scans cannot be read bin by bin/],
  ['_func001.cdt', (bytes) => bytes.subarray(0, 100), /^_func001.cdt: is cut short.*may lack their drift times/],
  ['_FUNC001.IDX', (bytes) => void bytes.writeFloatLE(1e9, 8), /^_FUNC001.DAT: .*survey scans do not add up/],
])(
  'damage to %s of survey scans that are searched but not written is a warning (%#)',
  async (file, damage, warning) => {
    const run = runOf();
    edit(join(run, file), damage);
    expect((await converted(run, { dda: true, msLevels: [2] })).result.warnings).toEqual([
      expect.stringMatching(warning),
    ]);
  },
);
