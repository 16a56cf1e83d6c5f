import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { verify } from '../../src/index.ts';
import { content, converted, ids, makeRun, sum } from '../support/helpers.js';
import { paramsOf } from '../support/read-mzml.js';
import { mixedRun } from '../support/recipes.js';

const EVERYTHING = { keepLockSpray: true, uv: true, processed: true, srmAsSpectra: true };
const data = (output) => content(output).map(({ id, arrays }) => ({ id, arrays }));

test('the head describes the instrument, sample, method and source files', async () => {
  const run = makeRun(mixedRun());
  const { head } = await converted(run);
  expect(paramsOf(head)).toMatchObject({
    'SYNAPT G2-Si': true,
    'electrospray ionization': true,
    'time-of-flight': true,
    'sample name': 'sample 1',
    'contact name': 'operator',
    'inlet method': 'gradient',
    'inlet method text': 'Gradient: 5 to 95% B',
  });
  expect(head).toContain('startTimeStamp="2024-03-05T09:30:00"');
  expect(head).not.toContain('serial number');
  expect(head).not.toContain(run);
  const sources = [...head.matchAll(/<sourceFile id="\S+" name="(\S+)".*?"SHA-1" value="(\w+)"/gs)];
  expect(sources.map(([, name]) => name)).toEqual(
    expect.arrayContaining(['_FUNC001.DAT', '_func001.cdt', '_HEADER.TXT']),
  );
  for (const [, name, sha1] of sources)
    expect(sha1).toBe(
      createHash('sha1')
        .update(readFileSync(join(run, name)))
        .digest('hex'),
    );
});

test('spectra run in time, and their figures are those of the points written', async () => {
  const { spectra, chromatograms } = await converted(mixedRun(), { minIntensity: 20 });
  const times = spectra.map(({ params }) => params['scan start time']);
  expect(times).toEqual(times.toSorted((a, b) => a - b));
  for (const { params, mz, intensity } of spectra) {
    expect(params).toMatchObject({
      'total ion current': sum(intensity),
      'base peak intensity': Math.max(...intensity),
      'base peak m/z': mz[intensity.indexOf(Math.max(...intensity))],
      'lowest observed m/z': Math.min(...mz),
      'highest observed m/z': Math.max(...mz),
    });
  }
  const mrmTotal = 1000 + 5 * 7;
  expect(sum(chromatograms[0].intensity)).toBe(sum(spectra.map(({ intensity }) => sum(intensity))) + mrmTotal);
  expect(chromatograms[1].intensity.slice(0, 3)).toEqual([spectra[0].params['base peak intensity'], 7, 40]);
});

test('kept lock spray is MS1, marked as calibration there and in the file content', async () => {
  const { head, spectra } = await converted(mixedRun(), { keepLockSpray: true });
  expect(spectra[0]).toMatchObject({
    id: 'function=3 process=0 scan=1',
    params: { 'MS1 spectrum': true, 'calibration spectrum': true, 'ms level': 1 },
  });
  expect(head).toMatch(/<fileContent>.*calibration spectrum.*<\/fileContent>/s);
  expect((await converted(mixedRun())).xml).not.toContain('calibration spectrum');
});

test('analog names are made unique, and a unit is claimed only at scale 1', async () => {
  const points = [[0, 1.3e6]];
  const analog = [
    { name: ' UV ', unit: 'AU', points },
    { name: 'UV', unit: 'AU', scale: 1e6, points },
    { name: 'TIC', points },
  ];
  const channels = (await converted({ ...mixedRun(), analog })).chromatograms.slice(-3);
  expect(ids(channels)).toEqual(['UV', 'UV (2)', 'TIC (2)']);
  expect(channels.map(({ xml }) => xml.includes('absorbance unit'))).toEqual([true, false, false]);
  expect(channels[1]).toMatchObject({
    params: { 'absorption chromatogram': true, scale: 1e6, unit: 'AU' },
    intensity: [1.3e6],
  });
});

test('markup and control characters stay text', async () => {
  const recipe = mixedRun();
  recipe.header['Sample Description'] =
    recipe.analog[0].name =
    recipe.functions[3].compounds[0] =
      `<b>"a" & 'b'\x01\x1b[0m ]]>`;
  const shown = `<b>"a" & 'b'␁␛[0m ]]>`;
  for (const name of ['out.mzML', 'out.mzMLb']) {
    const { head, chromatograms, path } = await converted(recipe, {}, name);
    expect([paramsOf(head).description, chromatograms.at(-1).id, chromatograms[2].params['compound name']]).toEqual([
      shown,
      shown,
      shown,
    ]);
    expect((await verify(path)).faults).toEqual([]);
  }
});

describe.each([EVERYTHING, { mobility: 'bins' }, { functions: '4' }, { functions: '99', time: { from: 50 } }])(
  'with %j',
  (options) => {
    test.each([
      ['out.mzMLb', {}],
      ['out.mzMLb', { compression: 'none' }],
      ['out.mzMLb', { level: 9, intensityBits: 64 }],
      ['out.mzML.gz', {}],
      ['out.mzML', { compression: 'none', index: false }],
      ['out.mzML', { level: 0, intensityBits: 64 }],
    ])('%s with %j holds the same data and verifies', async (name, encoding) => {
      const run = makeRun(mixedRun());
      const other = await converted(run, { ...options, ...encoding }, name);
      expect(data(other)).toEqual(data(await converted(run, options)));
      expect((await verify(other.path, run)).faults).toEqual([]);
    });
  },
);

test('32-bit m/z loses nothing', async () => {
  const [narrow, wide] = await Promise.all(
    [32, 64].map((mzBits) => converted(mixedRun(), { mzBits, mobility: 'sum' })),
  );
  expect(data(narrow)).toEqual(data(wide));
  expect(narrow.spectra[0].xml).not.toContain('64-bit');
});

test('mzMLb has its four index datasets even with no spectra', async () => {
  const { datasets, xml } = await converted(mixedRun(), { functions: '4' }, 'out.mzMLb');
  expect([datasets.mzML_spectrumIndex.length, datasets.mzML_spectrumIndex_idRef.length]).toEqual([1, 0]);
  expect(xml.slice(Number(datasets.mzML_chromatogramIndex.at(-1)))).toMatch(/^<\/chromatogramList>/);
  expect(Buffer.from(datasets.mzML_chromatogramIndex_idRef).toString()).toMatch(
    /^TIC\0BPC\0- SRM SIC Q1=303.2 Q3=259.2 function=4 offset=0\0/,
  );
});
