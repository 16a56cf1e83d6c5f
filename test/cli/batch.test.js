import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync, readdirSync, rmSync, truncateSync, watch, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { timeLeft } from '../../src/cli/progress.ts';
import { schedule } from '../../src/cli/schedule.ts';
import { convert } from '../../src/index.ts';
import { BIN, cli, fresh, makeRun } from '../support/helpers.js';
import { mixedRun, series } from '../support/recipes.js';

/** A copy that looks `megabytes` large, by a stray file that takes no room and is never read. */
function sized(run, name, megabytes) {
  const copy = fresh(name);
  cpSync(run, copy, { recursive: true });
  writeFileSync(join(copy, 'stray.bin'), '');
  truncateSync(join(copy, 'stray.bin'), megabytes * 2 ** 20);
  return copy;
}

const lines = (stdout) =>
  stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

let small;
beforeAll(() => {
  small = makeRun(mixedRun());
});

describe('the schedule', () => {
  const planned = (sizes, threads) => {
    const targets = sizes.map((megabytes) => ({ input: sized(small, 'a.raw', megabytes), output: 'a.mzML' }));
    const { runs, threads: used } = schedule(targets, () => false, threads);
    return [used, runs.map(({ onOneThread }) => onOneThread)];
  };

  test('starts no workers for little work', () => expect(planned([0, 0], 8)).toEqual([1, [false, false]]));
  test('gives a single run all the threads', () => expect(planned([500], 8)).toEqual([8, [false]]));
  test('gives runs a thread each, but all to one that would end last', () =>
    expect(planned([50, 900, 50, 50], 8)).toEqual([8, [true, false, true, true]]));
});

test('runs on several threads are reported in order, with the bytes and errors that they have alone', async () => {
  const runs = [10, 10, 10, 200, 10, 10, 10].map((megabytes, at) => sized(small, `${at}.raw`, megabytes));
  rmSync(join(runs[1], '_FUNC002.DAT'));
  const alone = fresh('alone.mzML');
  const { status, stdout } = cli([...runs, '-o', fresh('out'), '--json', '--threads', '2']);
  const results = lines(stdout);
  expect([status, results.map(({ input }) => input)]).toEqual([1, runs]);
  for (const result of results) {
    const expected = await convert(result.input, alone).catch(({ message }) => ({ error: message }));
    expect(result).toMatchObject({ ...expected, ...(expected.files && { files: [result.output] }) });
    if (!expected.error) expect(readFileSync(result.output).equals(readFileSync(alone))).toBe(true);
  }
  expect(results.filter(({ error }) => error).length).toBe(1);
  expect(readdirSync(dirname(results[0].output)).length).toBe(6);
});

test('a worker that dies fails its run, and the others are converted', () => {
  const runs = series(4, (at) => sized(small, `${at}.raw`, 10));
  const [preload, folder] = [fresh('die.cjs'), fresh()];
  writeFileSync(
    preload,
    `if (!require('node:worker_threads').isMainThread) require('node:fs').renameSync = () => process.exit(3);`,
  );
  const results = lines(
    cli([...runs, '-o', folder, '--json', '--threads', '2'], { node: ['--require', preload] }).stdout,
  );
  expect(results.map(({ status }) => status)).toEqual(['failed', 'converted', 'converted', 'converted']);
  expect(results[0].error).toBe(
    `${results[0].output}: was not written, because a worker thread stopped: it exited with code 3`,
  );
  expect(readdirSync(folder).sort()).toEqual(results.slice(1).map(({ output }) => basename(output)));
});

test.runIf(process.platform !== 'win32')('a signal removes the temporary files of every thread', async () => {
  const runs = series(3, (at) => sized(small, `${at}.raw`, 12));
  const [preload, folder] = [fresh('hold.cjs'), fresh()];
  // Neither thread gets past its first breath with a file open, however the machine schedules them.
  writeFileSync(
    preload,
    `const fs = require('node:fs'), { openSync } = fs;
    fs.openSync = (path, ...rest) => {
      if (String(path).endsWith('.tmp')) globalThis.setImmediate = () => setTimeout(() => {}, 1e6);
      return openSync(path, ...rest);
    };`,
  );
  const watcher = watch(folder);
  const child = spawn(process.execPath, ['--require', preload, BIN, ...runs, '-o', folder, '--threads', '2']);
  while (readdirSync(folder).length < 2) await once(watcher, 'change');
  watcher.close();
  child.kill('SIGTERM');
  expect([await once(child, 'exit'), readdirSync(folder)]).toEqual([[null, 'SIGTERM'], []]);
});

test('the time left follows from the pace so far', () => {
  expect([timeLeft(0.5, 0.2), timeLeft(0.25, 10), timeLeft(0.1, 60), timeLeft(0.01, 100)]).toEqual([
    '',
    '30 s left',
    '9 min left',
    '2 h 45 min left',
  ]);
});
