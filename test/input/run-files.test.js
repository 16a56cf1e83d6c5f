import { readdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { convert } from '../../src/index.ts';
import { readPart } from '../../src/input/files.ts';
import { locateRun } from '../../src/node/input/locate.ts';
import { findRuns } from '../../src/node/input/search.ts';
import { content, converted, fresh, makeRun } from '../support/helpers.js';
import { mixedRun } from '../support/recipes.js';
import { buildRun } from '../support/run-builder.js';
import { zipOf } from '../support/zip.js';

const METHOD = '<?xml version="1.0"?>\n<MsMethod/>';
const withFiles = (files) => ({ ...mixedRun(), files: { ...mixedRun().files, ...files } });

function prefixed(prefix, run = makeRun(mixedRun())) {
  for (const name of readdirSync(run).filter((each) => /^(_|mob)/.test(each)))
    renameSync(join(run, name), join(run, prefix + (name.startsWith('_') ? name : `_${name}`)));
  return run;
}

test.each([
  ['_dda.inf', { '_DDA.INF': 'it' }, 'it'],
  ['lmgt.inf', { 'lmgt.inf': 'it' }, 'it'],
  ['method.xml', { 'MethodFile.xml': 'it', 'run.xml': METHOD }, 'it'],
  ['method.xml', { 'RUN.xml': 'it', 'other.xml': METHOD }, 'it'],
  ['method.xml', { 'former name.xml': METHOD, 'notes.xml': '<notes/>' }, METHOD],
  ['method.xml', { 'notes.xml': '<notes/>' }, undefined],
  ['method.xml', { 'a.xml': METHOD, 'b.xml': METHOD }, undefined],
])('%s among %j, in a folder and in a zip file', async (key, files, text) => {
  const run = makeRun(withFiles(files));
  for (const path of [run, await zipOf(run, 'run.raw/')]) {
    const directory = await locateRun(path, false);
    const file = directory.files.get(key);
    expect(file && Buffer.from(readPart(file, 0, 99)).toString()).toBe(text);
    directory.close();
  }
});

test.each(['1 QC & blank', 'run.raw', 'x_'])(
  'files that all begin with "%s" are read as a clean run',
  async (prefix) => {
    const clean = await converted(mixedRun());
    const run = prefixed(prefix, makeRun(withFiles({ '_PROC001.SIG': 'x' })));
    for (const path of [run, await zipOf(run, 'run.raw/')]) {
      const output = await converted(path);
      expect([content(output), output.result.warnings]).toEqual([content(clean), clean.result.warnings]);
      expect(output.head.match(/<sourceFile /g)).toEqual(clean.head.match(/<sourceFile /g));
    }
  },
);

test('a prefixed run is found and guarded, whatever its folder is called', async () => {
  const run = prefixed('QC', makeRun(mixedRun(), 'plain'));
  writeFileSync(join(dirname(run), 'old_FUNC001.IDX'), 'x');
  expect((await findRuns(dirname(run))).runs).toEqual([{ path: run }]);
  await expect(convert(makeRun(mixedRun()), join(run, 'out.mzML'))).rejects.toThrow('inside the Waters run');
});

test('prefixed copies in a clean run are strays', async () => {
  const run = makeRun(withFiles({ 'old_FUNCTNS.INF': 'x', 'old_FUNC001.IDX': 'x' }));
  expect((await converted(run)).xml).toBe((await converted(mixedRun())).xml);
});

test('the files of two runs in one folder are not mixed', async () => {
  const folder = fresh('both');
  for (const prefix of ['a', 'b']) prefixed(prefix, buildRun(folder, mixedRun()));
  await expect(converted(folder)).rejects.toThrow(/several runs, such as a_.* and b_.*; give each run a folder/);
});
