import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { verifyCommand } from '../../src/cli/verify-command.ts';
import { convert } from '../../src/index.ts';
import { inProcess } from '../support/command.js';
import { fresh } from '../support/helpers.js';
import { centroidScan } from '../support/peaks.js';
import { buildRun } from '../support/run-builder.js';

const folder = fresh();
const at = (name) => join(folder, name);

beforeAll(async () => {
  mkdirSync(at('data'));
  for (const [name, height] of Object.entries({ a: 5, b: 7 })) {
    const run = buildRun(at(`data/${name}.raw`), {
      functions: [{ scans: [{ time: 1, ...centroidScan([[300, height]]) }] }],
    });
    await convert(run, at(`${name}.mzML`));
  }
  await convert(at('data/a.raw'), at('renamed.mzML.gz'));
  writeFileSync(at('bad.mzML'), '<mzML');
});

test.each([
  ['a.mzML b.mzML', 0, [false, false], /^$/],
  ['renamed.mzML.gz data/a.raw', 0, [true], /^$/],
  ['a.mzML data/b.raw', 1, [], /a.mzML: \d+ faults?/],
  ['renamed.mzML.gz data/a.raw b.mzML data/b.raw', 0, [true, true], /^$/],
  ['b.mzML a.mzML data/a.raw data/b.raw', 0, [true, true], /^$/],
  ['a.mzML renamed.mzML.gz data/a.raw', 0, [true, true], /^$/],
  ['a.mzML b.mzML data', 0, [true, true], /^$/],
  ['renamed.mzML.gz b.mzML data', 0, [true, true], /^$/],
  ['bad.mzML b.mzML data', 1, [true], /a.raw: no file was checked.*none of the runs given is named bad/s],
  ['bad.mzML gone.mzML a.mzML', 1, [false], /bad.mzML: .*gone.mzML: .*2 of 3 failed/s],
])('verify %s', async (line, status, comparedWithRun, stderr) => {
  const result = await inProcess(verifyCommand, line.split(' ').map(at));
  const passed = result.stdout.match(/: OK: .*/g) ?? [];
  expect(result).toMatchObject({ status, stderr: expect.stringMatching(stderr) });
  expect(passed.map((text) => text.includes('value'))).toEqual(comparedWithRun);
});
