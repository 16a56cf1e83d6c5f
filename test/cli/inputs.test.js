import { mkdirSync, renameSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { openRun } from '../../src/index.ts';
import { batch } from '../support/batch.js';
import { converted, fresh, makeRun } from '../support/helpers.js';
import { readMzml } from '../support/read-mzml.js';
import { mixedRun } from '../support/recipes.js';
import { buildRun } from '../support/run-builder.js';
import { zipOf } from '../support/zip.js';

// The setup file has loaded the source already, with the real file system.
vi.hoisted(() => vi.resetModules());
// Permissions do not bind root, so the refusal is injected.
vi.mock('node:fs', async (original) => {
  const fs = await original();
  const readdirSync = (path, options) => {
    if (String(path).endsWith('locked')) throw Object.assign(new Error(), { code: 'EACCES' });
    return fs.readdirSync(path, options);
  };
  return { ...fs, readdirSync };
});

async function folderOf(runs, name = 'Data') {
  const folder = fresh(name);
  mkdirSync(folder);
  for (const run of runs) {
    if (run.endsWith('.zip')) await zipOf(makeRun(mixedRun()), 'run.raw/', { path: join(folder, run) });
    else buildRun(join(folder, run), mixedRun());
  }
  return folder;
}

test('a run is known by its content, and other files pass without a word', async () => {
  const folder = await folderOf(['s1.zip', 's2.raw.zip', 's3.raw (1).zip', 's4.raw - Copy', 's5', 's6.zip']);
  renameSync(join(folder, 's6.zip'), join(folder, 's6'));
  await zipOf(fresh(), '', { path: join(folder, 'photos.zip'), extra: { 'a.jpg': 'x' } });
  for (const name of ['notes.txt', '._s2.raw.zip', 's2.raw.md5']) writeFileSync(join(folder, name), 'x');
  symlinkSync(folder, join(folder, 'loop'));
  expect(await batch(folder)).toMatchObject({
    status: 0,
    said: [],
    names: ['s1', 's2', 's3.raw (1)', 's4.raw - Copy', 's5', 's6'],
  });
});

test.each([
  ['QC', ['QC.raw', 'day2/x.raw'], ['QC', 'x']],
  ['QC', ['QC.raw', 'y.zip'], ['QC', 'y']],
  ['Data', ['study.raw/a.raw', 'study.raw/b.raw'], ['a', 'b']],
  ['Data', ['outer.raw/inner.raw'], ['outer']],
])('%s holding %j gives %j', async (name, runs, names) => {
  expect(await batch(await folderOf(runs, name))).toMatchObject({ status: 0, said: [], names });
});

test('the library does not take one of several runs for the folder', async () => {
  await expect(openRun(await folderOf(['QC.raw', 'day2/x.raw'], 'QC'))).rejects.toThrow(/not one run.*x\.raw/);
});

test('what may be a run and is not for converting is a warning', async () => {
  const folder = await folderOf(['a.raw', 'a.zip', 'a.raw/inner.raw', '.old.raw']);
  await zipOf(fresh(), '', { path: join(folder, 'study.zip'), extra: { 'b.zip': 'x' } });
  writeFileSync(join(folder, 'c.raw.7z'), 'x');
  mkdirSync(join(folder, 'd.raw - Copy'));
  symlinkSync(join(folder, 'nowhere'), join(folder, 'share'));
  const { status, names, said } = await batch(folder);
  expect([status, names]).toEqual([0, ['a']]);
  expect(said.map((line) => /^warning: (.*): left out, since /.exec(line)[1]).sort()).toEqual([
    '.old.raw',
    'a.raw/inner.raw',
    'a.zip',
    'c.raw.7z',
    'd.raw - Copy',
    'share',
    'study.zip/b.zip',
  ]);
});

test('what cannot be read fails by name, and the rest is converted', async () => {
  const folder = await folderOf(['a.raw', 'cut.zip', 'empty.zip', 'locked/b.raw']);
  truncateSync(join(folder, 'cut.zip'), 500);
  truncateSync(join(folder, 'empty.zip'), 0);
  expect(await batch(folder)).toMatchObject({
    status: 1,
    names: ['a'],
    said: [
      expect.stringMatching(/^error: cut.zip: cannot be read as a zipped run/),
      expect.stringMatching(/^error: empty.zip: is not a zip file/),
      'error: locked: permission denied',
    ],
  });
});

test.runIf(process.platform === 'linux')('a name that is not UTF-8 fails by name if it may hold a run', async () => {
  const folder = await folderOf(['a.raw', '1', '2', '3/deep/x']);
  mkdirSync(join(folder, '4'));
  const latin1 = (name) => Buffer.concat([Buffer.from(`${folder}/`), Buffer.from(name, 'latin1')]);
  ['é.raw', 'è.raw', 'März', 'Fotos ä'].forEach((name, at) => renameSync(join(folder, `${at + 1}`), latin1(name)));
  const { status, names, said } = await batch(folder);
  expect([status, names]).toEqual([1, ['a']]);
  expect(said.map((line) => /^error: (.*): has a name that is not UTF-8/.exec(line)[1])).toEqual([
    'M\ufffdrz',
    '\ufffd.raw',
    '\ufffd.raw',
  ]);
  await expect(openRun(join(folder, '\ufffd.raw'))).rejects.toThrow('not UTF-8');
});

test.each([
  ['--functions', '1', '2', { functions: '2' }],
  ['--ms-level', '2', '1', { msLevels: '1' }],
  ['--time', '0-0.3', '0.4-1', { time: { from: 0.4, to: 1 } }],
  ['--polarity', '-', '+', { polarity: 'positive' }],
  ['--min-intensity', '50', '5', { minIntensity: 5 }],
])('%s given twice means the last, with a warning', async (flag, first, last, options) => {
  const run = makeRun(mixedRun());
  const { output, said } = await batch(run, flag, first, flag, last);
  expect(said).toEqual([`warning: ${flag} is given more than once: ${last} replaces ${first}`]);
  expect((await readMzml(join(output, 'run.mzML'))).xml).toBe((await converted(run, options)).xml);
});
