import { lstatSync, mkdirSync, readFileSync, readdirSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { convertCommand } from '../../src/cli/convert-command.ts';
import { infoCommand } from '../../src/cli/info-command.ts';
import { msconvertCommand } from '../../src/cli/msconvert/command.ts';
import { OptionError, convert } from '../../src/index.ts';
import { inFolder } from '../support/command.js';
import { cli, fresh, makeRun } from '../support/helpers.js';
import { mixedRun } from '../support/recipes.js';
import { buildRun } from '../support/run-builder.js';
import { zipOf } from '../support/zip.js';

const TAR = Buffer.concat([Buffer.alloc(257, 'a'), Buffer.from('ustar\x0000'), Buffer.alloc(759)]);

let folder;
let before;
const at = (name) => join(folder, name);
const snapshot = () =>
  readdirSync(folder, { recursive: true }).map((name) => {
    const { ino, size, mtimeMs } = lstatSync(at(name));
    return [name, ino, size, mtimeMs];
  });

beforeAll(async () => {
  folder = fresh();
  for (const name of ['a.raw', 'b.raw', 'plain', 'wrapped.raw/wrapped.raw']) buildRun(at(name), mixedRun());
  for (const name of ['a.zip', 'b.zip', 'zip.mzML', 'zip.html']) await zipOf(at('a.raw'), 'a.raw/', { path: at(name) });
  for (const name of ['plain/sub', 'empty']) mkdirSync(at(name));
  symlinkSync(at('plain'), at('link'));
  symlinkSync(at('b.raw/_HEADER.TXT'), at('link.mzML'));
  symlinkSync(at('b.raw/new.mzML'), at('dangling.mzML'));
  renameSync(at('a.raw/_FUNC001.DAT'), at('stored'));
  symlinkSync(at('stored'), at('a.raw/_FUNC001.DAT'));
  const files = {
    'a.mzML': 'earlier',
    'stored.lst': at('a.raw'),
    'c.tar': TAR,
    'c.tgz': gzipSync(TAR),
    'c.7z': Buffer.from('7z\xbc\xaf\x27\x1c', 'latin1'),
    'thermo.raw': Buffer.from('\ua101Finnigan', 'utf16le'),
  };
  for (const [name, bytes] of Object.entries(files)) writeFileSync(at(name), bytes);
  before = snapshot();
});
afterEach(() => vi.restoreAllMocks());

describe.each([
  [
    'a conversion',
    convertCommand,
    [
      ['-o a.raw b.raw', 'a.raw/b.mzML is inside the Waters run'],
      ['a.raw -o plain/sub', 'inside the Waters run'],
      ['a.raw -o link/new/deeper/', 'inside the Waters run'],
      ['-o wrapped.raw b.raw', 'inside the Waters run'],
      ['a.raw -o link.mzML', 'inside the Waters run'],
      ['a.raw -o dangling.mzML', 'inside the Waters run'],
      ['--format mzML -o a.zip b.zip', 'a.zip is an archive'],
      ['a.raw empty -o empty/new', 'inside the input empty'],
      ['a.raw out.mzML', 'did you mean -o out.mzML?'],
      ['a.raw a.mzML', 'did you mean -o a.mzML?'],
      ['a.mzML a.raw', 'waters2mzml verify a.mzML'],
      ['a.raw out/', 'use -o out/'],
      ['a.raw empty', 'use -o empty'],
      ['convert a.raw', 'leave that word out'],
      ['inf a.raw', 'waters2mzml info'],
      ['-q info a.raw', 'waters2mzml info'],
      ['vreify a.mzML a.raw', 'waters2mzml verify'],
      ['show a.raw', 'nor is it a command'],
      ['--ms-level 1 2 a.raw', '2 is not a run'],
    ],
  ],
  [
    'msconvert',
    msconvertCommand,
    [
      ['-o a.raw b.raw', 'inside the Waters run'],
      ['a.raw -o plain --outfile x.mzML', 'inside the Waters run'],
      ['b.raw -e zip', 'b.zip is an archive'],
      ['a.raw out.mzML', 'did you mean --outfile out.mzML?'],
      ['-f stored.lst --outfile stored -e lst', 'inside the input stored.lst'],
    ],
  ],
  [
    'info',
    infoCommand,
    [
      ['--html a.zip b.zip', 'a.zip is an archive'],
      ['--html zip.html b.zip', 'zip.html is an archive'],
      ['--html a.raw b.raw', 'a.raw is a Waters run'],
      ['--html a.raw/page.html b.raw', 'inside the Waters run'],
      ['--html a.mzML b.raw', 'a.mzML exists and is not HTML'],
    ],
  ],
])('%s refuses, and changes nothing:', (_, command, cases) => {
  test.each(cases)('%s', async (line, message) => {
    const error = await inFolder(folder, () => command(line.split(' ')).catch((thrown) => thrown));
    expect([error instanceof OptionError, error.message]).toEqual([true, expect.stringContaining(message)]);
    expect(snapshot()).toEqual(before);
  });
});

test.each([
  ['b.raw/out.mzML', 'inside the Waters run'],
  ['plain/_FUNC001.DAT', 'inside the Waters run'],
  ['stored', 'inside the input'],
  ['zip.mzML', 'an archive (zip)'],
  ['c.tar', 'an archive (tar)'],
  ['c.tgz', 'an archive (tar)'],
  ['c.7z', 'an archive (7z)'],
  ['thermo.raw', 'a Thermo run'],
])('the library does not write to %s', async (name, message) => {
  await expect(convert(at('a.raw'), at(name))).rejects.toThrow(message);
  expect(snapshot()).toEqual(before);
});

test('a slip is wrong usage', () => {
  expect(cli(['inf', 'a.raw'], { cwd: folder })).toMatchObject({
    status: 2,
    stderr: 'error: inf is not a run; did you mean "waters2mzml info ..."? A command comes first\n',
  });
});

test('a missing run is no slip, and the batch goes on', async () => {
  vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  const output = fresh();
  expect(await inFolder(folder, () => convertCommand(['gone.raw', 'a.raw', 's7', '-o', output]))).toBe(1);
  expect(readdirSync(output)).toEqual(['a.mzML']);
});

test('earlier outputs are replaced, also beside runs and a file copied out of one', async () => {
  for (const stream of [process.stdout, process.stderr]) vi.spyOn(stream, 'write').mockReturnValue(true);
  const run = makeRun(mixedRun());
  const beside = (name) => join(run, '..', name);
  writeFileSync(beside('_FUNC001.DAT'), 'x');
  for (const name of ['out.mzML.gz', 'out.mzML.gz', 'out.mzMLb', 'out.mzMLb']) await convert(run, beside(name));
  for (const earlier of ['', '\ufeff<!DOCTYPE html>earlier']) {
    writeFileSync(beside('page'), earlier);
    await infoCommand([run, '--html', beside('page')]);
    expect(readFileSync(beside('page'), 'utf8')).toContain('Made by waters2mzml');
  }
});
