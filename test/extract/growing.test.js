/** A file of the run grows after it has been opened. */
import { appendFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { extract, extractTable, verify } from '../../src/index.ts';
import { RunScans } from '../../src/extract/scans.ts';
import { Inspection } from '../../src/verify/inspection.ts';
import { converted, fresh, makeRun } from '../support/helpers.js';
import { mixedRun } from '../support/recipes.js';

const CHANGED = '_FUNC002.DAT: changed while the run was being read';

/** Grows it when that method is next called. */
function growing(run = makeRun(mixedRun()), type = RunScans, method = 'scansOf') {
  vi.spyOn(type.prototype, method).mockImplementationOnce(function (...args) {
    appendFileSync(join(run, '_FUNC002.DAT'), Buffer.alloc(8));
    return this[method](...args);
  });
  return run;
}
afterEach(() => vi.restoreAllMocks());

test('extract writes no table', async () => {
  const path = fresh('a.csv');
  await expect(extract('chromatogram', growing(), path)).rejects.toThrow(CHANGED);
  expect(existsSync(path)).toBe(false);
});

test('under salvage it is a loss', async () => {
  const { warnings } = await extractTable('chromatogram', growing(), { salvage: true });
  expect(warnings.join()).toContain(`salvaged, with data lost: ${CHANGED}`);
});

test('verify gives no verdict', async () => {
  const run = makeRun(mixedRun());
  const { path } = await converted(run);
  await expect(verify(path, growing(run, Inspection, 'checkSourceFile'))).rejects.toThrow(CHANGED);
});
