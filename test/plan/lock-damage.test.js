import { join } from 'node:path';
import { expect, test } from 'vitest';
import { converted, edit, makeRun } from '../support/helpers.js';
import { demoRun } from '../support/recipes.js';

test('a damaged lock-spray scan that is measured but not written is a warning', async () => {
  const run = makeRun(demoRun());
  edit(join(run, '_FUNC003.DAT'), (bytes) => bytes.fill(0, 512, 600));
  expect((await converted(run)).result.warnings).toEqual([
    expect.stringMatching(/^_FUNC003.DAT: scan 1 is damaged: .*measured without 1 damaged scan$/),
  ]);
});
