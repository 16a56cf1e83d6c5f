import { appendFileSync, readFileSync, readdirSync, rmSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { InputError, convert } from '../../src/index.ts';
import { converted, edit, fresh, ids, makeRun } from '../support/helpers.js';
import { mixedRun, series } from '../support/recipes.js';

const plainRun = () =>
  makeRun({ functions: [{ scans: series(5, (time) => ({ time, mz: [100, 200], intensity: [50, 60] })) }] });
const cutTo = (length) => (path) => truncateSync(path, length);
const dangling = (path) => (rmSync(path), symlinkSync('nowhere', path));

test.each([
  ['_FUNC001.DAT', cutTo(40), /has 40 of 80 bytes, and 2 of the 5 scans of function 1 are readable/, 2],
  ['_FUNC001.DAT', rmSync, /is missing: 0 of the 5 scans/, 0],
  ['_FUNC001.DAT', dangling, /no such file/, 0],
  ['_FUNC001.IDX', cutTo(66), /still being acquired: it covers 48 of the 80 bytes.* 3 scans/, 3],
  ['_FUNC001.IDX', cutTo(70), /cut short/, 3],
  ['_FUNC001.IDX', cutTo(0), /cut short/, 0],
  ['_FUNC001.IDX', rmSync, /is missing, so no scan/, 0],
  [
    '_FUNC001.IDX',
    (path) => edit(path, (bytes) => void bytes.writeUInt32LE(7, 88)),
    /damaged at scan 5: 4 of the 5/,
    4,
  ],
  ['_FUNC001.IDX', (path) => edit(path, (bytes) => void bytes.writeFloatLE(NaN, 56)), /scan 3 has no valid time/, 2],
  ['_FUNC001.DAT', (path) => edit(path, (bytes) => bytes.fill(0, 16, 32)), /scan 2 is damaged/, 4],
  ['_FUNCTNS.INF', (path) => appendFileSync(path, 'x'), /cut short/, 5],
  ['_HEADER.TXT', rmSync, /is missing, so the masses of function 1 cannot be calibrated/, 5],
  ['_HEADER.TXT', cutTo(40), /cut short/, 5],
  [
    '_HEADER.TXT',
    (path) => edit(path, (bytes) => bytes.subarray(0, -6)),
    /"Cal Function 1" does not end in its type/,
    5,
  ],
])('damage to %s is refused, and salvaged on request (%#)', async (file, damage, message, whole) => {
  const run = plainRun();
  damage(join(run, file));
  const output = fresh('out.mzML');
  writeFileSync(output, 'earlier');
  const error = await convert(run, output).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error).toMatchObject({ file: join(run, file), reason: expect.stringMatching(message) });
  expect([readdirSync(join(output, '..')), readFileSync(output, 'utf8')]).toEqual([['out.mzML'], 'earlier']);

  const { spectra, head, result } = await converted(run, { salvage: true });
  expect(spectra.map(({ intensity }) => intensity)).toEqual(series(whole, () => [50, 60]));
  expect(result.losses).toEqual([expect.stringContaining(file)]);
  expect(head).toContain('salvaged: data lost');
});

test('a run without its function table cannot be read at all', async () => {
  const run = plainRun();
  rmSync(join(run, '_FUNCTNS.INF'));
  await expect(converted(run, { salvage: true })).rejects.toThrow(/_FUNCTNS.INF: is missing/);
});

test('a run that grows during its conversion is refused', async () => {
  const run = plainRun();
  const onProgress = () => appendFileSync(join(run, '_FUNC001.DAT'), 'x');
  await expect(converted(run, { onProgress })).rejects.toThrow(/_FUNC001.DAT: changed while the run was being read/);
});

test('points that do not add up to their index are a warning', async () => {
  const { result } = await converted({
    functions: [{ scans: [55, 500, 600].map((tic, time) => ({ time, mz: [100], intensity: [55], tic })) }],
  });
  expect(result.warnings).toEqual([expect.stringMatching(/^_FUNC001.DAT: .*2 scans do not add up.*scan 2/)]);
});

test.each(['_extern.inf', '_FUNC002.STS', '_FUNC004.EE', '_FUNC004.CMP', '_CHROMS.INF', '_CHRO001.DAT', 'mob_cal.csv'])(
  'a damaged %s is a warning',
  async (file) => {
    const run = makeRun(mixedRun());
    const whole = await converted(run);
    writeFileSync(join(run, file), Buffer.alloc(9, 0xff));
    const { spectra, result } = await converted(run);
    expect(ids(spectra)).toEqual(ids(whole.spectra));
    expect(result.warnings).toContainEqual(expect.stringMatching(new RegExp(`^${file}: `)));
  },
);

test('a text file over its limit is not read', async () => {
  const run = plainRun();
  truncateSync(join(run, '_extern.inf'), 17 << 20);
  expect((await converted(run)).result.warnings).toEqual([expect.stringMatching(/_extern.inf: .*over the limit/)]);
});
