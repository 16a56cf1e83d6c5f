import { readFileSync, writeFileSync } from 'node:fs';
import { afterEach, expect, test } from 'vitest';
import { verify } from '../../src/index.ts';
import { CORRECTIONS } from '../../src/verify/corrections.ts';
import { converted, makeRun } from '../support/helpers.js';
import { centroidScan } from '../support/peaks.js';
import { peptideRun } from '../support/peptide-run.js';
import { hdmrmRun, mixedRun, quadrupoleDdaRun, series } from '../support/recipes.js';

const known = CORRECTIONS.length;
afterEach(() => void (CORRECTIONS.length = known));

/** A file that was made otherwise than it records, as one from before a correction is. */
async function madeOtherwise(options, from, to) {
  const run = makeRun(mixedRun());
  const { path, xml } = await converted(run, { ...options, index: false });
  writeFileSync(path, xml.replace(from, to));
  expect((await verify(path, run)).faults).not.toEqual([]);
  return { path, run };
}

const correct = (aspects) =>
  CORRECTIONS.push({ since: 99, step: 'a step', aspects, affects: ({ fn }) => fn.number < 3 });

test.each([
  [
    'points',
    { zeros: 'none', mobility: 'sum' },
    '&quot;none',
    '&quot;stored',
    /^the masses and intensities of functions 1-2/,
  ],
  [
    'mass scale',
    { lockMass: 'off' },
    '&quot;off',
    '&quot;auto',
    /^the lock-mass factors of functions 1-2, because a step/,
  ],
])('a correction of %s is named, and is no fault', async (aspect, options, from, to, words) => {
  const { path, run } = await madeOtherwise(options, from, to);
  correct([aspect]);
  expect(await verify(path, run)).toMatchObject({ faults: [], leftOut: [expect.stringMatching(words)] });
});

test('all else is still compared', async () => {
  const { path, run } = await madeOtherwise({ lockMass: 'off', compression: 'none' }, '&quot;off', '&quot;auto');
  const moved = (text) =>
    Buffer.from(new Float64Array(new Uint8Array(Buffer.from(text, 'base64')).buffer).with(0, 300).buffer);
  const xml = readFileSync(path, 'utf8');
  writeFileSync(
    path,
    xml.replace(/(?<=<binary>)[^<]+/, (text) => moved(text).toString('base64')),
  );
  correct(['mass scale']);
  expect((await verify(path, run)).faults).toEqual([expect.stringMatching(/m\/z array has 300 at point 0/)]);

  writeFileSync(path, xml.replace('"total ion current" value="', '$&1'));
  correct(['points']);
  expect((await verify(path, run)).faults).toEqual([expect.stringMatching(/its total ion current is/)]);
});

const scans = (from) => series(3, (at) => ({ time: from + at, ...centroidScan([[400, 9]]) }));
const RAMP = {
  'Use Auto Transfer Collision Energy': 'NO',
  'Transfer Collision Energy Ramp Start (eV)': 20,
  'Transfer Collision Energy Ramp End (eV)': 50,
};

test.each([
  [{}, /^the MS levels and precursors of function 2, because the finding of MS levels/],
  [{ msLevels: '1' }, /^all values, because the finding of MS levels/],
])('a format 1 file that has HDMSe as MS1 is sound with %j', async (options, words) => {
  const functions = [{ scans: scans(0) }, { scans: scans(0.5) }];
  const { path, xml } = await converted({ functions }, { ...options, index: false, sourceChecksums: false });
  const run = makeRun({ functions: functions.with(1, { ...functions[1], method: RAMP }) });
  expect((await verify(path, run)).faults).not.toEqual([]);
  writeFileSync(path, xml.replace(/(format version" [^>]*value=")\d+/, '$11'));
  expect(await verify(path, run)).toMatchObject({ faults: [], leftOut: [expect.stringMatching(words)] });
});

const blankBeside = () => ({ functions: [{ scans: scans(0) }, { scans: scans(0.5), statistics: { energy: 30 } }] });
const collapsedAsRefill = () => ({
  functions: [
    { scans: scans(1), method: { 'Save Collapsed Retention Time Data': 'Yes' } },
    { scans: scans(0), heading: 'ETD REFILL FUNCTION' },
  ],
});

test.each([
  ['the peak picker', peptideRun, { centroid: true, functions: [2] }, 'total ion current'],
  ['the peak picker', peptideRun, { dda: true, functions: [2], lockMass: 'off' }, 'peak intensity'],
  ['the finding of the lock mass', peptideRun, { functions: [2] }, 'base peak m/z'],
  ['the finding of first isotopes', quadrupoleDdaRun, { dda: true, monoisotopic: true }, 'selected ion m/z'],
  ['the joining of centroids', quadrupoleDdaRun, { dda: true, functions: [2] }, 'base peak intensity'],
  ['the finding of MS levels', blankBeside, { functions: [2] }, 'ms level'],
  ['the reading of targeted methods', hdmrmRun, {}, 'selected ion m/z'],
  ['the reading of targeted methods', hdmrmRun, { dda: true }, 'ms level'],
  ['the matching of the method to the stored functions', collapsedAsRefill, {}, 'ms level'],
])('%s excuses another value in format 2, but not since (%#)', async (step, recipe, options, name) => {
  const run = makeRun(recipe());
  const { path, xml } = await converted(run, { ...options, index: false });
  const other = xml.replace(`"${name}" value="`, '$&1');
  writeFileSync(path, other);
  expect((await verify(path, run)).faults).toEqual([expect.stringContaining(`its ${name} is`)]);
  writeFileSync(path, other.replace(/(format version" [^>]*value=")\d+/, '$12'));
  expect(await verify(path, run)).toMatchObject({
    faults: [],
    leftOut: expect.arrayContaining([expect.stringContaining(`because ${step} has been corrected`)]),
  });
});
