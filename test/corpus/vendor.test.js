import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { content, converted, ids, sum } from '../support/helpers.js';
import { readMzml } from '../support/read-mzml.js';
import { checkMzml, corpus, describeWith, shared } from '../support/shared.js';

const AS_VENDOR = { keepLockSpray: true, lockMass: 'off' };
const channelKey = ({ id }) => id.replace(/^\+ /, '');

describeWith(['corpus'], "against the vendor's library", () => {
  test.each([
    ['synapt-dda', 41, 0],
    ['tq-product-ion', 15, 24],
    ['tqs-mrm-analog', 0, 14],
    ['tqs-276-functions', 0, 276],
  ])('%s equals its vendor mzML', async (name, spectra, transitions) => {
    const reference = shared('corpus', `${name}.vendor.mzML`);
    const ours = await converted(corpus(name), AS_VENDOR);
    const theirs = await readMzml(reference);
    expect(checkMzml(ours.path, reference)).toMatch(new RegExp(`^${spectra} spectra, \\d+ chromatograms, 0 faults`));

    expect(ids(ours.spectra)).toEqual(ids(theirs.spectra));
    for (const [at, { params, arrays }] of theirs.spectra.entries()) {
      const mine = ours.spectra[at];
      expect(mine.arrays).toEqual(arrays);
      for (const key of ['ms level', 'positive scan', 'centroid spectrum', 'collision energy'])
        expect(mine.params[key]).toBe(params[key]);
      for (const key of ['selected ion m/z', 'isolation window target m/z', 'scan window upper limit']) {
        expect(mine.params[key] ?? 0).toBeCloseTo(params[key] ?? 0, 2);
      }
    }
    // A map, since the vendor file sorts function numbers as text.
    const srm = ({ chromatograms }) =>
      new Map(chromatograms.filter(({ id }) => id.includes('SRM')).map((each) => [channelKey(each), each.arrays]));
    expect(srm(ours).size).toBe(transitions);
    expect(srm(ours)).toEqual(srm(theirs));
  });

  test('tqabs-desi-mrm equals its imaging export within rounding', async () => {
    const { chromatograms } = await converted(corpus('tqabs-desi-mrm'));
    const rows = readFileSync(join(corpus('tqabs-desi-mrm'), 'imaging/Analyte 1.txt'), 'latin1')
      .split(/\r?\n/)
      .filter((line) => /^\d+\t-?\d+\.?\d*\t/.test(line));
    expect(rows).toHaveLength(49_686);
    for (const offset of [0, 1]) {
      const { intensity } = chromatograms.find(({ id }) => id.endsWith(`offset=${offset}`));
      expect(intensity).toHaveLength(rows.length);
      expect(rows.filter((row, at) => !(Math.abs(row.split('\t')[3 + offset] - intensity[at]) <= 0.5))).toEqual([]);
    }
  });

  test.each([
    ['synapt-dda', 41, 36_298],
    ['tq-product-ion', 15, 9269],
    ['g2si-mobility', 58, 182_311],
    ['qtof-continuum', 878, 2559],
    ['sqd2-pda-cad', 725, 288_980],
  ])('%s has %i spectra and %i points', async (name, spectra, points) => {
    const output = await converted(corpus(name), { ...AS_VENDOR, mobility: 'sum' });
    expect([output.spectra.length, sum(output.spectra.map(({ mz }) => mz.length))]).toEqual([spectra, points]);
    expect(output.result).toMatchObject({ spectra, points, warnings: [] });
  });

  test.each([
    ['tqabs-desi-mrm', 49_686, 99_372],
    ['tqxs-mrm', 1523, 3929],
    ['zq-sir', 3865, 3865],
  ])('%s has %i scans and %i values', async (name, scans, values) => {
    const { chromatograms, result } = await converted(corpus(name));
    expect(chromatograms[0].intensity).toHaveLength(scans);
    expect(sum(chromatograms.filter(({ id }) => id.includes(' SIC ')).map(({ intensity }) => intensity.length))).toBe(
      values,
    );
    expect(result.warnings).toEqual([]);
  });

  test("qtof-continuum gives the vendor's figures", async () => {
    const sample = (await converted(corpus('qtof-continuum'))).spectra.filter(
      (_, index) => index <= 25 || (index - 25) % 50 === 0,
    );
    expect(sum(sample.map(({ mz }) => mz.length))).toBe(144);
    expect(sum(sample.map(({ intensity }) => sum(intensity))) / sample.length).toBeCloseTo(2.09302, 4);
    expect(sum(sample.map(({ intensity }) => Math.max(...intensity))) / sample.length).toBeCloseTo(0.86046, 4);
  });

  test('sqd2-pda-cad has its diode-array spectra on request, and never in the TIC', async () => {
    const { spectra, chromatograms } = await converted(corpus('sqd2-pda-cad'), { uv: true });
    const uv = spectra.filter(({ params }) => params['electromagnetic radiation spectrum']);
    expect(uv).toHaveLength(3001);
    expect(uv[1].params['ms level']).toBe(0);
    expect(uv[1].arrays.wavelength).toHaveLength(190);
    expect(uv.some(({ intensity }) => Math.min(...intensity) < 0)).toBe(true);
    expect(chromatograms.map(({ id, intensity }) => [id, intensity.length])).toEqual([
      ['TIC', 725],
      ['BPC', 725],
      ['(2) CAD', 765],
    ]);
  });

  test('tqs-mrm-analog keeps its compounds, voltages and analog channels', async () => {
    const { chromatograms, head } = await converted(corpus('tqs-mrm-analog'));
    expect(chromatograms[3].params).toMatchObject({
      'compound name': 'Testosterone',
      'collision energy': 20,
      'cone voltage': 50,
      'dwell time': 0.2,
    });
    expect(chromatograms.slice(16)).toHaveLength(12);
    expect(chromatograms[16]).toMatchObject({
      id: 'µBSM System Pressure',
      params: { 'pressure chromatogram': true, unit: 'psi', scale: 1 },
    });
    expect(chromatograms[17].xml).toContain('unitName="microliters per minute"');
    expect(head).toMatch(/name="Xevo TQ-S".*name="instrument serial number" value="WAB1127"/s);
  });
});

describeWith(['corpus'], 'processing synapt-dda', () => {
  test('the lock peak is measured, and scans stored as calibrated stay as they are', async () => {
    const corrected = await converted(corpus('synapt-dda'), { keepLockSpray: true });
    const stored = await converted(corpus('synapt-dda'), AS_VENDOR);
    const [lock] = corrected.result.lockMass;
    expect(lock).toMatchObject({ referenceMz: 637.3857, referenceFrom: 'method', scansUsed: 3 });
    expect(lock.measurements.map(({ ppm }) => ppm.toFixed(1))).toEqual(['16.5', '14.1', '19.2']);
    const analyte = (output) => content(output).filter(({ id }) => /^function=\d /.test(id));
    expect(analyte(corrected)).toHaveLength(38);
    expect(analyte(corrected)).toEqual(analyte(stored));
    const lockPeak = corrected.spectra[0].mz.find(
      (mz, at) => Math.abs(mz - 637.3857) < 0.1 && corrected.spectra[0].intensity[at] > 100,
    );
    expect(lockPeak).toBeCloseTo(637.3857, 3);
  });

  test.each([556.2771, 785.8426, 637.6, 1000])('the wrong lock mass %d is an error', async (lockMass) => {
    await expect(converted(corpus('synapt-dda'), { lockMass })).rejects.toThrow(/no convincing lock peak/);
  });

  test('DDA merges repeated scans and finds each precursor in the survey scan that it names', async () => {
    const { spectra } = await converted(corpus('synapt-dda'), { dda: true });
    expect(ids(spectra).filter((id) => id.startsWith('merged'))).toEqual([
      'merged=9 function=2 process=0 scans=1-2',
      'merged=13 function=3 process=0 scans=2-3',
      'merged=25 function=9 process=0 scans=2-3',
    ]);
    const fragments = spectra.filter(({ ref }) => ref);
    expect(fragments).toHaveLength(18);
    for (const { params, ref } of fragments) {
      const survey = spectra.find(({ id }) => id === ref);
      expect(survey.intensity[survey.mz.indexOf(params['selected ion m/z'])]).toBe(params['peak intensity']);
      expect(params['peak intensity']).toBeGreaterThan(15);
      expect(Math.abs(params['selected ion m/z'] - params['isolation window target m/z'])).toBeLessThan(0.03);
    }
    const chargeAt = (mz) =>
      fragments.find(({ params }) => Math.abs(params['selected ion m/z'] - mz) < 0.05).params['charge state'];
    expect([568.35, 954.56, 1262.26, 1568.94].map(chargeAt)).toEqual([1, 2, 2, 2]);
    // Doubly charged too, but too uneven to be sure of.
    expect([1229.81, 1230.81].map(chargeAt)).toEqual([undefined, undefined]);
  });
});
