/** The work of reading a tar.gz, counted in passes over it. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import zlib from 'node:zlib';
import { afterEach, expect, test, vi } from 'vitest';
import { readPart } from '../../../src/input/files.ts';
import { locateRun } from '../../../src/node/input/locate.ts';
import { archiveOf } from '../../support/archives.js';
import { fresh } from '../../support/helpers.js';
import { series } from '../../support/recipes.js';

const RUNS = series(30, (at) => `r${at}.raw`);
const NAMES = ['_FUNCTNS.INF', '_FUNC001.IDX', '_FUNC001.DAT'];
const inOrder = RUNS.flatMap((run) => NAMES.map((name) => `${run}/${name}`));
const interleaved = NAMES.flatMap((name) => RUNS.map((run) => `${run}/${name}`));

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

test.each([
  ['in order', inOrder, RUNS, 2],
  ['backwards', inOrder, RUNS.toReversed(), 6],
  ['whose files are interleaved', interleaved, RUNS, 6],
])('30 runs %s take a few passes, and leave nothing behind', async (_, paths, runs, most) => {
  const study = await archiveOf('study.tgz', Object.fromEntries(paths.map((path) => [path, path.repeat(50)])));
  const temporary = fresh();
  vi.stubEnv('TMPDIR', temporary);
  const transform = vi.spyOn(zlib.Gunzip.prototype, '_transform');
  for (const run of runs) {
    const directory = await locateRun(join(study, run), true);
    const texts = [...directory.files.values()].map((file) => String(Buffer.from(readPart(file, 0, Infinity))));
    directory.close();
    expect(texts).toEqual(NAMES.map((name) => `${run}/${name}`.repeat(50)));
  }
  const passes = new Set(transform.mock.contexts).size;
  expect(passes).toBeGreaterThan(1);
  expect(passes).toBeLessThanOrEqual(most);
  expect(readdirSync(temporary)).toEqual([]);
});
