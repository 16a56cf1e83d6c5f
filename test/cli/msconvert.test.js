import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { translateFilters } from '../../src/cli/msconvert-filters.ts';
import { verify } from '../../src/index.ts';
import { cli, converted, fresh, makeRun } from '../support/helpers.js';
import { readMzml } from '../support/read-mzml.js';
import { mixedRun } from '../support/recipes.js';
import { TYPES } from '../support/run-builder.js';
import { corpus, describeWith } from '../support/shared.js';

const DEFAULTS = { mobility: 'bins', lockMass: 'off', keepLockSpray: true, uv: true, filterChromatograms: false };
const translated = (...filters) => translateFilters(filters, () => undefined);

let run;
beforeAll(() => {
  run = makeRun(mixedRun());
});

test.each([
  [['--mzML', '-z', '-v', '--singleThreaded', '--ignoreUnknownInstrumentError'], {}],
  [['--zlib=off', '--32', '--noindex'], { compression: 'none', mzBits: 32, index: false }],
  [
    ['--64', '--mz32', '--combineIonMobilitySpectra', '--ignoreCalibrationScans'],
    { intensityBits: 64, mzBits: 32, mobility: 'frames', keepLockSpray: false },
  ],
  [
    ['--ddaProcessing', '--srmAsSpectra', '--continueOnError', '-n'],
    { dda: true, mobility: 'sum', srmAsSpectra: true, simAsSpectra: false, salvage: true, compression: 'numpress' },
  ],
  [
    ['--simAsSpectra', '--numpressSlof=0.01', '--zlib=off', '--numpressLinear'],
    { simAsSpectra: true, compression: 'none', numpress: { linear: true, intensity: 'slof' } },
  ],
])('%j is the library with %j', async (args, options) => {
  expect(cli(['msconvert', '-o', '-', ...args, run]).stdout).toBe(
    (await converted(run, { ...DEFAULTS, ...options })).xml,
  );
});

test.each([
  [[], ['run.mzML']],
  [['--mzMLb'], ['run.mzMLb']],
  [['-g', '--outfile', 'x.mzML'], ['x.mzML.gz']],
  [['--outfile', 'x.1', '-e', 'xml'], ['x.1.xml']],
  [
    ['-f', 'list.txt'],
    ['b.mzML', 'run.mzML'],
  ],
])('%j writes %j', async (args, names) => {
  const cwd = fresh();
  writeFileSync(join(cwd, 'list.txt'), `\ufeff${makeRun(mixedRun(), 'b.raw')}\r\n\r\n`);
  expect(cli(['msconvert', run, '--outdir', 'out', ...args], { cwd }).status).toBe(0);
  expect(readdirSync(join(cwd, 'out'))).toEqual(names);
  expect((await verify(join(cwd, 'out', names.at(-1)), run)).faults).toEqual([]);
});

test.each([
  ['peakPicking vendor msLevel=1-', { centroid: '1-' }],
  ['peakPicking true 1 2', { centroid: '1,2' }],
  ['peakPicking cwt', { centroid: true }],
  [
    'lockmassRefiner mz=556.2771 mzNegIons=554.2615 tol=0.1',
    { lockMass: { positive: 556.2771, negative: 554.2615, tolerance: 0.1 } },
  ],
  ['scanEvent [1,2] 4-', { functions: '1-2,4-' }],
  ['msLevel 2', { msLevels: '2' }],
  ['scanTime [30, 90]', { time: { from: 0.5, to: 1.5 } }],
  ['polarity -', { polarity: 'negative' }],
  ['zeroSamples removeExtra 2-', { zeros: 'trimmed', zeroLevels: '2-' }],
  ['zeroSamples addMissing=1', { zeros: 'flanked' }],
  ['metadataFixer', {}],
])('--filter "%s"', (filter, options) => expect(translated(filter)).toEqual(options));

test.each([0, 5, 12.3])('threshold %d is described in the number given', async (limit) => {
  const { result } = await converted(run, translated(`threshold absolute ${limit} most-intense`));
  expect(result.steps).toContain(`points at or below intensity ${limit} removed`);
});

test('threshold, zeroSamples and titleMaker act as they do in msconvert', async () => {
  const scans = [{ time: 1, profile: true, mz: [1, 2, 3, 4, 5, 6, 7], intensity: [0, 0, 10, 11, 0, 0, 0] }];
  const first = async (filter) =>
    (
      await converted(
        { functions: [{ type: TYPES.product, setMass: 99.5, segments: [[1, 10, 1]], scans }] },
        translated(filter),
      )
    ).spectra[0];
  expect((await first('threshold absolute 10 most-intense')).intensity).toEqual([11]);
  expect((await first('threshold absolute 0 most-intense')).intensity).toEqual([10, 11]);
  expect((await first('zeroSamples removeExtra')).mz).toEqual([2, 3, 4, 5]);
  const { params } = await first(
    'titleMaker <RunId>.<ScanNumber>.<ChargeState> File:"<SourcePath>" <Id> & <SelectedIonMz> <ScanStartTimeInSeconds>',
  );
  expect(params['spectrum title']).toBe('run.1. File:"run.raw" function=1 process=0 scan=1 & 99.5 60');
});

test.each([
  [['--mzXML'], '--mzXML'],
  [['--outfile', 'x.mgf'], 'x.mgf'],
  [['--mz32', '--mz64'], '--mz32'],
  [['--numpressLinear=1e-12'], '--numpressLinear'],
  [['--filter', 'precursorRefine'], 'precursorRefine is not supported'],
  [['--filter', 'threshold count 100 most-intense'], 'threshold count'],
  [['--filter', 'peakPicking cwt snr=1.0'], 'snr'],
  [['--filter', 'peakPicking wavelet'], 'wavelet'],
  [['--filter', 'zeroSamples addMissing=5'], 'addMissing=5'],
  [['--filter', 'titleMaker <Nope>'], '<Nope>'],
  [['--filter', 'msLevel 1', '--filter', 'msLevel 2'], 'only once'],
  [['--filter', 'threshold absolute 1 most-intense', '--filter', 'peakPicking'], 'before threshold'],
])('%j is refused by name', (args, name) => {
  const cwd = fresh();
  expect(cli(['msconvert', run, ...args], { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining(name) });
  expect(readdirSync(cwd)).toEqual([]);
});

describeWith(['corpus'], 'mzmine', () => {
  test('its call works', async () => {
    const folder = fresh('D');
    const { status, stderr } = cli([
      'msconvert',
      corpus('synapt-dda'),
      '--outdir',
      folder,
      '--outfile',
      'F.mzML',
      '--zlib',
      '--numpressPic',
      '--numpressLinear',
      '--filter',
      'peakPicking vendor msLevel=1-',
      '--filter',
      'lockmassRefiner mz=637.3857 tol=0.1',
      '--ignoreCalibrationScans',
      '--filter',
      'metadataFixer',
      '--ignoreUnknownInstrumentError',
    ]);
    expect([status, stderr]).toEqual([0, expect.stringMatching(/own algorithm.*found in 3 of 3 scans/s)]);
    const { spectra } = await readMzml(join(folder, 'F.mzML'));
    expect(spectra).toHaveLength(38);
    expect(spectra[0].xml).toMatch(/MS:1002746.*MS:1002747/s);
    expect((await verify(join(folder, 'F.mzML'), corpus('synapt-dda'))).faults).toEqual([]);
  });
});
