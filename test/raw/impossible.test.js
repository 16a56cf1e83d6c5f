import { spawnSync } from 'node:child_process';
import { readFileSync, readdirSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { InputError, convert, openRun, verify } from '../../src/index.ts';
import { BIN, ROOT, converted, copyOf, edit, fresh, makeRun } from '../support/helpers.js';
import { series } from '../support/recipes.js';
import { TYPES } from '../support/run-builder.js';
import { COMPLETE_RUNS, corpus, describeWith } from '../support/shared.js';

const flip = (at, bit) => (bytes) => void (bytes[at < 0 ? bytes.length + at : at] ^= bit);
const zero = (at, length) => (bytes) => bytes.fill(0, at, at + length);
const respell = (from, to) => (bytes) => Buffer.from(bytes.toString('latin1').replace(from, to), 'latin1');
const scans = (count, more) => series(count, (time) => ({ time, mz: [100, 200], intensity: [1, 2], ...more }));

function changed(run, file, change) {
  const copy = copyOf(run);
  edit(join(copy, file), change);
  return copy;
}

function without(run, prefix) {
  const copy = copyOf(run);
  for (const name of readdirSync(copy)) if (name.startsWith(prefix)) rmSync(join(copy, name));
  return copy;
}

const resultOf = (run, options) => convert(run, fresh('out.mzML'), options);
const warningsOf = async (run) => (await resultOf(run)).warnings.join('\n');

describeWith(['corpus'], 'damage to real runs', () => {
  test.each([
    ['synapt-dda', '_FUNC001.DAT', zero(114_688, 4096), /scan \d+ is damaged: point \d+ lies at 0,/, 1],
    ['sqd2-pda-cad', '_FUNC001.DAT', flip(87, 0x80), /scan 1 is damaged: point 11 lies at -29\d+,/, 1],
    ['sqd2-pda-cad', '_FUNC001.IDX', flip(-7, 0x10), /scan 725 of function 1 has the impossible time/, 1],
    ['sqd2-pda-cad', '_FUNC001.IDX', flip(22 * 600 + 15, 0x10), /scan 601 of function 1 has the impossible time/, 1],
    ['sqd2-pda-cad', '_FUNC001.IDX', flip(22 * 9 + 7, 0x20), /scan 10 .* molecular masses/, 1],
    ['sqd2-pda-cad', '_FUNC001.DAT', flip(83, 0x04), /scan 1 is damaged: its points add up to/, 1],
    ['g2si-mobility', '_HEADER.TXT', respell(',T1', ',T0'), /calibration moves a mass of scan 1 in _FUNC001.DAT/, 58],
  ])('%s with a damaged %s is refused, and salvaged on request (%#)', async (name, file, change, reason, lost) => {
    const run = changed(corpus(name), file, change);
    const error = await resultOf(run).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error).toMatchObject({ file: join(run, file), reason: expect.stringMatching(reason) });
    const { spectra, losses } = await resultOf(run, { salvage: true });
    const whole = { 'synapt-dda': 38, 'sqd2-pda-cad': 725, 'g2si-mobility': 58 }[name];
    expect([spectra, losses]).toEqual([whole - lost, [expect.stringContaining(file)]]);
  });

  test('no zeroed block of a DAT goes unseen', async () => {
    const run = copyOf(corpus('synapt-dda'));
    const path = join(run, '_FUNC001.DAT');
    const sound = readFileSync(path);
    for (let at = 0; at < sound.length; at += 5 * 4096) {
      writeFileSync(path, Buffer.from(sound).fill(0, at, Math.min(sound.length, at + 4096)));
      await expect(resultOf(run)).rejects.toThrow(/_FUNC001.DAT: scan \d+ is damaged/);
    }
  });

  test('zeroed MRM scans are refused, and left out of the chromatograms when salvaging', async () => {
    const run = changed(corpus('tqabs-desi-sts'), '_FUNC001.DAT', zero(40_000, 16));
    await expect(resultOf(run)).rejects.toThrow(/scan 5001 is damaged: its points add up to 0/);
    const { chromatograms, result } = await converted(run, { salvage: true });
    expect([chromatograms[2].intensity.length, result.losses]).toEqual([11_863, [expect.stringMatching(/5001, 5002/)]]);
  });

  test('zeroed analog points are left out, with a warning', async () => {
    const { result, chromatograms } = await converted(changed(corpus('sqd2-pda-cad'), '_CHRO001.DAT', zero(2052, 512)));
    const { time } = chromatograms.at(-1).arrays;
    expect(result.warnings).toEqual([expect.stringMatching(/^_CHRO001.DAT: is damaged from point 241; 66 points/)]);
    expect(time).toEqual(time.toSorted((a, b) => a - b));
    expect(time).toHaveLength(765 - 66);
  });

  test.each([
    ['sqd2-pda-cad', '_HEADER.TXT', respell(/\$\$ Cal Function 1.*/s, ''), /may be cut short: it has no calibration/],
    ['sqd2-pda-cad', '_HEADER.TXT', respell(/(Cal Function 1:).*/, '$1'), /has no calibration for function 1/],
    ['g2si-mobility', '_HEADER.TXT', respell(/(Cal Function 1:).*/, '$1'), /has no calibration for function 1/],
    ['sqd2-pda-cad', '_FUNC001.IDX', flip(22 * 9 + 7, 0x40), /only scan 10 is flagged as calibrated/],
    ['sqd2-pda-cad', '_FUNC001.IDX', flip(-7, 0x02), /scan 725 of function 1 lies long after/],
  ])('%s with a changed %s is a warning (%#)', async (name, file, change, warning) =>
    expect(await warningsOf(changed(corpus(name), file, change))).toMatch(warning),
  );

  test.each([
    ['synapt-dda', '_FUNC001', /^function 1 should have scans/],
    ['tqxs-mrm', '_FUNC003', /^function 3 should have scans/],
  ])('%s without %s is a warning', async (name, prefix, warning) =>
    expect(await warningsOf(without(corpus(name), prefix))).toMatch(warning),
  );

  test.each(COMPLETE_RUNS)('%s, which is sound, has no warning', async (name) => {
    const run = await openRun(corpus(name));
    const warnings = [];
    const options = { keepLockSpray: true, uv: true, onWarning: (warning) => warnings.push(warning) };
    for await (const { time } of run.chromatograms(options)) expect(time.length).toBeGreaterThan(0);
    expect(warnings).toEqual([]);
  });

  test.runIf(process.platform !== 'win32')('276 functions as spectra need no more than 64 open files', () => {
    const args = [process.execPath, BIN, corpus('tqs-276-functions'), '-o', fresh('o.mzML'), '--srm-as-spectra', '-q'];
    const { status, stderr } = spawnSync('sh', ['-c', 'ulimit -n 64; exec "$@"', 'sh', ...args], { encoding: 'utf8' });
    expect([status, stderr]).toEqual([0, '']);
  });
});

test.each([1, 2])('an MSe run without function %d is a warning', async (number) =>
  expect(await warningsOf(without(join(ROOT, 'fixtures/demo.raw'), `_FUNC00${number}`))).toMatch(
    `function ${number} should have scans but has none`,
  ),
);

test('a function that waits for a trigger, or for a time that the run never reached, may have no files', async () => {
  const functions = [{ window: [0, 5], scans: scans(3) }, { type: TYPES.tofMsMs }, { window: [5, 10] }];
  expect(await warningsOf(makeRun({ functions }))).toBe('');
});

test.each([10, 0])('an IDX and DAT cut to %d scans of the 40 in the STS are a warning', async (count) => {
  const run = makeRun({ functions: [{ scans: scans(40) }] });
  truncateSync(join(run, '_FUNC001.IDX'), 22 * count);
  truncateSync(join(run, '_FUNC001.DAT'), 16 * count);
  expect(await warningsOf(run)).toContain(`_FUNC001.STS: describes 40 scans, but the index only ${count}`);
});

test('one ion too few is seen in a scan of single ions', async () =>
  expect(await warningsOf(makeRun({ functions: [{ layout: 9, scans: scans(1, { tic: 4 }) }] }))).toMatch(/not add up/));

test('masses far out of order are sorted, with a warning', async () => {
  const { spectra, result } = await converted({ functions: [{ scans: scans(1, { mz: [200, 100] }) }] });
  expect(spectra[0]).toMatchObject({ mz: [100, 200], intensity: [2, 1] });
  expect(result.warnings).toEqual([expect.stringMatching(/out of order/)]);
});

describe('verify, without the run', () => {
  test.each([
    [[0, 200], /m\/z array has the impossible value 0 at point 0/],
    [[100, NaN], /impossible value NaN at point 1/],
    [[100, Infinity], /impossible value Infinity/],
    [[200, 100], /falls from 200 to 100/],
  ])('finds the masses %j', async (masses, fault) => {
    const { xml, path } = await converted({ functions: [{ scans: scans(1) }] }, { compression: 'none', index: false });
    const base64 = (values) => Buffer.from(Float64Array.from(values).buffer).toString('base64');
    writeFileSync(path, xml.replace(base64([100, 200]), base64(masses)));
    expect((await verify(path)).faults).toEqual([expect.stringMatching(fault)]);
  });
});
