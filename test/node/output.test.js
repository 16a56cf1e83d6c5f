import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, readdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import '../../src/node/platform.ts';
import { makeFolder } from '../../src/node/output/folder.ts';
import { commitTogether, fileOutput } from '../../src/node/output/output.ts';
import { ROOT, fresh } from '../support/helpers.js';

const disk = vi.hoisted(() => {
  // The setup file has loaded the source already, with the real file system.
  vi.resetModules();
  return { calls: [], faults: {} };
});
vi.mock('node:fs', async (original) => {
  const fs = { ...(await original()) };
  for (const name of ['renameSync', 'fchmodSync', 'fsyncSync', 'mkdirSync']) {
    const real = fs[name];
    fs[name] = (...args) => {
      disk.calls.push(name);
      const code = disk.faults[name]?.(disk.calls.filter((call) => call === name).length);
      if (code) throw Object.assign(new Error(code), { code });
      return real(...args);
    };
  }
  return fs;
});

const EARLIER = { a: 'earlier a', b: 'earlier b' };
const NEW = { a: 'new a', b: 'new b', c: 'new c' };
let folder;
const held = () =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]));

beforeEach(() => {
  folder = fresh();
  for (const [name, text] of Object.entries(EARLIER)) writeFileSync(join(folder, name), text);
  vi.spyOn(Atomics, 'wait').mockReturnValue('timed-out');
});
afterEach(() => vi.restoreAllMocks());

async function write(names, faults = {}) {
  Object.assign(disk, { calls: [], faults });
  const outputs = names.map((name) => fileOutput(join(folder, name), false));
  try {
    for (const [at, output] of outputs.entries()) await output.write(Buffer.from(NEW[names[at]]));
    commitTogether(outputs);
  } finally {
    for (const output of outputs) output.discard();
  }
}

async function bundled(contents) {
  const options = { stdin: { contents, resolveDir: ROOT }, bundle: true, platform: 'node', write: false };
  return (await build(options)).outputFiles[0].text;
}

test('several files appear together, each synced before any is renamed', async () => {
  await write(['a', 'b', 'c']);
  expect(held()).toEqual(NEW);
  expect(disk.calls.filter((call) => call !== 'fchmodSync').join()).toMatch(/^(fsyncSync,){3}(renameSync,?)+$/);
});

test.each([1, 2, 3, 4, 5])('a failure of rename %i leaves the earlier files and nothing else', async (failing) => {
  const faults = { renameSync: (call) => call === failing && 'EIO' };
  await expect(write(['a', 'b', 'c'], faults)).rejects.toThrow(/[abc]: the device reported an input\/output error$/);
  expect(held()).toEqual(EARLIER);
});

test('an earlier file that cannot be put back is kept, and named', async () => {
  const error = await write(['a', 'b'], { renameSync: (call) => call > 1 && 'EIO' }).catch((thrown) => thrown);
  expect(readFileSync(/the earlier .*a is now (.*)$/.exec(error.message)[1], 'utf8')).toBe(EARLIER.a);
});

test.each([
  ['a share without modes', { fchmodSync: () => 'EPERM' }],
  ['a share that cannot sync', { fsyncSync: () => 'EINVAL' }],
  ['a brief EPERM', { renameSync: (call) => call < 4 && 'EPERM' }],
  ['a brief EBUSY', { renameSync: (call) => call < 4 && 'EBUSY' }],
])('%s costs no finished file', async (_, faults) => {
  await write(['a'], faults);
  expect(disk.calls).toContain(Object.keys(faults)[0]);
  expect(held()).toEqual({ ...EARLIER, a: NEW.a });
});

test.each([
  ['another program has it open', { renameSync: () => 'EBUSY' }],
  ['the disk is full', { fsyncSync: () => 'ENOSPC' }],
])('the earlier file stays if %s', async (message, faults) => {
  await expect(write(['a'], faults)).rejects.toThrow(message);
  expect(held()).toEqual(EARLIER);
});

test.runIf(process.platform !== 'win32').each([
  ['the command', 'cleanUpOnSignals();'],
  ['a program without listeners', ''],
])('a signal between the renames ends %s after the last', async (_, prepare) => {
  const contents = `
    const fs = require('node:fs');
    const { renameSync } = fs;
    fs.renameSync = (...args) => (renameSync(...args), process.kill(process.pid, 'SIGTERM'));
    const { commitTogether, fileOutput } = require('./src/node/output/output.ts');
    const { cleanUpOnSignals } = require('./src/cli/termination.ts');
    ${prepare}
    const outputs = ['a', 'b', 'c'].map((name) => fileOutput(name, false));
    for (const output of outputs) output.write(Buffer.from('new ' + output.name));
    commitTogether(outputs);
    setTimeout(() => {}, 60_000);`;
  expect(spawnSync(process.execPath, { input: await bundled(contents), cwd: folder }).signal).toBe('SIGTERM');
  expect(held()).toEqual(NEW);
});

test('two conversions to the same names leave the files of one', async () => {
  // The other process stops before its last rename, until its input ends.
  const contents = `
    const fs = require('node:fs');
    const { renameSync } = fs;
    fs.renameSync = (from, to) => {
      if (require('node:path').basename(to) === 'a') fs.writeSync(1, 'waiting'), fs.readFileSync(0);
      renameSync(from, to);
    };
    const { commitTogether, fileOutput } = require('./src/node/output/output.ts');
    const outputs = ['a', 'b'].map((name) => fileOutput(name, false));
    for (const output of outputs) output.write(Buffer.from('other ' + output.name));
    commitTogether(outputs);`;
  const script = fresh('other.cjs');
  writeFileSync(script, await bundled(contents));
  const other = spawn(process.execPath, [script], { cwd: folder });
  await once(other.stdout, 'data');
  Atomics.wait.mockRestore();
  const wait = Atomics.wait.bind(Atomics);
  vi.spyOn(Atomics, 'wait').mockImplementation((...args) => (other.stdin.destroy(), wait(...args)));
  await write(['a', 'b']);
  other.stdin.destroy();
  expect([await once(other, 'exit'), held()]).toEqual([[0, null], { a: NEW.a, b: NEW.b }]);
});

describe('the lock of a folder', () => {
  const lock = () => join(folder, '.waters2mzml.lock');

  test('is taken over if a crash left it', async () => {
    writeFileSync(lock(), '');
    await write(['a', 'b', 'c']);
    expect(held()).toEqual(NEW);
  });

  test('is waited for as long as its holder renews it', async () => {
    writeFileSync(lock(), '');
    let pauses = 0;
    Atomics.wait.mockImplementation(() => {
      if (++pauses === 3000) rmSync(lock());
      else if (pauses % 500 === 0) utimesSync(lock(), pauses, pauses);
    });
    await write(['a', 'b', 'c']);
    expect([pauses, held()]).toEqual([3000, NEW]);
  });
});

test('a folder is made with those above it, and a failure has its true cause', () => {
  const deep = join(folder, 'new/deeper/');
  Object.assign(disk, { calls: [], faults: { mkdirSync: () => 'EROFS' } });
  expect(() => makeFolder(deep)).toThrow(`${deep}: the file system is read-only`);
  disk.faults = {};
  expect(() => makeFolder(join(folder, 'a'))).toThrow('a: exists and is not a directory');
  makeFolder(deep);
  expect(readdirSync(deep)).toEqual([]);
});
