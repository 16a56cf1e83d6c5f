/** `verify` on what a batch writes. */
import { appendFileSync, cpSync, mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { convertCommand } from '../../src/cli/convert-command.ts';
import { verifyCommand } from '../../src/cli/verify-command.ts';
import { archiveOf, filesOf } from '../support/archives.js';
import { inProcess } from '../support/command.js';
import { fresh } from '../support/helpers.js';
import { raster, tofFunction } from '../support/images.js';
import { centroidScan } from '../support/peaks.js';
import { TYPES, buildRun } from '../support/run-builder.js';

const folder = fresh();
const argumentsOf = (line) => line.split(' ').map((word) => (word.startsWith('-') ? word : join(folder, word)));
const convert = async (line, ...more) =>
  expect((await inProcess(convertCommand, [...argumentsOf(line), ...more])).status).toBe(0);

/** `passed` has "file run" for each file whose values were compared. */
async function verified(line) {
  const { status, stdout, stderr } = await inProcess(verifyCommand, argumentsOf(line));
  const lines = stdout.replaceAll(`${folder}/`, '').matchAll(/^(.*): OK: .*values(?: against (.*))?$/gm);
  return {
    status,
    passed: [...lines].map((each) => each.slice(1).join(' ').trim()),
    stderr: stderr.replaceAll(`${folder}/`, ''),
  };
}

const RUNS = ['a/blank', 'a/qc', 'b/blank'];
const runPath = (name) => join(folder, 'data', `${name}.raw`);
const pairs = (out, ending, data = 'data') => RUNS.map((name) => `${out}/${name}.${ending} ${data}/${name}.raw`);

beforeAll(async () => {
  RUNS.forEach((name, at) => {
    const scans = [{ time: 1, ...centroidScan([[300, 5 + at]]) }];
    buildRun(runPath(name), { functions: [{ type: TYPES.tofMsMs, setMass: 400, scans }] });
  });
  await convert('data --keep-tree -o out');
});

test.each(['out data', 'out/**/*.mzML data', 'out/a out/b data/*/*.raw', 'data out'])(
  'verify %s finds the runs of --keep-tree',
  async (line) => {
    expect(await verified(line)).toEqual({ status: 0, passed: pairs('out', 'mzML'), stderr: '' });
  },
);

test('one file finds its run in a folder, whatever either is called now', async () => {
  cpSync(join(folder, 'out/b/blank.mzML'), join(folder, 'qc.mzML'));
  expect(await verified('qc.mzML data')).toEqual({ status: 0, passed: ['qc.mzML data/b/blank.raw'], stderr: '' });
  cpSync(join(folder, 'data'), join(folder, 'moved'), { recursive: true });
  renameSync(join(folder, 'moved/b/blank.raw'), join(folder, 'moved/other.raw'));
  expect((await verified('qc.mzML moved')).passed).toEqual(['qc.mzML moved/other.raw']);
});

test.each(['mzML.gz', 'mzMLb', 'mgf', 'mgf.gz'])('%s says which run it is of', async (ending) => {
  await convert(`data/b/blank.raw -o x.${ending}`);
  expect((await verified(`x.${ending} data`)).passed).toEqual([`x.${ending} data/b/blank.raw`]);
});

test('without checksums the folders decide, and if they cannot, nothing is guessed', async () => {
  await convert('data --keep-tree --no-source-checksums -o bare');
  expect((await verified('bare data')).passed).toEqual(pairs('bare', 'mzML'));
  renameSync(join(folder, 'bare/b/blank.mzML'), join(folder, 'lost.mzML'));
  expect(await verified('lost.mzML data')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('could be of data/a/blank.raw or of data/b/blank.raw'),
  });
});

test('a run that has changed since is found, and the file fails', async () => {
  cpSync(join(folder, 'data'), join(folder, 'changed'), { recursive: true });
  appendFileSync(join(folder, 'changed/b/blank.raw/_HEADER.TXT'), '\r\n');
  const { status, passed, stderr } = await verified('out changed');
  expect([status, passed.length]).toEqual([1, 2]);
  expect(stderr).toMatch(/out.b.blank.mzML: 1 fault against changed.b.blank.raw\n.*_HEADER.TXT has another checksum/);
});

test('every image of a run finds it, also among files that lie beside the runs', async () => {
  const functions = [false, true].map((negative) => tofFunction(raster(3, 2), { negative }));
  buildRun(join(folder, 'slides/one.raw'), { functions });
  buildRun(join(folder, 'slides/two.raw'), { functions: [tofFunction(raster(2, 2))] });
  await convert('slides -o slides', '--format', 'imzML');
  const passed = ['one.negative', 'one.positive', 'two'].map(
    (name) => `slides/${name}.imzML slides/${name.slice(0, 3)}.raw`,
  );
  for (const line of ['slides', 'slides/*']) expect(await verified(line)).toEqual({ status: 0, passed, stderr: '' });
});

test("the files of an archive's runs are checked in its order", async () => {
  const files = RUNS.toReversed().map((name) => filesOf(runPath(name), `${name}.raw/`));
  await archiveOf('study.tgz', Object.assign({}, ...files), join(folder, 'study.tgz'));
  expect((await verified('out study.tgz')).passed).toEqual(pairs('out', 'mzML', 'study.tgz').reverse());
});

test.each([
  ['empty data', /empty: holds no mzML/],
  ['data', /data: is no converted file, and holds none/],
  ['out/*.none data', /no file or directory matches/],
  ['gone.mzML data', /gone.mzML: no such file/],
  ['out/b empty', /empty: is not a Waters run/],
  ['out data/a', /b.blank.mzML: \d+ faults against data.a.blank.raw/],
])('verify %s does not pass', async (line, message) => {
  mkdirSync(join(folder, 'empty'), { recursive: true });
  expect(await verified(line)).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
});
