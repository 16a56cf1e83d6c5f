import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { parseArguments } from '../../src/cli/msconvert/arguments.ts';
import { msconvertCommand, namer, optionsOf } from '../../src/cli/msconvert/command.ts';
import { translateFilters } from '../../src/cli/msconvert/filters.ts';
import { convert, verify } from '../../src/index.ts';
import { inProcess } from '../support/command.js';
import { cli, converted, fresh, ids, makeRun } from '../support/helpers.js';
import { readMzml } from '../support/read-mzml.js';
import { centroidScan } from '../support/peaks.js';
import { LEUCINE_ENKEPHALIN, mixedRun } from '../support/recipes.js';
import { TYPES } from '../support/run-builder.js';
import { corpus, describeWith } from '../support/shared.js';

const DEFAULTS = {
  mobility: 'bins',
  lockMass: 'off',
  keepLockSpray: true,
  uv: true,
  filterChromatograms: false,
  ticFunctions: true,
  utcStartTime: true,
  frameDriftTime: true,
  simPolarityPrefix: false,
};
const translated = (...filters) => translateFilters(filters, () => undefined);

function understood(...args) {
  const notes = [];
  const parsed = parseArguments(args);
  const options = optionsOf(parsed, (note) => notes.push(note));
  return { options, notes, inputs: parsed.inputs, name: namer(parsed.flags, options)('run') };
}
const filters = (...texts) => texts.flatMap((text) => ['--filter', text]);
const asMsconvert = (input, ...args) => converted(input, understood(...args).options);

let run;
beforeAll(() => {
  run = makeRun(mixedRun());
});

test.each([
  [['--mzML', '-z', '-v', '--singleThreaded', '--ignoreUnknownInstrumentError'], {}],
  [['--zlib=OFF', '--32', '--noindex'], { compression: 'none', mzBits: 32, index: false }],
  [
    ['--64', '--mz32', '--combineIonMobilitySpectra', '--ignoreCalibrationScans'],
    { intensityBits: 64, mzBits: 32, mobility: 'frames', keepLockSpray: false },
  ],
  [
    ['--ddaProcessing', '--srmAsSpectra', '--continueOnError', '-n'],
    {
      dda: true,
      keepLockSpray: false,
      mobility: 'sum',
      srmAsSpectra: true,
      simAsSpectra: false,
      salvage: true,
      compression: 'numpress',
    },
  ],
  [
    ['--simAsSpectra', '--numpressSlof=0.01', '--zlib=off', '--numpressLinear'],
    { simAsSpectra: true, compression: 'none', numpress: { linear: true, intensity: 'slof' } },
  ],
  [
    ['--stripLocationFromSourceFiles', '--stripVersionFromSoftware', '--runIndexSet', '0', '--singleThreaded=1'],
    { stripLocation: true, stripVersion: true },
  ],
  [['--scan-numbers', 'unique', '--isolation-width', '2'], { scanNumbers: 'unique', isolationWidth: 2 }],
  [['--combineIonMobilitySpectra', ...filters('scanSumming sumMs1=1', 'sortByScanTime')], { mobility: 'sum' }],
  [['--combineIonMobilitySpectra', ...filters('scanSumming')], { mobility: 'sum' }],
  [
    ['--for', 'tandem'],
    { for: 'tandem', mobility: undefined, lockMass: undefined, keepLockSpray: undefined, uv: undefined },
  ],
])('%j is the library with %j', async (args, options) => {
  expect((await asMsconvert(run, ...args)).xml).toBe((await converted(run, { ...DEFAULTS, ...options })).xml);
});

test('the command writes to standard output', async () => {
  expect(cli(['msconvert', '-o', '-', '-z', run]).stdout).toBe((await converted(run, DEFAULTS)).xml);
});

test('the start time, the TIC and the ids of channels are written as msconvert writes them', async () => {
  const recipe = mixedRun();
  recipe.functions.push({
    ...recipe.functions[3],
    type: TYPES.sir,
    segments: [
      [301, 301, 0.02],
      [302, 302, 0.02],
    ],
  });
  const { head, spectra, chromatograms } = await asMsconvert(recipe, '--combineIonMobilitySpectra');
  expect(head).toContain('startTimeStamp="2024-03-05T09:30:00Z"');
  expect(chromatograms[0].xml).toMatch(/MS:1000786[^>]*value="function"/);
  expect(spectra.find(({ id }) => id.startsWith('merged')).params['ion mobility drift time']).toBeGreaterThan(0);
  expect(ids(chromatograms).join()).toMatch(/,- SRM SIC Q1=303.2 .*,SIM SIC Q1=301 /);
});

test.each([
  [['--outfile', '/x/a.mzML'], 'a.mzML'],
  [['--outfile', 'C:\\x\\a.mzXML'], 'a.mzML'],
  [['--outfile', 'a.mgf'], 'a.mzML'],
  [['--outfile', 'a.mzML', '--mgf'], 'a.mgf'],
  [['--outfile', 'a.mzMLb'], 'a.mzMLb'],
  [['--outfile', 'a.mzML.gz'], 'a.mzML.gz'],
  [['--outfile', 'x.1', '-e', 'xml'], 'x.1.xml'],
  [['-e', '.mzML.gz', '-g'], 'run.mzML.gz'],
  [['-zg'], 'run.mzML.gz'],
  [['-vgze', '.xml'], 'run.xml.gz'],
  [['--mgf', '-zn', '--32', '--noindex', '-g'], 'run.mgf.gz'],
])('%j names the output %s', (args, name) => expect(understood(...args).name).toBe(name));

test('a configuration file gives what the command line does not', () => {
  const config = fresh('config.txt');
  const lines = ['# ours', 'zlib=false', '32 = true', 'gzip=false', 'outfile=a', 'singleThreaded=1', 'for=xcms'];
  writeFileSync(config, [...lines, 'filter="msLevel 2" # why', 'filter=index [3,7]'].join('\r\n'));
  expect(understood('-c', config, 'x.raw')).toMatchObject({
    inputs: ['x.raw'],
    name: 'a.mzML',
    options: { compression: 'none', mzBits: 32, threads: 1, for: 'xcms', msLevels: '2', indexes: '3-7' },
  });
  expect(understood('-c', config, '-z', '--outfile', 'b')).toMatchObject({
    name: 'b.mzML',
    options: { compression: 'zlib' },
  });
  for (const [line, problem] of [
    ['mzXML=true', 'mzXML is not supported'],
    ['gzip', 'it is not like'],
    ['gzip=2', 'gzip must be'],
  ]) {
    writeFileSync(config, `\n${line}`);
    expect(() => understood('-c', config)).toThrow(`${config}, line 2: ${problem}`);
  }
});

test('a configuration file is never written over, and its filters do not give way in silence', () => {
  const cwd = fresh();
  writeFileSync(join(cwd, 'run.cfg'), 'filter=msLevel 2');
  const { status, stderr } = cli(['msconvert', run, '-c', 'run.cfg', '-e', '.cfg', ...filters('msLevel 1')], { cwd });
  expect([status, stderr]).toEqual([2, expect.stringContaining('"msLevel 2" is not used')]);
  expect(readFileSync(join(cwd, 'run.cfg'), 'utf8')).toBe('filter=msLevel 2');
});

test.each([
  [['--mzMLb'], ['run.mzMLb']],
  [['--mgf', '-zg', '--outfile', '/nowhere/x.mzML'], ['x.mgf.gz']],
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

test('a file list may have its paths in quotes', async () => {
  const [list, out] = [fresh('list.txt'), fresh()];
  const [first, second, third] = ['a b', 'c', "d's"].map((name) => makeRun(mixedRun(), `${name}.raw`));
  writeFileSync(list, `"${first}"\r\n '${second}' \r\n${third}\r\n`);
  expect((await inProcess(msconvertCommand, ['-f', list, '-o', out])).status).toBe(0);
  expect(readdirSync(out)).toEqual(['a b.mzML', 'c.mzML', "d's.mzML"]);
});

test.each([
  ['peakPicking vendor msLevel=1-', { centroid: '1-' }],
  ['peakPicking true 1 2', { centroid: '1,2' }],
  ['peakPicking cwt', { centroid: true }],
  [
    'lockmassRefiner mz=556.2771 mzNegIons=554.2615 tol=0.1',
    { lockMass: { positive: 556.2771, negative: 554.2615, tolerance: 0.1 }, lockMassOptional: true },
  ],
  ['scanEvent [1,2] 4-', { functions: '1-2,4-' }],
  ['msLevel 2', { msLevels: '2' }],
  ['scanTime [30, 90]', { time: { from: 0.5, to: 1.5 } }],
  ['scanTime [6,1.2e4] false', { time: { from: 0.1, to: 200 } }],
  ['mzWindow [100.1,307.5]', { mz: { from: 100.1, to: 307.5 } }],
  ['peakPicking cwt snr=1.0 peakSpace=0.1 msLevel=2-', { centroid: '2-' }],
  ['peakPicking cwt msLevel=1 snr=0.5', { centroid: '1' }],
  [
    'threshold count 9 least-intense 2-',
    { thresholds: [{ by: 'count', value: 9, keep: 'least-intense', msLevels: '2-' }] },
  ],
  ['polarity Positive', { polarity: 'positive' }],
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
  [filters('peakPicking cwt snr=1.0 peakSpace=0.1'), /own algorithm.*ignores snr=1.0 and peakSpace=0.1/],
  [['--combineIonMobilitySpectra', ...filters('scanSumming precursorTol=0.05 sumMs1=1')], /sums each frame/],
  [['--combineIonMobilitySpectra', ...filters('scanSumming precursorTol=0.05')], /MS1 too/],
  [['--mgf'], /centroids/],
])('%j says what is done instead', (args, note) =>
  expect(understood(...args).notes).toEqual([expect.stringMatching(note)]),
);

test.each([
  [[], ['function=2 process=0 scan=2', 'function=1 process=0 scan=2']],
  [['--combineIonMobilitySpectra'], ['function=2 process=0 scan=2', 'merged=2 function=1 block=2']],
])('with %j scanNumber keeps that scan of every function', async (args, expected) => {
  const { spectra, path, head } = await asMsconvert(run, ...args, ...filters('scanEvent 1-2', 'scanNumber 2'));
  expect(spectra.map(({ id }) => id).sort()).toEqual(expected.sort());
  expect(head).toContain('scan numbers 2');
  expect((await verify(path, run)).faults).toEqual([]);
});

test('a title counts drift bins at its place, even after some were chosen by index', async () => {
  const title = 'titleMaker <ScanNumber>/<IonMobility>';
  const titles = async (...texts) =>
    (await asMsconvert(run, ...filters(...texts))).spectra.map(({ params }) => params['spectrum title']);
  // Before the first frame come a UV spectrum and a lock-spray scan.
  const drift = (bin) => (bin * 1000) / 9070;
  expect(await titles(title, 'index 3 5-6')).toEqual([`4/${drift(1)}`, `6/${drift(3)}`, `7/${drift(4)}`]);
  expect(await titles('index 0 3 5-6', title, 'scanEvent 1')).toEqual([
    `2/${drift(1)}`,
    `3/${drift(3)}`,
    `4/${drift(4)}`,
  ]);
});

describe('lockmassRefiner', () => {
  const scans = (mz) => [0.1, 0.2].map((time) => ({ time, ...centroidScan([[mz * (1 + 40e-6), 5000]]) }));
  const sample = (negative) => ({ negative, scans: scans(300) });
  const spray = (negative, mz) => ({ negative, lockSpray: true, scans: scans(mz) });
  const refined = async (functions, text) => {
    const { result, spectra } = await asMsconvert({ functions }, ...filters(`lockmassRefiner ${text}`));
    return { warnings: result.warnings, masses: spectra.map(({ mz }) => Number(mz[0].toFixed(3))) };
  };

  test.each([
    ['no lock spray', [sample()]],
    ['no peak', [sample(), spray(false, 700)]],
  ])('warns and goes on with %s', async (_, functions) => {
    const { warnings, masses } = await refined(functions, 'mz=556.2766 tol=0.1');
    expect([warnings, masses[0]]).toEqual([[expect.stringMatching(/lock/)], 300.012]);
  });

  test('leaves positive scans alone with mzNegIons alone', async () => {
    const functions = [sample(false), sample(true), spray(false, LEUCINE_ENKEPHALIN), spray(true, 554.262)];
    const { warnings, masses } = await refined(functions, 'mzNegIons=554.262 tol=3');
    expect([warnings, masses.slice(0, 2)]).toEqual([[], [300.012, 300]]);
  });
});

test('--mgf merges nothing unless asked, and has ids for titles', async () => {
  const titles = async (...args) => {
    const path = fresh('out.mgf');
    await convert(run, path, understood('--mgf', ...args).options);
    return readFileSync(path, 'utf8').match(/(?<=^TITLE=).*/gm);
  };
  expect(await titles()).toEqual([1, 2, 3].map((scan) => `function=2 process=0 scan=${scan}`));
  expect(await titles('--ddaProcessing', '--combineIonMobilitySpectra')).toHaveLength(2);
});

test.each([
  [['--mzXML'], '--mzXML'],
  [['-e', '.mgf'], 'run.mgf'],
  [['--mgf', '--mzML'], '--mgf'],
])('%j is refused by name', (args, name) => {
  const cwd = fresh();
  expect(cli(['msconvert', run, ...args], { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining(name) });
  expect(readdirSync(cwd)).toEqual([]);
});

test.each([
  [['-e', '.mzXML'], '.mzXML'],
  [['--numpressLinear=1e-12'], '--numpressLinear'],
  [['--runIndexSet', '1-'], '--runIndexSet 1-'],
  [filters('precursorRefine'), 'precursorRefine is not supported'],
  [filters('threshold count 100'), 'most-intense or least-intense'],
  [filters('threshold median 1 most-intense'), 'tic-cutoff'],
  [filters('peakPicking cwt snr=high'), '"high" is not a number'],
  [filters('peakPicking wavelet'), 'wavelet'],
  [filters('zeroSamples addMissing=5'), 'addMissing=5'],
  [filters('titleMaker <Nope>'), '<Nope>'],
  [filters('mzWindow [300,200]'), 'empty'],
  [filters('scanSumming sumMs1=1'), '--combineIonMobilitySpectra'],
  [['--combineIonMobilitySpectra', ...filters('scanSumming sumMs1=maybe')], '1 or 0'],
  [filters('msLevel 1', 'msLevel 2'), 'only once'],
  [filters('threshold absolute 1 most-intense', 'peakPicking'), 'before threshold'],
  [filters('zeroSamples removeExtra', 'threshold count 9 least-intense'), 'before zeroSamples'],
])('%j is wrong usage', (args, words) => {
  expect(() => understood(...args)).toThrow(
    expect.objectContaining({ name: 'OptionError', message: expect.stringContaining(words) }),
  );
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
