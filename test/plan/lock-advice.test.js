import { describe, expect, test } from 'vitest';
import { converted, makeRun } from '../support/helpers.js';
import { centroidScan, noise, ppm, seeded } from '../support/peaks.js';
import { series } from '../support/recipes.js';

const envelope = (mz, shares, charge = 1) => shares.map((share, at) => [mz + (at * 1.003) / charge, 9000 * share]);
const LEUCINE = { positive: envelope(556.2766, [1, 0.33, 0.066]), negative: envelope(554.262, [1, 0.33, 0.066]) };
const FRAGMENTS = [397.187, 278.1135, 221.0921, 120.0808].map((mz, at) => [mz, 40_000 / (at + 1)]);

/** A function with an ion at m/z 400, and its lock spray. All masses are 25 ppm high. */
function functionsOf(peaks, negative = false) {
  const random = seeded(1);
  const measured = ([mz, height]) => [mz * (1 + (25 + 0.3 * random.normal()) * 1e-6), height];
  const lockScan = (time) => ({ time, ...centroidScan([...peaks.map(measured), ...noise(random, 200, 6)]) });
  return [
    { negative, scans: [{ time: 1, ...centroidScan([[400 * (1 + 25e-6), 99]]) }] },
    { negative, lockSpray: true, scans: peaks.length > 0 ? series(6, (at) => lockScan(at / 3)) : undefined },
  ];
}

/** Converts again with the option that the only warning gives, which must then leave nothing to warn of. */
async function expectAdviceToWork(run, { result }) {
  expect(result.warnings).toHaveLength(1);
  const masses = /--lockmass ([\d.,]+)/.exec(result.warnings[0])[1].split(',');
  const [positive, negative] = [masses[0], masses.at(-1)].map((mz) => Number(mz) || undefined);
  const again = await converted(run, { lockMass: { positive, negative } });
  expect(again.result.warnings).toEqual([]);
  for (const { mz } of again.spectra) expect(Math.abs(ppm(mz[0], 400))).toBeLessThan(1);
}

describe('a lock peak that is an isotope of a stronger peak', () => {
  test.each([
    ['negative', functionsOf(LEUCINE.negative, true)],
    ['two-polarity', [...functionsOf(LEUCINE.positive), ...functionsOf(LEUCINE.negative, true)]],
  ])('is a warning that names it, in a %s run', async (_, functions) => {
    const run = makeRun({ functions });
    const output = await converted(run, { lockMass: 556.2766 });
    expect(output.result.warnings[0]).toMatch(/stronger peak at m\/z 554\.27\d+, .*leucine .* 16 ppm too high/);
    await expectAdviceToWork(run, output);
  });

  test("is a warning in lockmassRefiner's wide window too, in that filter's words", async () => {
    const lockMass = { positive: 556.2766, negative: 556.2766, tolerance: 1 };
    const functions = functionsOf(LEUCINE.negative, true);
    const { result } = await converted({ functions }, { lockMass, lockMassOptional: true });
    expect(result.warnings.at(-1)).toMatch(/stronger peak at m\/z 554\.27.*; mzNegIons=554\.2620 locks/);
  });

  test('is a warning for an unknown, doubly charged compound', async () => {
    const functions = functionsOf(envelope(700.3, [1, 0.7, 0.3], 2));
    expect((await converted({ functions }, { lockMass: 701.31 })).result.warnings).toEqual([
      expect.stringMatching(/stronger peak at m\/z 700\.31\d+; unless 701.31 is that isotope's exact m\/z/),
    ]);
  });

  test("is none if the lock mass is that isotope's", async () => {
    const functions = functionsOf(LEUCINE.positive);
    expect((await converted({ functions }, { lockMass: 557.2796 })).result.warnings).toEqual([]);
  });
});

describe('where no lock mass is found, the advice', () => {
  test.each([
    ['the intact ion', [...FRAGMENTS, ...LEUCINE.positive], {}, /fragments of leucine enkephalin: --lockmass 556.2766/],
    ['a fragment', FRAGMENTS, {}, /fragments of leucine enkephalin: --lockmass 397.1870/],
    ['a compound that the method mistakes', LEUCINE.positive, { 'Lock Mass': 785.8426 }, /spray is leucine/],
  ])('names %s', async (_, peaks, method, words) => {
    const run = makeRun({ method, functions: functionsOf(peaks) });
    const output = await converted(run);
    expect(output.result.warnings[0]).toMatch(words);
    await expectAdviceToWork(run, output);
  });

  test.each([
    ['an unknown ion', [[622.029, 9000]], /base peak is at m\/z 622.04: pass --lockmass MZ with/],
    ['only noise', [[622.029, 1]], /--lockmass MZ --lockmass-from sample locks on that$/],
    ['no files', [], /no positive lock-spray scans; .* --lockmass MZ --lockmass-from sample locks on that$/],
  ])('fits a lock spray with %s', async (_, peaks, words) =>
    expect((await converted({ functions: functionsOf(peaks) })).result.warnings).toEqual([
      expect.stringMatching(words),
    ]),
  );
});

test.each([
  [LEUCINE.positive, /ppm; --lockmass 556.2766 measures it afresh$/],
  [[], /ppm$/],
])('a doubtful saved correction is measured afresh only where it can be (%#)', async (peaks, words) => {
  const files = { 'lmgt.inf': '1\r\n556.2766,0.25\r\n1.0,0.9995\r\n3.0,0.9995\r\n' };
  const { result } = await converted({ functions: functionsOf(peaks), files });
  expect(result.warnings).toEqual([expect.stringMatching(words)]);
});
