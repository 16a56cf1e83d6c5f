import { expect, test } from 'vitest';
import { converted } from '../support/helpers.js';
import { corpus, describeWith } from '../support/shared.js';

describeWith(['corpus'], 'what real methods and signals are taken for', () => {
  test('etd-mobility is 25 MS1 frames and a collapsed function', async () => {
    const { spectra, xml, result } = await converted(corpus('rebuilt/etd-mobility'));
    expect(spectra.map(({ params }) => params['ms level'])).toEqual(Array(25).fill(1));
    expect(xml).not.toContain('<precursor');
    expect(result).toMatchObject({ warnings: [], leftOut: [{ description: expect.stringMatching(/collapsed.*2/) }] });
  });

  test('the continuum lock spray of hdmse-peptides shows the 22 ppm by which its peptides are high', async () => {
    const { lockMass } = (await converted(corpus('rebuilt/hdmse-peptides'), { mobility: 'sum' })).result;
    const misses = lockMass[0].measurements.map(({ ppm }) => Math.abs(ppm - 22));
    expect([misses.length, Math.max(...misses) < 2]).toEqual([2, true]);
  });

  test('the lock spray of mse-small-molecules is named by its fragments, with a value that works', async () => {
    const resultOf = async (lockMass) =>
      (await converted(corpus('rebuilt/mse-small-molecules'), { lockMass, time: { to: 3.02 } })).result;
    expect((await resultOf('auto')).warnings).toEqual([
      expect.stringContaining('fragments of leucine enkephalin: --lockmass 556.2766 '),
    ]);
    expect(await resultOf(556.2766)).toMatchObject({ warnings: [], lockMass: [{ scansUsed: 2 }] });
  });

  test('every precursor among the zinc adducts of synapt-dda moves to where its envelope begins', async () => {
    // From the formula: 2 to 5 molecules of 614.396 Da with one zinc-64, doubly charged.
    const STARTS = [646.36, 953.559, 1260.757, 1567.955];
    const { spectra } = await converted(corpus('synapt-dda'), { dda: true, monoisotopic: true, msLevels: [2] });
    const errors = spectra.flatMap(({ params }) => {
      const start = STARTS.find((mz) => Math.abs(params['isolation window target m/z'] - mz - 1) < 1.2);
      return start ? Math.abs(params['selected ion m/z'] - start) : [];
    });
    expect(errors).toHaveLength(11);
    // A tenth of the step between isotopes.
    expect(Math.max(...errors)).toBeLessThan(0.05);
  });
});
