import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { verify } from '../../src/index.ts';
import { BIN, ROOT, fresh, makeRun } from '../support/helpers.js';
import { mixedRun } from '../support/recipes.js';
import { buildRun } from '../support/run-builder.js';
import { describeWith } from '../support/shared.js';
import { zipOf } from '../support/zip.js';

const make = (cwd, ...args) =>
  spawnSync('make', ['-f', join(ROOT, 'examples/Makefile'), `WATERS2MZML=${BIN}`, ...args], {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, PATH: `${dirname(process.execPath)}:${process.env.PATH}` },
  });

/** With empty stand-ins, which do for a dry run. */
function folderWith(...names) {
  const cwd = fresh();
  mkdirSync(join(cwd, 'raw'));
  for (const name of names) writeFileSync(join(cwd, 'raw', name), '');
  return cwd;
}

describeWith(['make'], 'the example Makefile', () => {
  test('converts directories and zip files, and then only what has changed', async () => {
    const cwd = folderWith();
    buildRun(join(cwd, 'raw/a.RAW'), mixedRun());
    const zipped = join(cwd, 'raw/b.raw.zip');
    await zipOf(makeRun(mixedRun()), 'b.raw/', { path: zipped });
    expect([make(cwd, '-q').status, make(cwd, '-j2').status, make(cwd, '-q').status]).toEqual([1, 0, 0]);
    expect(readdirSync(join(cwd, 'mzml'))).toEqual(['a.mzML', 'b.mzML']);
    expect((await verify(join(cwd, 'mzml/b.mzML'), zipped)).faults).toEqual([]);

    const later = new Date(Date.now() + 60_000);
    utimesSync(join(cwd, 'raw/a.RAW/_FUNC001.DAT'), later, later);
    expect(make(cwd, '-n').stdout.match(/raw\/[^']+/g)).toEqual(['raw/a.RAW']);
  });

  test('knows every ending in any letter case, and names a run that it skips', () => {
    const names = ['a.raw', 'a.raw.zip', 'b.1.Raw', 'c.RAW.ZIP', 'd.zip', 'notes.txt'];
    const { stdout, stderr } = make(folderWith(...names), '-n');
    expect(stdout.match(/'raw.*mzML'/g)).toEqual([
      "'raw/a.raw' -o 'mzml/a.mzML'",
      "'raw/b.1.Raw' -o 'mzml/b.1.mzML'",
      "'raw/c.RAW.ZIP' -o 'mzml/c.mzML'",
      "'raw/d.zip' -o 'mzml/d.mzML'",
    ]);
    expect(stderr).toMatch(/^.* raw\/a.raw.zip is skipped.*\n$/);
  });

  test.each([
    [['a.raw', 'my run.raw'], /a space in its name/],
    [['notes.txt'], /raw holds no runs/],
  ])('refuses %j', (names, message) =>
    expect(make(folderWith(...names))).toMatchObject({ status: 2, stderr: expect.stringMatching(message) }),
  );
});
