import { cpSync, existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { extractCommand } from '../../src/cli/extract-command.ts';
import { EXTRACT_OPTIONS } from '../../src/extract/extract-options.ts';
import { inProcess } from '../support/command.js';
import { ROOT, cli, fresh } from '../support/helpers.js';
import { centroidScan } from '../support/peaks.js';
import { buildRun } from '../support/run-builder.js';

const folder = fresh();
const peaks = (height) =>
  centroidScan([
    [300.5, height],
    [400, 1],
  ]);
const [a, b] = [5, 7].map((height, at) =>
  buildRun(join(folder, 'extract', `${'ab'[at]}.raw`), { functions: [{ scans: [{ time: 0.1, ...peaks(height) }] }] }),
);
const extract = (...args) => inProcess(extractCommand, args);

test('CSV goes to standard output, with a trace for each --mz of each run', () => {
  const args = ['extract', 'chromatogram', 'extract', '--mz', '300.501', '--tolerance', '20ppm', '--mz', '350-'];
  expect(cli(args, { cwd: folder })).toMatchObject({
    status: 0,
    stderr: '',
    stdout:
      'run,trace,time,intensity\na,m/z 300.501 +/- 20ppm,0.1,5\na,m/z 350-,0.1,1\nb,m/z 300.501 +/- 20ppm,0.1,7\nb,m/z 350-,0.1,1\n',
  });
});

test('a folder named extract still converts', () => {
  const out = fresh();
  expect(cli(['extract', '-o', out], { cwd: folder }).status).toBe(0);
  expect(readdirSync(out)).toEqual(['a.mzML', 'b.mzML']);
});

test('a directory takes a file for each run, and a run that fails does not stop the others', async () => {
  const out = fresh('spectra/');
  const { status, stderr } = await extract('spectrum', a, join(folder, 'gone.raw'), b, '-o', out, '--format', 'txt');
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/a.spectrum.txt: 2 rows.*error: .*gone.raw.*1 of 3 failed/s),
  ]);
  expect(readFileSync(join(out, 'b.spectrum.txt'), 'utf8')).toBe('300.5\t7\n400\t1\n');
});

test.each([
  [['spectrum', a], 'out', ['a.spectrum.csv']],
  [['chromatogram', join(folder, 'extract')], 'out', ['a.chromatogram.csv', 'b.chromatogram.csv']],
  [['spectrum', a, b, '--format', 'tsv'], 'out.2', ['a.spectrum.tsv', 'b.spectrum.tsv']],
])('a new name without a format is a directory, as in converting (%#)', async (args, name, files) => {
  const out = fresh(name);
  expect((await extract(...args, '-o', out)).status).toBe(0);
  expect(readdirSync(out)).toEqual(files);
});

test('with --format, any name can be the one file', async () => {
  const out = fresh('out');
  await extract('spectrum', a, '--format', 'txt', '-o', out);
  expect(readFileSync(out, 'utf8')).toBe('300.5\t5\n400\t1\n');
});

test('runs of one name are told to use --keep-tree, which works', async () => {
  const [data, out] = [fresh(), fresh('out')];
  cpSync(a, join(data, 'one/blank.raw'), { recursive: true });
  cpSync(b, join(data, 'two/blank.raw'), { recursive: true });
  await expect(extract('spectrum', data, '-o', out)).rejects.toThrow('--keep-tree');
  expect((await extract('spectrum', data, '-o', out, '--keep-tree')).status).toBe(0);
  expect(['one', 'two'].map((day) => readFileSync(join(out, day, 'blank.spectrum.csv'), 'utf8'))).toEqual(
    [5, 7].map((height) => `mz,intensity\n300.5,${height}\n400,1\n`),
  );
});

test.each([
  [['chromatogram', a, b, '--keep-tree'], 'a.csv', '--keep-tree makes folders'],
  [['spectrum', a, b], 'a.csv', 'give -o a directory'],
  [['spectrum', a], 'a.xlsx', 'does not say the format'],
  [['spectrum', a], 'a.png', 'only an image'],
  [['spectrum', a, '--format', 'tsv'], 'a.csv', 'the format is tsv'],
])('wrong usage writes nothing (%#)', async (args, name, message) => {
  const path = fresh(name);
  await expect(extract(...args, '-o', path)).rejects.toThrow(message);
  expect(existsSync(path)).toBe(false);
});

test('the manual names every flag', () => {
  const manual = readFileSync(join(ROOT, 'docs/extract.md'), 'utf8');
  const flags = Object.values(EXTRACT_OPTIONS).flatMap(({ flag }) => flag?.usage.split(' ')[0] ?? []);
  expect(flags.filter((flag) => !manual.includes(`\`${flag}`))).toEqual([]);
});
