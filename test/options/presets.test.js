import { readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PassThrough } from 'node:stream';
import { beforeAll, expect, test } from 'vitest';
import { convert, openRun, verify } from '../../src/index.ts';
import { PRESETS } from '../../src/options/presets.ts';
import { ROOT, cli, converted, fresh, makeRun } from '../support/helpers.js';
import { centroidScan, frameScan } from '../support/peaks.js';
import { mixedRun } from '../support/recipes.js';
import { TYPES } from '../support/run-builder.js';

const DEMO = join(ROOT, 'fixtures/demo.raw');
const SEARCH = { centroid: true, dda: true, monoisotopic: true, mobility: 'sum', scanNumbers: 'unique' };

let run;
beforeAll(() => {
  run = makeRun(mixedRun());
});

test.each([
  ['comet', SEARCH],
  ['tandem', { ...SEARCH, compression: 'none' }],
  ['sage', SEARCH],
  ['fragpipe', SEARCH],
  ['sirius', { ...SEARCH, monoisotopic: undefined }],
  ['gnps', { ...SEARCH, monoisotopic: undefined, compression: 'none' }],
  ['skyline', { ticFunctions: true }],
  ['deimos', { mobility: 'bins' }],
])('%s gives, and records, the same as %j', async (tool, options) => {
  const { xml, path, result } = await converted(run, { for: tool });
  expect(xml).toBe((await converted(run, options)).xml);
  expect(result.warnings).toEqual([]);
  expect((await verify(path, run)).faults).toEqual([]);
});

test.each(Object.keys(PRESETS))('the summary and the docs give the same flags for %s', async (tool) => {
  const options = tool === 'metaspace' ? { for: tool, pixels: 8, functions: [1] } : { for: tool };
  const { notes } = await convert(DEMO, fresh('out'), options);
  const flags = notes[0].replace(`--for ${tool}: `, '');
  expect(readFileSync(join(ROOT, 'docs/tools.md'), 'utf8')).toContain(`| \`${tool}\` | \`${flags}\` |`);
});

test('flags win over the preset, and the summary says so', () => {
  const { status, stderr } = cli([run, '--for', 'Comet', '--mobility', 'bins']);
  expect([status, stderr]).toEqual([
    0,
    expect.stringContaining(
      '--for comet: --centroid --scan-numbers unique (other options override --mobility sum --dda --monoisotopic)',
    ),
  ]);
});

test('openRun takes it too, and an unknown tool is refused with the known ones', async () => {
  const opened = await openRun(run);
  const ids = [];
  for await (const { id } of opened.spectra({ for: 'comet', dda: false })) ids.push(id.split('=').at(-1));
  opened.close();
  expect(ids).toEqual(['1', '2', '3', '4', '5', '6', '7']);
  await expect(converted(run, { for: 'mascot' })).rejects.toThrow('one of comet, tandem');
});

test.each([
  [{ for: 'comet', scanNumbers: 'native' }, 'Comet skips spectra in silence'],
  [{ for: 'comet', msLevels: [1] }, 'Comet will have nothing to search'],
  [{ for: 'tandem', compression: 'zlib' }, 'X!Tandem reads only'],
  [{ for: 'comet', format: 'mgf.gz' }, 'Comet reads only mzML, mzML.gz or mgf'],
  [{ for: 'sage', format: 'mzMLb' }, 'Sage reads only'],
  [{ for: 'fragpipe', format: 'mzML.gz' }, 'FragPipe reads only mzML or mgf'],
  [{ for: 'gnps', scanNumbers: 'native' }, 'GNPS skips spectra'],
  [{ for: 'sirius', functions: [2] }, 'SIRIUS finds its features in MS1'],
  [{ for: 'sage', compression: 'numpress' }, 'Sage cannot read numpress'],
  [{ for: 'openms', centroid: [2] }, 'OpenMS needs centroids, but the file has profile spectra from function 1'],
  [{ for: 'xcms', mobility: 'frames' }, 'xcms takes the frames of function 1'],
  [{ for: 'mzmine', mobility: 'frames' }, 'mzmine loses the last bin of each frame of function 1'],
  [{ for: 'mzmine', mobility: 'bins' }, 'mzmine loses or misreads the spectra of function 2'],
  [{ for: 'mzmine' }, 'summed, since function 2 would not have'],
  [{ for: 'skyline', mobility: 'sum' }, 'Skyline needs --mobility frames'],
  [{ for: 'deimos', dda: true }, 'DEIMoS will have no drift times without'],
  [{ for: 'deimos', functions: [2] }, 'no ion-mobility spectra'],
  [{ for: 'ms-dial', functions: [4] }, 'MS-DIAL finds its features in MS1'],
])('%j warns that "%s"', async (options, warning) => {
  expect((await convert(run, fresh('out'), options)).warnings).toEqual([expect.stringContaining(warning)]);
});

test('tools that need precursors get pseudo-MS/MS spectra from MSe, or are told that it has none', async () => {
  const getsThem = async (tool) => (await converted(DEMO, { for: tool })).xml.includes('derived spectrum');
  const tools = ['comet', 'tandem', 'sage', 'fragpipe', 'sirius', 'gnps', 'ms-dial', 'mzmine', 'skyline'];
  expect(await Promise.all(tools.map(getsThem))).toEqual(tools.map((_, at) => at < 6));
  expect(await warningsOf(DEMO, { for: 'sage' })).toEqual([]);
  expect(await warningsOf(DEMO, { for: 'sage', pseudoMsms: false })).toContainEqual(
    expect.stringContaining('only MSe'),
  );
});

const tofRun = (...functions) => ({
  functions: functions.map(({ start, ...more }) => ({
    type: TYPES.tofMs,
    scans: [0, 1].map((cycle) => ({ time: start + cycle, ...centroidScan([[300, 50]]) })),
    ...more,
  })),
});
const warningsOf = async (recipe, options, name) => (await converted(recipe, options, name)).result.warnings;

test('Skyline is warned when the file starts with MS1 from another function than the first', async () => {
  const run = makeRun(tofRun({ start: 0.3 }, { start: 0.1 }, { start: 0.2 }));
  expect(await warningsOf(run, { for: 'skyline' })).toContainEqual(
    expect.stringMatching(/^Skyline takes function 2 for the lock spray.* ignore functions 2.*3$/),
  );
  expect((await warningsOf(run, { for: 'skyline', time: { from: 0.25 } })).join()).not.toContain('Skyline');
});

test('Skyline is warned when the function numbers of MSe are not its levels', async () => {
  expect(await warningsOf(DEMO, { for: 'skyline' })).toEqual([]);
  const swapped = { for: 'skyline', setLevels: { 1: 2, 2: 1 } };
  expect(await warningsOf(DEMO, swapped)).toEqual([expect.stringMatching(/all-ions mode.*misread functions 1.*2$/)]);
});

test('SIRIUS is warned of two polarities in mzML, and needs no MS1 in MGF', async () => {
  const both = makeRun(tofRun({ start: 0.1 }, { start: 0.2, negative: true }));
  const warned = async (options) => /SIRIUS refuses.*--polarity/.test(await warningsOf(both, options));
  expect([await warned({ for: 'sirius' }), await warned({ for: 'sirius', polarity: 'negative' })]).toEqual([
    true,
    false,
  ]);
  expect((await convert(run, fresh('a.mgf'), { for: 'sirius' })).warnings).toEqual([]);
});

test('GNPS is warned of MS/MS with no collision energy, which matters only in mzML', async () => {
  const recipe = mixedRun();
  delete recipe.functions[1].statistics.energy;
  const run = makeRun(recipe);
  expect(await warningsOf(run, { for: 'gnps' })).toEqual([
    expect.stringMatching(/^GNPS .*collision energy.*function 2/),
  ]);
  expect((await convert(run, fresh('a.mgf'), { for: 'gnps' })).warnings).toEqual([]);
});

test('a --dda that does nothing is a warning only if the user asked for it', async () => {
  const idle = expect.stringContaining('--dda changes nothing');
  expect(await warningsOf(tofRun({ start: 0.1 }), { for: 'sirius' })).not.toContainEqual(idle);
  expect(await warningsOf(tofRun({ start: 0.1 }), { for: 'sirius', dda: true })).toContainEqual(idle);
});

test('MS-DIAL is warned of fragments with no collision energy', async () =>
  expect(await warningsOf(tofRun({ start: 0.1 }, { start: 0.2 }), { for: 'ms-dial', setLevels: { 2: 2 } })).toEqual([
    expect.stringMatching(/^MS-DIAL .*collision energy.*function 2$/),
  ]));

test.each([
  [{ for: 'xcms' }, [/set masses; --dda/, /--isolation-width/]],
  [{ for: 'xcms', dda: true, isolationWidth: 2 }, []],
  [{ for: 'mzmine' }, [/set masses; --dda/]],
  [{ for: 'ms-dial' }, [/set masses; --dda/]],
])('with %j the summary of a DDA run hints at %s', async (options, hints) => {
  const { notes } = (await converted(run, options)).result;
  expect(notes.slice(1).filter((note) => !note.startsWith('baseline'))).toEqual(
    hints.map((words) => expect.stringMatching(words)),
  );
});

test('METASPACE is warned of what an image lacks', async () => {
  const warnings = async (name, options) =>
    (await convert(DEMO, fresh(name), { for: 'metaspace', pixels: 8, ...options })).warnings.filter((line) =>
      line.startsWith('METASPACE'),
    );
  expect(await warnings('out.imzML', { lockMass: 'off' })).toEqual(
    [/not those of function 2/, /function 1 are not lock-mass/, /pixel size/].map((words) =>
      expect.stringMatching(words),
    ),
  );
  expect(await warnings('out.mzML', { pixels: undefined })).toEqual(['METASPACE reads only imzML']);
});

test('mzmine is warned of mobility MS/MS until it has isolation offsets', async () => {
  const scans = [{ time: 1, ...frameScan({ 2: [[300, 50]] }, 8) }];
  const functions = [{ ...mixedRun().functions[0], type: TYPES.tofMsMs, setMass: 500, scans }];
  const warnings = async (files, options) =>
    (await converted({ functions, files }, { for: 'mzmine', ...options })).result.warnings;
  expect(await warnings({})).toEqual([expect.stringMatching(/^mzmine .*function 1.*--isolation-width/)]);
  expect(await warnings({}, { isolationWidth: 2 })).toEqual([]);
  expect(await warnings({ '_dda.inf': '[IsolationWindow]\r\nlowerOffset=1\r\nupperOffset=2\r\n' })).toEqual([]);
});

test('mzmine gets drift bins where every function has those of the first, and else their sums', async () => {
  const frames = (pusher, start) => ({
    ...mixedRun().functions[0],
    statistics: { pusher },
    scans: [{ time: start, ...frameScan({ 2: [[300, 50]] }, 8) }],
  });
  const count = async (recipe, options) => {
    const run = makeRun(recipe);
    const { spectra, path } = await converted(run, { for: 'mzmine', ...options });
    expect((await verify(path, run)).faults).toEqual([]);
    expect(spectra.filter(({ id }) => id.includes('block='))).toEqual([]);
    return spectra.length;
  };
  const alike = { functions: [frames(9070, 0.1), frames(9070, 0.2)] };
  expect(await count(alike)).toBe(16);
  expect(await count(alike, { functions: [2] })).toBe(1);
  expect(await count(alike, { dda: true })).toBe(2);
  expect(await count({ functions: [frames(9070, 0.1), frames(14_000, 0.2)] })).toBe(2);
  expect(await count(mixedRun())).toBe(7);
  expect(await count(mixedRun(), { functions: [1] })).toBe(32);
});

test('MS-DIAL gets its table beside an MSe file, and only there', async () => {
  const { path, result } = await converted(DEMO, { for: 'ms-dial' }, 'a.mzML.gz');
  const table = join(dirname(path), 'a.experiment.txt');
  expect(result).toMatchObject({ files: [path, table], warnings: [] });
  expect(result.notes).toContainEqual(expect.stringMatching(/MS-DIAL 5.*AIF/));
  expect(readFileSync(table, 'utf8').split('\r\n')).toEqual([
    'ID\tMS Type\tStart m/z\tEnd m/z\tName\tCollision energy\tDecTarget',
    '0\tSCAN\t50\t1200\tMS1\t0\t0',
    '1\tALL\t50\t1200\t15-40eV\t15\t1',
    '',
  ]);
  expect(readdirSync(dirname((await converted(run, { for: 'ms-dial' })).path))).toEqual(['out.mzML']);
  expect((await convert(DEMO, new PassThrough().resume(), { for: 'ms-dial' })).warnings).toEqual([
    expect.stringContaining('only beside a file'),
  ]);
  expect((await converted(DEMO, { for: 'ms-dial', keepLockSpray: true })).result.warnings).toEqual([
    expect.stringContaining('strict turns'),
  ]);
});

test.each([
  [{}, 1],
  [{ mobility: 'sum' }, 1],
  [{ dda: true, functions: [2] }, 1],
  [{ functions: [2] }, 0],
  [{ functions: [1] }, 0],
  [{ scanNumbers: 'unique' }, 0],
  [{ for: 'mzmine' }, 0],
])('with %j, %i line of the summary says that the scan numbers of DDA repeat', async (options, lines) => {
  const { notes } = (await converted(run, options)).result;
  expect(notes.filter((note) => /repeat.*--for comet/.test(note))).toHaveLength(lines);
});
