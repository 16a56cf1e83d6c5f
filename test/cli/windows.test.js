/** Windows' ways, acted out on any system. `.ci/check-platforms.mjs` tries them with Windows' own build of Node. */
import { cpSync, mkdirSync, readFileSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import '../../src/node/platform.ts';
import { runCommand } from '../../src/cli/commands.ts';
import { convertBeside, howStarted } from '../../src/cli/dropped.ts';
import { readWindowsArguments } from '../../src/cli/windows-arguments.ts';
import { convert } from '../../src/index.ts';
import { whyWindowsRefuses } from '../../src/node/output/windows-rules.ts';
import { plainPath, spelledAsOnDisk, withForwardSlashes } from '../../src/node/paths.ts';
import { archiveOf, filesOf } from '../support/archives.js';
import { inFolder, inProcess } from '../support/command.js';
import { fresh, makeRun } from '../support/helpers.js';
import { mixedRun } from '../support/recipes.js';

const system = vi.hoisted(() => {
  // The setup file has loaded the source already, with the real file system.
  vi.resetModules();
  return {};
});
vi.mock('node:fs', async (original) => {
  const fs = await original();
  const fail = (code) => {
    throw Object.assign(new Error(code), { code });
  };
  /** The disk ignores the case of the one name that the tests spell in two ways. */
  const stored = (path) =>
    typeof path === 'string' ? path.replace(/QC(\.RAW|\.ZIP)/, (name) => name.toLowerCase()) : path;
  const anyCase = ['existsSync', 'lstatSync', 'statSync'].map((name) => [
    name,
    (path, ...rest) => fs[name](stored(path), ...rest),
  ]);
  const realpathSync = (path) => fs.realpathSync(stored(path)).replace('qc.raw', 'QC.RAW');
  realpathSync.native = (path) => (system.lacksRealPath ? fail('EISDIR') : fs.realpathSync.native(stored(path)));
  return {
    ...fs,
    ...Object.fromEntries(anyCase),
    realpathSync,
    openSync: (path, ...rest) => (system.locked?.test(path) ? fail('EBUSY') : fs.openSync(stored(path), ...rest)),
    // As in Bun, which gives no types with names as bytes.
    readdirSync: (path, options) => fs.readdirSync(stored(path), options?.encoding === 'buffer' ? 'buffer' : options),
  };
});
vi.mock('node:child_process', async (original) => ({
  ...(await original()),
  spawnSync: () => ({ stdout: system.parent && `\r\n"${system.parent}","4312","Console","1","98,120 K"\r\n` }),
}));

const { platform } = process;
const pretend = (value) => Object.defineProperty(process, 'platform', { value });
beforeEach(() => pretend('win32'));
afterEach(() => {
  pretend(platform);
  vi.restoreAllMocks();
  for (const key of Object.keys(system)) delete system[key];
});

const RUN = makeRun(mixedRun());
const run = (...args) => inProcess(runCommand, args);
const withRun = (action) =>
  inFolder(fresh(), () => {
    cpSync(RUN, 'qc.raw', { recursive: true });
    return action();
  });
const idOf = (path) => /<run id="([^"]*)"/.exec(readFileSync(path, 'utf8'))[1];

test.each([[['/?']], [['-?']], [['/HELP']], [['info', '/?']], [['run.raw', '/h']]])('%j gives help', async (args) =>
  expect(await run(...args)).toMatchObject({ status: 0, stdout: expect.stringContaining('Usage:') }),
);

test.each([
  [['my data\\QC 1.raw" -o q.mzML'], 'my data\\QC 1.raw/'],
  [['info', 'my data\\QC 1.raw"'], 'my data\\QC 1.raw/'],
  [['-o', 'out dir" run.raw'], 'out dir/'],
  [['run.raw', '--output=D:" -q'], 'D:/'],
])('the escaped quote in %j is explained', async (args, path) =>
  expect(await run(...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(`or write "${path}"`) }),
);

test('a quote stays in a filter, and on other systems', () => {
  const filters = ['--filter', 'titleMaker <Id>" x', '--filter=titleMaker <Id>"'];
  expect(readWindowsArguments(filters)).toEqual(filters);
  pretend('linux');
  expect(readWindowsArguments(['3" disc.raw', '/h'])).toEqual(['3" disc.raw', '/h']);
});

test.each([
  [String.raw`\\?\C:\data\*.raw`, String.raw`C:\data\*.raw`],
  ['//?/c:/a.raw', 'c:/a.raw'],
  [String.raw`\\?\UNC\server\share\a.raw`, String.raw`\\server\share\a.raw`],
  [String.raw`\\?\Volume{1}\a.raw`, String.raw`\\?\Volume{1}\a.raw`],
  [String.raw`\\.\pipe\out`, String.raw`\\.\pipe\out`],
  ['nul', String.raw`\\.\NUL`],
  ['nul.raw', 'nul.raw'],
])('%s is %s', (path, plain) => {
  expect(plainPath(path)).toBe(plain);
  pretend('linux');
  expect(plainPath(path)).toBe(path);
});

test("a drive without a backslash means that drive's current folder", () => {
  vi.spyOn(process, 'cwd').mockReturnValue('D:\\data');
  expect(['D:', 'D:*.raw'].map(plainPath)).toEqual(['D:\\data', 'D:\\data\\*.raw']);
});

test('macOS has no drives', () => {
  pretend('darwin');
  expect(spelledAsOnDisk('a:b.raw')).toBe('a:b.raw');
});

test('the HDF5 library gets forward slashes', () =>
  expect(withForwardSlashes(String.raw`\\?\UNC\server\share\a.mzMLb`)).toBe('//server/share/a.mzMLb'));

test.each([
  ['run12:30.mzML', 'run12:30.mzML'],
  [String.raw`C:\out\aux.mzML`, 'aux.mzML'],
  [String.raw`CON\a.mzML`, 'CON'],
  ['out./a.mzML', 'out.'],
  [String.raw`\\server\share\what?\a.mzML`, 'what?'],
])('the output %s is refused', (output, name) => expect(whyWindowsRefuses(output)).toContain(`the name "${name}"`));

test.each([
  'NUL',
  'C:a.mzML',
  String.raw`..\new\.\a.mzML`,
  String.raw`\\?\C:\out\a.mzML`,
  String.raw`\\.\pipe\a:b`,
  'console.mzML',
])('the output %s is allowed', (output) => expect(whyWindowsRefuses(output)).toBeUndefined());

test.each([
  [['qc.raw', '-o']],
  [['extract', 'spectrum', 'qc.raw', '--format', 'csv', '-o']],
  [['info', 'qc.raw', '--html']],
])('%j makes no file of a forbidden name', (args) =>
  withRun(async () => {
    expect(await run(...args, 'run12:30.mzML')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Windows does not'),
    });
    expect(readdirSync('.')).toEqual(['qc.raw']);
  }),
);

describe.each([false, true])("where Windows' real path fails: %s", (lacksRealPath) => {
  beforeEach(() => void Object.assign(system, { lacksRealPath }));

  test('a run that is spelled in several ways is converted once, under its own name', () =>
    withRun(async () => {
      const { status, stderr } = await run('QC.RAW', 'qc.raw', join(process.cwd(), 'QC.RAW'), '-o', 'out');
      expect([status, stderr.match(/ -> /g).length, readdirSync('out')]).toEqual([0, 1, ['qc.mzML']]);
      expect(idOf('out/qc.mzML')).toBe('qc');
    }));

  test('so it is in the library', () =>
    withRun(async () => {
      await convert('QC.RAW');
      expect([readdirSync('.').sort(), idOf('qc.mzML')]).toEqual([['qc.mzML', 'qc.raw'], 'qc']);
    }));
});

test('an archive gives its name as it is on disk', () =>
  inFolder(fresh(), async () => {
    await archiveOf('qc.zip', filesOf(RUN, ''), 'qc.zip');
    await convert('QC.ZIP', 'out.mzML');
    expect(idOf('out.mzML')).toBe('qc');
  }));

test.runIf(platform === 'linux')("a link keeps its own name, even if that differs from its target's only in case", () =>
  withRun(() => {
    mkdirSync('links');
    symlinkSync('../qc.raw', 'links/Qc.raw');
    expect(spelledAsOnDisk('links/Qc.raw')).toBe('links/Qc.raw');
  }),
);

test('a locked file points to MassLynx', () =>
  withRun(async () => {
    system.locked = /_FUNC001\.DAT$/;
    const { status, stderr } = await run('qc.raw');
    expect([status, readdirSync('.')]).toEqual([1, ['qc.raw']]);
    expect(stderr).toMatch(/_FUNC001\.DAT: another program has it open, most often MassLynx/);
  }));

describe('a drop on the icon', () => {
  const DROPPED = [String.raw`D:\Data\a b.raw`, String.raw`\\server\share\b.raw`];

  test.each([
    [DROPPED, 'Explorer.EXE', 'D:\\Data', 'explorer'],
    [[], 'explorer.exe', 'D:\\Tools', 'explorer'],
    [DROPPED, undefined, 'c:\\WINDOWS\\system32', 'windows-folder'],
    [DROPPED, 'cmd.exe', 'D:\\Data', 'command'],
    [DROPPED, 'powershell.exe', 'C:\\Windows work', 'command'],
    [[...DROPPED, '-o', 'D:\\out'], 'explorer.exe', 'C:\\Windows', 'command'],
    [['a.raw'], 'explorer.exe', 'D:\\Data', 'command'],
    [[], 'cmd.exe', 'C:\\Windows', 'command'],
  ])('%j from %s in %s counts as started from: %s', (args, parent, folder, expected) => {
    system.parent = parent;
    vi.spyOn(process, 'cwd').mockReturnValue(folder);
    expect(howStarted(args)).toBe(expected);
  });

  test('converts each run beside itself, and replaces nothing', async () => {
    const top = fresh();
    for (const path of ['a.raw', 'old.raw', 'project/day/a.raw']) cpSync(RUN, join(top, path), { recursive: true });
    writeFileSync(join(top, 'old.mzML'), 'earlier');
    await archiveOf('study.zip', { ...filesOf(RUN, '1/a.raw/'), ...filesOf(RUN, '2/a.raw/') }, join(top, 'study.zip'));
    const dropped = ['a.raw/_HEADER.TXT', 'old.raw', 'project', 'study.zip'].map((name) => join(top, name));
    expect(await inFolder(fresh(), () => inProcess(convertBeside, dropped))).toMatchObject({ status: 0 });
    const written = readdirSync(top, { recursive: true }).filter((name) => name.endsWith('.mzML'));
    expect(written.map((name) => name.replaceAll('\\', '/')).sort()).toEqual(
      ['a', 'old', 'project/day/a', 'study/1/a', 'study/2/a'].map((name) => `${name}.mzML`),
    );
    expect(readFileSync(join(top, 'old.mzML'), 'utf8')).toBe('earlier');
  });
});
