import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { verify } from '../../src/index.ts';
import { converted, edit, ids, makeRun } from '../support/helpers.js';
import { mixedRun } from '../support/recipes.js';

const functionsIn = (items) =>
  [...new Set(items.flatMap(({ id }) => /function=(\d+)/.exec(id)?.[1] ?? []))].sort().join('');

test.each([
  [{}, '12', '4'],
  [{ functions: '2,4-' }, '2', '4'],
  [{ functions: [1, 3], keepLockSpray: true }, '13', ''],
  [{ msLevels: '1', uv: true }, '1', ''],
  [{ msLevels: '2-' }, '2', '4'],
  [{ polarity: 'negative' }, '', '4'],
  [{ msLevels: '1', filterChromatograms: false, srmAsSpectra: true }, '1', '4'],
])('%j keeps the spectra of functions "%s" and the channels of "%s"', async (options, spectra, channels) => {
  const output = await converted(mixedRun(), options);
  expect([functionsIn(output.spectra), functionsIn(output.chromatograms)]).toEqual([spectra, channels]);
  expect(output.result.warnings).toEqual([]);
});

test('a time range includes its ends, and cuts chromatograms too', async () => {
  const { spectra, chromatograms, head } = await converted(mixedRun(), { time: { from: 0.2, to: 0.35 } });
  expect(ids(spectra)).toEqual([
    'function=2 process=0 scan=2',
    'merged=2 function=1 block=2',
    'function=2 process=0 scan=3',
  ]);
  expect(chromatograms.map(({ intensity }) => intensity.length)).toEqual([5, 5, 2, 2, 1]);
  expect(head).toContain('kept only 0.2 min to 0.35 min');
});

test('a threshold keeps its own value, and the mobility array in step', async () => {
  const [all, strong] = await Promise.all(
    [undefined, 40].map((minIntensity) => converted(mixedRun(), { minIntensity })),
  );
  const { arrays } = all.spectra[0];
  expect(strong.spectra[1].intensity).toEqual([40]);
  for (const name of Object.keys(arrays))
    expect(strong.spectra[0].arrays[name]).toEqual(arrays[name].filter((_, at) => arrays.intensity[at] >= 40));
});

test('unique scan numbers run through the file, and references follow', async () => {
  const { spectra } = await converted(mixedRun(), { scanNumbers: 'unique' });
  expect(ids(spectra).map((id) => Number(/scan=(\d+)$/.exec(id)[1]))).toEqual([1, 2, 3, 4, 5, 6, 7]);
  expect(spectra[4]).toMatchObject({
    ref: 'function=1 process=0 scan=4',
    params: { 'native id': 'function=2 process=0 scan=3' },
  });
});

test('scans that are filtered out are not decoded', async () => {
  const run = makeRun(mixedRun());
  edit(join(run, '_func001.cdt'), (bytes) => bytes.fill(0xff, 0, 20));
  await expect(converted(run)).rejects.toThrow('frame 1');
  expect((await converted(run, { time: { from: 0.2 } })).spectra).toHaveLength(5);
});

test('a filter that leaves nothing says so', async () => {
  const { spectra, result } = await converted(mixedRun(), { msLevels: '3' });
  expect([spectra, result.warnings]).toEqual([[], ['the filters leave nothing: no scan has MS level 3']]);
});

test('a printed m/z is kept as either limit, and files from before that still pass verify', async () => {
  const scans = [{ time: 1, mz: [100.1, 200.3, 300.2, 400.7], intensity: [1, 2, 3, 4] }];
  const run = makeRun({ functions: [{ scans }] });
  const [, from, to] = (await converted(run)).spectra[0].mz;
  // Each lies just beyond its point, but nearer to it than to any other 32-bit number.
  const mz = { from: from + 1e-6, to: to - 1e-6 };
  expect((await converted(run, { mz })).spectra[0].intensity).toEqual([2, 3]);

  const { path, xml } = await converted(run, { mz: { from: 201, to: 300 }, index: false });
  const limits = (range) => JSON.stringify(range).replaceAll('"', '&quot;');
  const old = xml.replace(limits({ from: 201, to: 300 }), limits(mz));
  writeFileSync(path, old);
  expect((await verify(path, run)).faults).not.toEqual([]);
  writeFileSync(path, old.replace(/(format version" [^>]*value=")\d+/, '$12'));
  expect(await verify(path, run)).toMatchObject({ faults: [], leftOut: [] });
});
