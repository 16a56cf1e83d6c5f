import { cpSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { afterEach, beforeAll, expect, test, vi } from 'vitest';
import '../../src/node/platform.ts';
import { convertCommand } from '../../src/cli/convert-command.ts';
import { infoCommand } from '../../src/cli/info-command.ts';
import { expandInputs } from '../../src/cli/inputs.ts';
import { msconvertCommand } from '../../src/cli/msconvert/command.ts';
import { newProgram } from '../../src/cli/program.ts';
import { chooseTargets } from '../../src/cli/targets.ts';
import { locateRun } from '../../src/node/input/locate.ts';
import { portableName } from '../../src/input/run-names.ts';
import { archiveOf, filesOf } from '../support/archives.js';
import { batch } from '../support/batch.js';
import { fresh, makeRun } from '../support/helpers.js';
import { mixedRun } from '../support/recipes.js';

const share = vi.hoisted(() => {
  // The setup file has loaded the source already, with the real file system.
  vi.resetModules();
  return { type: 0xef53 };
});
vi.mock('node:fs', async (original) => {
  const fs = await original();
  return { ...fs, statfsSync: (path) => ({ ...fs.statfsSync(path), type: share.type }) };
});

let top;
const at = (path) => join(top, path);
beforeAll(async () => {
  top = fresh();
  const run = makeRun(mixedRun());
  for (const path of [
    'p1/blank.raw',
    'p1/S [1] (2).RAW',
    'p2/blank.raw',
    'p2/day/x.raw',
    'odd/a:b.raw',
    'odd/s*.raw',
    'odd/s1.raw',
  ])
    cpSync(run, at(path), { recursive: true });
  symlinkSync(run, at('p1/link.raw'));
  mkdirSync(at('p1/blank.raw/imaging'));
  for (const path of ['p1/blank.raw/imaging/Analyte 1.txt', 'p1/._blank.raw', 'odd/_FUNC001.DAT', 'odd/notes.txt'])
    writeFileSync(at(path), 'x');
  await archiveOf('study.zip', { ...filesOf(run, 'a/blank.raw/'), ...filesOf(run, 'aux/blank.raw/') }, at('study.zip'));
});
afterEach(() => {
  vi.restoreAllMocks();
  share.type = 0xef53;
});

const inputsOf = (args, keepsTree) => expandInputs(args.map(at), { given: true, keepsTree });
const outputsOf = async (args, keepsTree) =>
  chooseTargets(await inputsOf(args, keepsTree), 'out/').map(({ output }) =>
    output.slice('out/'.length, -'.mzML'.length),
  );

test.each([
  [['p1/*.raw'], ['p1/S [1] (2).RAW', 'p1/blank.raw', 'p1/link.raw']],
  [['p?/bl*'], ['p1/blank.raw', 'p2/blank.raw']],
  [['p1/s [1] (?).*'], ['p1/S [1] (2).RAW']],
  [['p2/**/*.raw'], ['p2/blank.raw', 'p2/day/x.raw']],
  [['*/day'], ['p2/day/x.raw']],
  [['odd/s*.raw'], ['odd/s*.raw']],
  [['p1/blank.raw/_FUNC001.DAT'], ['p1/blank.raw']],
  [['p1/blank.raw/imaging/Analyte 1.txt'], ['p1/blank.raw']],
  [['p1/blank.raw/*', 'p1/blank.raw'], ['p1/blank.raw']],
  [['study.zip/a'], ['study.zip/a/blank.raw']],
])('%j means %j', async (args, runs) => {
  expect((await inputsOf(args)).map(({ path }) => relative(top, path))).toEqual(runs);
});

test.each(['p1/bl*', 'p1/blank.raw/_HEADER.TXT', 'p1/blank.raw/imaging'])(
  '%s is one run to the library',
  async (path) => {
    expect((await locateRun(at(path), false)).shownAs).toBe(at('p1/blank.raw'));
  },
);

test.each([
  ['p1/*.raw', 'is not one run: it matches both'],
  ['p1/*.d', 'no file or directory matches'],
  ['p1/blank.raw/typo', 'no such file'],
  ['odd/notes.txt', 'is not a Waters run'],
])('%s is not', (path, message) => expect(locateRun(at(path), false)).rejects.toThrow(message));

test('a mask without a match fails by name, and the rest is converted', async () => {
  expect(await batch(at('p1/*.d'), at('p2/day'))).toMatchObject({
    status: 1,
    names: ['x'],
    said: [`error: ${at('p1/*.d')}: no file or directory matches this mask`],
  });
});

test('msconvert takes masks', async () => {
  vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  const output = fresh();
  expect(await msconvertCommand([at('p2/*/*.RAW'), '-o', output])).toBe(0);
  expect(readdirSync(output)).toEqual(['x.mzML']);
});

test.each([
  [['p2'], ['blank', 'day/x']],
  [['p2/day/x.raw'], ['x']],
  [['p2/day/x.raw/_HEADER.TXT'], ['x']],
  [
    ['p1/blank.raw', 'p2'],
    ['p1/blank', 'p2/blank', 'p2/day/x'],
  ],
  [['p?/blank.raw'], ['p1/blank', 'p2/blank']],
  [['study.zip'], ['a/blank', 'aux_/blank']],
  [
    ['study.zip/a', 'p2/day'],
    ['study/a/blank', 'p2/day/x'],
  ],
])('--keep-tree puts %j at %j', async (args, outputs) => expect(await outputsOf(args, true)).toEqual(outputs));

test('clashing names point to --keep-tree, which converts them', async () => {
  await expect(batch(at('p?/blank.raw'))).rejects.toThrow(/would both be written to .*--keep-tree/);
  expect(await batch(at('p?/blank.raw'), '--keep-tree')).toMatchObject({ status: 0, names: ['p1/blank', 'p2/blank'] });
  for (const output of ['-', 'x.mzML'])
    await expect(convertCommand([at('p2'), '--keep-tree', '-o', output])).rejects.toThrow('-o must be a directory');
});

test.each([
  ['a<b>c:"d|e?f*g\\h\t.mzML', 'a_b_c__d_e_f_g_h_.mzML'],
  ['NUL.mzML', 'NUL_.mzML'],
  ['com1', 'com1_'],
  ['day 1.', 'day 1_'],
  ['control (µ) 1.mzML', 'control (µ) 1.mzML'],
])('Windows takes %j as %j', (name, portable) => expect(portableName(name)).toBe(portable));

test('a name from the disk changes only where Windows has a say', async () => {
  expect(await outputsOf(['odd/a:b.raw'])).toEqual(['a:b']);
  share.type = 0xff534d42;
  expect(await outputsOf(['odd/a:b.raw'])).toEqual(['a_b']);
});

test.each([
  ['a.raw -o --centroid', convertCommand],
  ['a.raw -qo --json', convertCommand],
  ['a.raw --output -q', convertCommand],
  ['a.raw --time --mispelt', convertCommand],
  ['a.raw --html --json', infoCommand],
  ['a.raw --outfile -z', msconvertCommand],
  ['a.raw --filter --mzML', msconvertCommand],
])('a flag is no value in %s', (line, command) =>
  expect(command(line.split(' '))).rejects.toThrow('needs a value, but -'),
);

test.each([
  ['-o -', '-'],
  ['-o -0.6', '-0.6'],
  ['-qo -ve', '-ve'],
  ['--output=--odd -q', '--odd'],
  ['-oo -q', 'o'],
  ['-o x -- -o -q', 'x'],
])('%s gives the value %s', (line, value) => {
  const program = newProgram('test', '').argument('[rest...]').option('-o, --output <PATH>').option('-q');
  expect(program.parse(line.split(' '), { from: 'user' }).opts().output).toBe(value);
});
