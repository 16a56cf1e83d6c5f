import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { beforeAll, expect, test } from 'vitest';
import { convert, verify } from '../../src/index.ts';
import { cli, converted, copyOf, edit, fresh, makeRun } from '../support/helpers.js';
import { centroidScan, ppm } from '../support/peaks.js';
import { PRECURSORS, peptideRun } from '../support/peptide-run.js';
import { demoRun, mixedRun } from '../support/recipes.js';
import { TYPES } from '../support/run-builder.js';

async function asMgf(run, options = {}, name = 'out.mgf') {
  const path = fresh(name);
  const result = await convert(typeof run === 'string' ? run : makeRun(run), path, options);
  const text = String(name.endsWith('.gz') ? gunzipSync(readFileSync(path)) : readFileSync(path));
  const spectra = [...text.matchAll(/^BEGIN IONS\n(.*?)^END IONS$/gms)].map(([, block]) => ({
    ...Object.fromEntries([...block.matchAll(/^([A-Z]+)=(.*)/gm)].map((match) => match.slice(1))),
    peaks: [...block.matchAll(/^(\d\S*) (\S+)$/gm)].map((match) => match.slice(1).map(Number)),
  }));
  return { path, result, text, spectra };
}

const targeted = (more) => ({
  type: TYPES.product,
  setMass: 300.5,
  scans: [{ time: 0.5, ...centroidScan([[100.25, 7]]) }],
  ...more,
});

let run;
let mgf;
beforeAll(async () => {
  run = makeRun(peptideRun());
  mgf = await asMgf(run);
});

test('each precursor has one spectrum, with its first isotope, charge and intensity', () => {
  expect(mgf.result).toMatchObject({ format: 'mgf', spectra: PRECURSORS.length, chromatograms: 0, warnings: [] });
  expect(mgf.spectra).toHaveLength(PRECURSORS.length);
  for (const [at, { PEPMASS, CHARGE }] of mgf.spectra.entries()) {
    const [mz, intensity] = PEPMASS.split(' ').map(Number);
    expect(Math.abs(ppm(mz, PRECURSORS[at].mz))).toBeLessThan(3);
    expect(intensity).toBeGreaterThan(4000);
    expect(CHARGE).toBe(`${PRECURSORS[at].charge}+`);
  }
  expect(mgf.spectra[0]).toMatchObject({
    TITLE: 'run.3.3.2 File:"run.raw", NativeID:"merged=2 function=2 process=0 scans=1-2"',
    RTINSECONDS: '7.2',
  });
});

test('SCANS finds the same peaks in the mzML for a search engine', async () => {
  const { spectra } = await converted(run, { for: 'comet' });
  for (const { SCANS, peaks } of mgf.spectra) {
    const twin = spectra.find(({ id }) => id.endsWith(`scan=${SCANS}`));
    expect(peaks.map(([mz]) => mz)).toEqual(twin.mz.map((mz) => Number(mz.toFixed(6))));
    expect(peaks.map(([, intensity]) => Math.fround(intensity))).toEqual(twin.intensity);
  }
});

test('a title can name the survey scan, which is not written', async () => {
  const { spectra } = await asMgf(run, { title: '<PrecursorSpectrumId>' });
  expect(spectra[0].TITLE).toBe('function=1 process=0 scan=2');
});

test('SCANS stays unique where salvaging parts the scans of a precursor', async () => {
  const recipe = mixedRun();
  const [scan] = recipe.functions[1].scans;
  recipe.functions[1].scans = [0.15, 0.16, 0.17].map((time, at) => ({
    ...scan,
    time,
    mz: at === 1 ? [0, 0] : scan.mz,
  }));
  const { spectra, result } = await asMgf(recipe, { salvage: true });
  expect([result.losses.length, ...spectra.map(({ SCANS }) => SCANS)]).toEqual([1, '2', '3']);
});

test('negative charges have their sign, and what is unknown is left out', async () => {
  const recipe = peptideRun();
  for (const fn of recipe.functions) fn.negative = true;
  expect((await asMgf(recipe)).spectra[0].CHARGE).toBe('2-');
  const { spectra, result } = await asMgf({ functions: [targeted()] }, { title: 'a' });
  expect(spectra).toEqual([
    { TITLE: 'a', RTINSECONDS: '30', IONMODE: 'positive', PEPMASS: '300.500000', SCANS: '1', peaks: [[100.25, 7]] },
  ]);
  expect(result.warnings).toEqual([]);
});

test('MSe scans, channels and UV stay out, whatever is asked for', async () => {
  const { functions } = demoRun();
  expect((await asMgf({ functions: [...functions, targeted()] }, { pseudoMsms: false })).spectra).toHaveLength(1);
  const everything = { uv: true, keepLockSpray: true, srmAsSpectra: true, processed: true, dda: false };
  expect((await asMgf(mixedRun(), everything)).spectra).toHaveLength(3);
});

test('text from the run cannot start a line of its own', async () => {
  const path = makeRun({ functions: [targeted()] }, 'a=é\nEND IONS\n.raw');
  const written = await asMgf(path, { title: '<SourcePath> CHARGE=9' });
  expect(written.spectra.map(({ TITLE }) => TITLE)).toEqual(['a=é␊END IONS␊.raw CHARGE=9']);
  expect(written.text.match(/^#.*=.*/gm)).toBeNull();
  expect((await verify(written.path, path)).faults).toEqual([]);
});

test.each([
  ['has only MSe fragments', demoRun(), { pseudoMsms: false }],
  ['has no MS/MS spectra', { functions: [mixedRun().functions[3]] }, {}],
  ['does not give the precursor m/z', { functions: [targeted({ setMass: 0 })] }, {}],
  ['has no MS/MS spectrum that the filters keep', { functions: [targeted()] }, { time: { from: 1 } }],
  ['--mobility sum or bins', { functions: [targeted()] }, { mobility: 'frames' }],
  ['MS level 2', { functions: [targeted()] }, { centroid: [1] }],
  ['its numbers are text', { functions: [targeted()] }, { compression: 'numpress' }],
])('a refusal says "%s"', async (reason, recipe, options) => {
  const path = fresh('out.mgf');
  await expect(convert(makeRun(recipe), path, options)).rejects.toThrow(reason);
  expect(readdirSync(dirname(path))).toEqual([]);
});

test('the command writes it to standard output', () => {
  expect(cli([run, '-o', '-', '--format', 'mgf', '--monoisotopic']).stdout).toBe(mgf.text);
});

test('verify passes it, plain or gzipped', async () => {
  const zipped = await asMgf(run, {}, 'out.mgf.gz');
  expect(zipped.text).toBe(mgf.text);
  for (const { path } of [mgf, zipped]) {
    expect(await verify(path, run)).toMatchObject({
      spectra: PRECURSORS.length,
      faults: [],
      checked: expect.arrayContaining(['checksum', 'source checksums', 'values']),
    });
  }
});

test.each([
  ['its checksum is', (text) => text.replace('TITLE=run.3', 'TITLE=run.4'), false],
  ['may be cut short', (text) => text.slice(0, text.lastIndexOf('BEGIN IONS')), false],
  ['has no END IONS', (text) => text.slice(0, text.lastIndexOf('END IONS')), false],
  ['is not an m/z and an intensity', (text) => text.replace(/^(\d\S+) /m, '$1x'), false],
  ['has been used before', (text) => text.replace('SCANS=4', 'SCANS=3'), false],
  ['no precursor m/z', (text) => text.replace(/PEPMASS.*\n/, ''), false],
  ['the file lacks it', (text) => text.slice(0, text.lastIndexOf('BEGIN IONS')), true],
  ['its CHARGE is 3+', (text) => text.replace('CHARGE=2+', 'CHARGE=3+'), true],
  ['its RTINSECONDS', (text) => text.replace('RTINSECONDS=7.2', 'RTINSECONDS=7.3'), true],
  ['its precursor m/z', (text) => text.replace('PEPMASS=582', 'PEPMASS=583'), true],
  ['its m/z list has', (text) => text.replace(/^\d\S+/m, (mz) => (mz - 2e-6).toFixed(6)), true],
  ['its intensity list has', (text) => text.replace(/^(\d\S+) /m, '$1 1'), true],
])('verify finds that "%s"', async (fault, change, withRun) => {
  const path = fresh('changed.mgf');
  writeFileSync(path, change(mgf.text));
  expect((await verify(path, withRun ? run : undefined)).faults).toContainEqual(expect.stringContaining(fault));
});

test('verify notices another run, and reads the MGF of other writers', async () => {
  const other = copyOf(run);
  edit(`${other}/_HEADER.TXT`, (bytes) => `${bytes}$$ Job Code: 1\r\n`);
  expect((await verify(mgf.path, other)).faults).toEqual([expect.stringContaining('_HEADER.TXT has another checksum')]);
  const path = fresh('theirs.txt');
  writeFileSync(path, 'COM=x\r\n\r\nBEGIN IONS\r\nPEPMASS=500.1\r\n200.5\t3e2\t1+\r\n100 2 \r\nEND IONS');
  expect(await verify(path)).toMatchObject({ spectra: 1, faults: [] });
});
