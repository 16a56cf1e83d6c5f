import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openRun } from '../../src/index.ts';
import { HEADER_BYTES, readFrameTable } from '../../src/raw/mobility-index.ts';
import { openRawRun } from '../../src/raw/raw-run.ts';
import { converted, copyOf, edit, sum } from '../support/helpers.js';
import { corpus, describeWith, shared } from '../support/shared.js';

const total = ({ spectra }) => sum(spectra.map(({ intensity }) => sum(intensity)));
const allModes = (name) =>
  Promise.all(['frames', 'bins', 'sum'].map((mobility) => converted(corpus(name), { mobility })));

describeWith(['corpus'], 'real mobility runs', () => {
  test("g2si-mobility gives the vendor's figures, and one total in all three modes", async () => {
    const [frames, bins, summed] = await allModes('g2si-mobility');
    expect([frames, bins, summed].map(total)).toEqual([1_610_570, 1_610_570, 1_610_570]);
    expect([frames, bins, summed].map(({ spectra }) => spectra.length)).toEqual([58, 11_600, 58]);
    expect([frames.result.points, bins.result.points]).toEqual([131_680, 131_680]);

    const sample = frames.spectra.slice(0, 26);
    expect(sum(sample.map(({ params }) => params['total ion current'])) / 26).toBeCloseTo(28029.3077, 3);
    expect(sum(sample.map(({ params }) => params['base peak intensity'])) / 26).toBeCloseTo(167.3461, 3);
    expect(frames.spectra[2].id).toBe('merged=3 function=1 block=3');
    expect(frames.spectra[0].params['selected ion m/z']).toBeCloseTo(1030.79, 2);

    expect(bins.spectra.filter(({ mz }) => mz.length > 0)).toHaveLength(2830);
    const perBin = Array.from({ length: 200 }, (_, bin) =>
      total({ spectra: bins.spectra.filter((_, at) => at % 200 === bin) }),
    );
    expect(perBin.indexOf(Math.max(...perBin))).toBe(43);
    expect(bins.spectra[243].id).toBe('function=1 process=0 scan=244');
    expect(bins.spectra[243].params['ion mobility drift time']).toBeCloseTo(4.7409, 4);
    expect(bins.spectra.every(({ params, intensity }) => params['total ion current'] === sum(intensity))).toBe(true);
    expect(bins.spectra.slice(0, 200).flatMap(({ mz }) => mz)).toEqual(frames.spectra[0].mz);
  });

  test('flanking zeros fall on the grid that the instrument stored', async () => {
    const options = { time: { to: 0.04 } };
    const grid = (await converted(corpus('g2si-mobility'), { ...options, mobility: 'sum' })).spectra[0].mz;
    const [{ mz, intensity }] = (await converted(corpus('g2si-mobility'), { ...options, zeros: 'flanked' })).spectra;
    const zeros = mz.filter((_, at) => intensity[at] === 0);
    expect(zeros.length).toBeGreaterThan(1000);
    expect(zeros.filter((zero) => !grid.some((stored) => Math.abs(stored / zero - 1) < 0.3e-6))).toEqual([]);
  });

  test('qtof-drift-tube is 20 frames with sound times in all three modes', async () => {
    const outputs = await allModes('qtof-drift-tube');
    expect(outputs.map(total)).toEqual([12_190, 12_190, 12_190]);
    expect(outputs.map(({ spectra }) => spectra.length)).toEqual([20, 4000, 20]);
    expect(outputs[0].result.points).toBe(12_173);
    for (const { spectra, result } of outputs) {
      const times = [...new Set(spectra.map(({ params }) => params['scan start time']))];
      expect(times).toHaveLength(20);
      expect([times[0], times[1], times[19]].map((minutes) => (60 * minutes).toFixed(2))).toEqual([
        '0.00',
        '45.02',
        '495.22',
      ]);
      expect(result.warnings).toEqual([]);
    }
  });

  test("g2-mobility's indexes parse to the last byte, and its collapsed function is recognised", async () => {
    const { functions } = await openRawRun(corpus('incomplete/g2-mobility'));
    expect(functions.map(({ collapsed }) => collapsed)).toEqual([false, true]);
    expect(functions.map(({ bins }) => bins.index.frames)).toEqual([314, 400]);
    for (const {
      bins: { index },
    } of functions) {
      const { offsets, points } = readFrameTable(index);
      expect(HEADER_BYTES + index.frames * index.blockBytes).toBe(statSync(index.file.path).size);
      expect(offsets.at(-1)).toBe(9 * sum(points));
    }
  });

  test('one changed byte in a frame is an error that names it', async () => {
    const run = copyOf(corpus('g2si-mobility'));
    edit(join(run, '_func001.cdt'), (bytes) => void (bytes[12_000] ^= 0x10));
    await expect(converted(run)).rejects.toThrow(/_func001.cdt: function 1, frame 2 .*--mobility sum/);
    expect(total(await converted(run, { mobility: 'sum' }))).toBe(1_610_570);
  });

  test("a real CCS calibration's own rows lie on the curve", async () => {
    const text = readFileSync(shared('corpus', 'mob_cal.csv'), 'latin1');
    const path = copyOf(corpus('g2si-mobility'));
    writeFileSync(join(path, 'mob_cal.csv'), text);
    const run = await openRun(path);
    const rows = text
      .split(/\r?\n/)
      .filter((line) => /^\d/.test(line))
      .map((line) => line.split(',').map(Number));
    expect(rows).toHaveLength(8);
    for (const [corrected, reference, mz] of rows) {
      const reduced = (mz * 28.0134) / (mz + 28.0134);
      const ccs = run.ccs(corrected + (1.45 * Math.sqrt(mz)) / 1000, mz, 1);
      expect(Math.abs((ccs * Math.sqrt(reduced)) / reference - 1)).toBeLessThan(0.02);
    }
    expect((await converted(path)).head).toMatch(
      /coefficient" type="xsd:double" value="208.037".*EDC delay coefficient" type="xsd:double" value="1.45"/s,
    );
  });
});
