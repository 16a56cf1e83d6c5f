import { existsSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { beforeAll, describe, expect, test } from 'vitest';
import { ROOT, cli, converted, fresh, makeRun } from '../support/helpers.js';
import { demoRun, mixedRun } from '../support/recipes.js';
import { buildRun } from '../support/run-builder.js';

let run;
beforeAll(() => {
  run = makeRun(mixedRun());
});

test('a bare input gives a file here, and a summary of what was done and left out', () => {
  const cwd = fresh();
  const { status, stdout, stderr } = cli([run], { cwd });
  expect([status, stdout, readdirSync(cwd)]).toEqual([0, '', ['run.mzML']]);
  expect(stderr).toMatch(
    /-> run.mzML: 7 spectra, 5 chromatograms.*\n {2}lock mass 556.2766, found in 3 of 3 scans at \+\d+\.\d to \+\d+\.\d ppm/,
  );
  for (const flag of ['--keep-lockspray', '--uv', '--processed']) expect(stderr).toContain(`keep with ${flag}`);
  expect(stderr).not.toMatch(/[\r█]/);
});

test('the demo fixture is what its recipe gives, and converts as the README shows', () => {
  const [stored, built] = [join(ROOT, 'fixtures/demo.raw'), makeRun(demoRun())];
  const files = (folder) => readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'latin1')]);
  expect(files(stored)).toEqual(files(built));
  const summary = cli([stored]).stderr.split('\n').slice(1).join('\n');
  expect(summary).toContain('80 scans corrected');
  expect(readFileSync(join(ROOT, 'README.md'), 'utf8')).toContain(summary);
});

test.each([
  [['-q'], {}],
  [
    ['--keep-lockspray', '--uv', '--processed', '--srm-as-spectra', '--lockmass', 'off'],
    { keepLockSpray: true, uv: true, processed: true, srmAsSpectra: true, lockMass: 'off' },
  ],
  [
    ['--compression', 'none', '--mz-bits', '32', '--intensity-bits', '64', '--mobility', 'bins', '--zeros', 'flanked'],
    { compression: 'none', mzBits: 32, intensityBits: 64, mobility: 'bins', zeros: 'flanked' },
  ],
  [
    ['--level', '9', '--dda', '--isolation-width', '2.5', '--scan-numbers', 'unique', '--centroid'],
    { level: 9, dda: true, isolationWidth: 2.5, scanNumbers: 'unique', centroid: true },
  ],
  [
    ['--centroid', '2-', '--lockmass', '556.2771,554.2615', '--lockmass-tolerance', '0.2'],
    { centroid: '2-', lockMass: { positive: 556.2771, negative: 554.2615, tolerance: 0.2 } },
  ],
  [
    ['--lockmass', '556.2771', '--lockmass-tolerance', '150 PPM'],
    { lockMass: { positive: 556.2771, negative: 556.2771, tolerance: '150ppm' } },
  ],
  [
    ['--lockmass', '556.2771', '--lockmass-tolerance', '0.1Da'],
    { lockMass: { positive: 556.2771, negative: 556.2771, tolerance: 0.1 } },
  ],
  [
    ['--functions', '1-2', '--ms-level', '1', '--time', '-0.6', '--polarity', '+', '--min-intensity', '5'],
    { functions: '1-2', msLevels: '1', time: { to: 0.6 }, polarity: 'positive', minIntensity: 5 },
  ],
  [['--for', 'COMET', '--no-centroid', '--no-dda'], { for: 'comet', centroid: false, dda: false }],
  [['--lockmass', '556.2766,', '--no-source-checksums'], { lockMass: { positive: 556.2766 }, sourceChecksums: false }],
  [['--set-level', '1=2', '--set-level', '2=1', '--salvage'], { setLevels: { 1: 2, 2: 1 }, salvage: true }],
])('%j to standard output is the library with %j', async (args, options) => {
  expect(cli(['-o', '-', ...args, run]).stdout).toBe((await converted(run, options)).xml);
});

test('-q keeps warnings and nothing else', () => {
  expect(cli([run, '-q']).stderr).toBe('');
  expect(cli([run, '-q', '--ms-level', '7']).stderr).toMatch(/^warning: .*leave nothing[^\n]*\n$/);
});

test('help has examples and the docs have every flag', () => {
  const docs = (name) => readFileSync(join(ROOT, 'docs', name), 'utf8');
  const undocumented = (args, page) =>
    cli([...args, '--help'])
      .stdout.match(/(?<= )--[a-zA-Z\d][\w-]*/g)
      .filter((flag) => !docs(page).includes(flag));
  expect(cli(['--help']).stdout).toContain('Examples:');
  expect([[], ['info'], ['verify']].flatMap((args) => undocumented(args, 'command-line.md'))).toEqual([]);
  expect(undocumented(['msconvert'], 'msconvert.md').filter((flag) => !['--help', '--version'].includes(flag))).toEqual(
    [],
  );
  expect(cli(['--version']).stdout).toBe(`${JSON.parse(readFileSync(join(ROOT, 'package.json'))).version}\n`);
});

test.each([
  [['--nonsense'], '--nonsense'],
  [['--level', '10'], '--level'],
  [['--time', '5-1'], '--time'],
  [['--lockmass', 'abc'], '--lockmass'],
  [['--lockmass', '556', '--lockmass-tolerance', '5mDa'], 'like 50ppm or 0.1Da'],
  [['--set-level', '2'], '--set-level'],
  [['--threads', '0'], '--threads'],
  [['-o', '-', '--format', 'mzMLb'], 'standard output'],
  [['-o', '-', '--json'], '--json'],
  [['-o', 'out.mzXML'], 'does not say the format'],
  [['other.raw', '-o', 'out.mzML'], '2 runs cannot share'],
])('%j is wrong usage', (args, message) => {
  const cwd = fresh();
  expect(cli([run, ...args], { cwd })).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
  expect(readdirSync(cwd)).toEqual([]);
});

test('what is no run gives exit 1 and one line, with control characters made harmless', () => {
  const cwd = fresh();
  expect(cli(['a\x1b[2J.raw'], { cwd })).toMatchObject({
    status: 1,
    stderr: 'error: a␛[2J.raw: no such file or directory\n',
  });
  expect(cli([fresh()], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: .*is not a Waters run[^\n]*\n$/),
  });
  expect(readdirSync(cwd)).toEqual([]);
});

test('converting from inside the run is refused', () => {
  expect(cli(['.'], { cwd: run })).toMatchObject({ status: 2, stderr: expect.stringContaining('inside the input') });
});

test.runIf(existsSync('/dev/full'))('a device is written to and not replaced', () => {
  expect(cli([run, '-o', '/dev/full'])).toMatchObject({ status: 1, stderr: 'error: /dev/full: the disk is full\n' });
});

test('a terminal gets one progress bar for the batch', () => {
  const preload = fresh('terminal.cjs');
  writeFileSync(preload, 'Object.assign(process.stderr, { isTTY: true, columns: 100 });');
  const { stderr } = cli([run, makeRun(mixedRun(), 'b.raw')], { node: ['--require', preload] });
  expect(stderr).toMatch(/░ +0% 1\/2 run.raw.*█+░+ +50% 2\/2 b.raw/s);
});

describe('a batch', () => {
  const project = () => {
    const folder = fresh('Data');
    for (const name of ['a.raw', 'bad.raw', 'deeper/c.RAW', '__MACOSX/a.raw']) buildRun(join(folder, name), mixedRun());
    rmSync(join(folder, 'bad.raw/_FUNC002.DAT'));
    return folder;
  };
  const valid = new Ajv().compile(JSON.parse(readFileSync(join(ROOT, 'schemas/result.schema.json'))));
  const results = ({ stdout }) =>
    stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));

  test('goes on past a bad run, lists it, and resumes', () => {
    const args = [project(), '-o', fresh('new/out'), '--format', 'mzML.gz', '--json'];
    const first = cli(args);
    expect([first.status, readdirSync(args[2])]).toEqual([1, ['a.mzML.gz', 'c.mzML.gz']]);
    expect(first.stderr).toMatch(
      /2 converted, 0 skipped, 1 failed:\n {2}\S+bad.raw\/_FUNC002.DAT: is missing[^\n]*\n$/,
    );

    rmSync(join(args[2], 'c.mzML.gz'));
    const second = cli([...args, '--skip-existing']);
    expect(results(second).map(({ status }) => status)).toEqual(['skipped', 'failed', 'converted']);
    for (const result of [...results(first), ...results(second)])
      expect([valid(result), valid.errors]).toEqual([true, null]);
    expect(valid({ ...results(first)[0], spectra: undefined })).toBe(false);
  });

  test('is refused whole if two runs would share a name', () => {
    const output = fresh('out');
    const { status, stderr } = cli([project(), makeRun(mixedRun(), 'A.raw'), '-o', output]);
    expect([status, stderr, existsSync(output)]).toEqual([2, expect.stringContaining('would both be written'), false]);
  });

  test('does not write into another of its inputs', () => {
    const other = makeRun(mixedRun(), 'other.raw');
    expect(cli([run, other, '-o', other]).status).toBe(2);
    expect(existsSync(join(other, 'run.mzML'))).toBe(false);
  });
});
