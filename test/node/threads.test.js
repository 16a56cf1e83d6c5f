import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, readdirSync, truncateSync, watch, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { BIN, cli, copyOf, edit, fresh, makeRun } from '../support/helpers.js';
import { longRun, mixedRun } from '../support/recipes.js';

let run;
beforeAll(() => {
  run = makeRun(longRun(700, { mobility: 'packed', distinct: 12 }));
});

// Each is long enough for two threads. Plain mzML is compared below.
test.each([
  ['out.mzMLb', []],
  ['out.mzML.gz', ['--centroid', '--time', '0-5']],
  ['out.mzML', ['--mobility', 'bins', '--time', '0-1']],
])('%s with %j has the same bytes at any number of threads', (name, args) => {
  const [one, three] = ['1', '3'].map((threads) =>
    JSON.parse(cli([run, '-o', fresh(name), '--json', '--threads', threads, ...args]).stdout),
  );
  expect([one.threads, three.threads > 1]).toEqual([1, true]);
  expect(readFileSync(three.output).equals(readFileSync(one.output))).toBe(true);
  expect(readdirSync(dirname(three.output))).toEqual([name]);
});

test.each([[[]], [['--mz', '300-700', '--drift', '1-']]])(
  'a chromatogram with %j is the same on one thread and on three',
  (args) => {
    const [one, three] = ['1', '3'].map(
      (threads) => cli(['extract', 'chromatogram', run, '--threads', threads, ...args]).stdout,
    );
    expect(one.match(/,[1-9][\d.]*\n/g).length).toBeGreaterThanOrEqual(700);
    expect(three).toBe(one);
  },
);

test('a small run starts no workers', () => {
  expect(JSON.parse(cli([makeRun(mixedRun()), '--json', '--threads', '8']).stdout).threads).toBe(1);
});

test('the first damaged frame is reported, whichever thread meets it', () => {
  const damaged = copyOf(run);
  edit(join(damaged, '_func001.cdt'), (bytes) => bytes.fill(0xff, 200));
  const { status, stderr } = cli([damaged, '--threads', '2']);
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/^error: \S+_func001.cdt: function 1, frame 1 [^\n]*\n$/),
  ]);
});

describe('a thread that is lost before it converts anything means fewer threads', () => {
  let expected;
  beforeAll(() => {
    expected = readFileSync(JSON.parse(cli([run, '-o', fresh('out.mzML'), '--threads', '1', '--json']).stdout).output);
  });

  test.each([
    ['is refused outright', 'threads.Worker = class { constructor() { throw new Error("EAGAIN"); } };', 1],
    ['fails while it loads', 'if (!threads.isMainThread) throw new Error("EMFILE");', 1],
    ['dies over a checksum', 'if (threads.threadId === 1) threads.parentPort.postMessage = () => process.exit(1);', 2],
    ['fails beside one that works', 'if (threads.threadId === 1) process.exit(1);', 2],
  ])('if it %s', (_, fault, threads) => {
    const [preload, output] = [fresh('refuse.cjs'), fresh('out.mzML')];
    writeFileSync(preload, `const threads = require('node:worker_threads'); ${fault}`);
    const { status, stdout } = cli([run, '-o', output, '--threads', '3', '--json'], { node: ['--require', preload] });
    expect([status, JSON.parse(stdout).threads]).toEqual([0, threads]);
    expect(readFileSync(output).equals(expected)).toBe(true);
  });

  test.runIf(process.platform === 'linux').each(['-n 32', '-v 1900000'])('under ulimit %s', (limit) => {
    const command = [process.execPath, BIN, run, '-o', fresh('out.mzML'), '--time', '0-5', '--threads', '3', '--json'];
    const { status, stdout } = spawnSync('sh', ['-c', `ulimit ${limit}; exec "$@"`, 'sh', ...command]);
    expect([status, JSON.parse(stdout).threads]).toEqual([0, 1]);
  });
});

test.runIf(process.platform !== 'win32').each(['SIGQUIT', 'SIGXCPU', 'SIGUSR2'])(
  '%s leaves no temporary file',
  async (signal) => {
    const folder = fresh();
    const watcher = watch(folder);
    // Some of these would dump core.
    const command = ['-c', 'ulimit -c 0; exec "$@"', 'sh', process.execPath, BIN, run, '--mobility', 'bins'];
    const child = spawn('sh', [...command, '--threads', '1'], { cwd: folder });
    await once(watcher, 'change');
    watcher.close();
    child.kill(signal);
    expect([await once(child, 'exit'), readdirSync(folder)]).toEqual([[null, signal], []]);
  },
);

describe.each(['out.mzML', 'out.mzMLb'])('an earlier %s is all that is left', (name) => {
  const withEarlier = async (action) => {
    const output = fresh(name);
    writeFileSync(output, 'earlier');
    await action(output);
    expect([readdirSync(dirname(output)), readFileSync(output, 'utf8')]).toEqual([[name], 'earlier']);
  };

  test.runIf(process.platform !== 'win32').each([
    ['SIGINT', '1'],
    ['SIGTERM', '2'],
  ])('after %s on %s threads', (signal, threads) =>
    withEarlier(async (output) => {
      const watcher = watch(dirname(output));
      const child = spawn(process.execPath, [BIN, run, '-o', output, '--mobility', 'bins', '--threads', threads]);
      await once(watcher, 'change');
      watcher.close();
      child.kill(signal);
      expect(await once(child, 'exit')).toEqual([null, signal]);
    }),
  );

  test.runIf(process.platform !== 'win32')('after the disk fills', () =>
    withEarlier((output) => {
      // A limit on file size fails a write part-way, as a full disk does.
      const { status, stderr } = spawnSync(
        'sh',
        ['-c', 'ulimit -f 500; exec "$@"', 'sh', process.execPath, BIN, run, '-o', output],
        { encoding: 'utf8' },
      );
      expect([status, stderr]).toEqual([1, `error: ${output}: the file is larger than the system allows\n`]);
    }),
  );

  test.each([name === 'out.mzML' ? 'process.exit(3)' : 'throw new Error("boom")'])(
    'after a worker dies by %s',
    (death) =>
      withEarlier((output) => {
        const preload = fresh('die.cjs');
        writeFileSync(
          preload,
          `const { parentPort } = require('node:worker_threads'); if (parentPort) parentPort.postMessage = () => { ${death} };`,
        );
        const args = [run, '-o', output, '--threads', '2', '--no-source-checksums'];
        const { status, stderr } = cli(args, { node: ['--require', preload] });
        expect([status, stderr]).toEqual([1, expect.stringMatching(/^error: .* a worker thread stopped: [^\n]*\n$/)]);
      }),
  );
});

test('a closed pipe ends the conversion with no message and no temporary file', async () => {
  const temporary = fresh();
  const child = spawn(process.execPath, [BIN, run, '-o', '-', '--mobility', 'bins'], {
    env: { ...process.env, TMPDIR: temporary },
  });
  let stderr = '';
  child.stderr.on('data', (piece) => (stderr += piece));
  // By then the index has spilled to its temporary file.
  child.stdout.on('data', () => readdirSync(temporary).length > 0 && child.stdout.destroy());
  const [status] = await once(child, 'close');
  expect([status, stderr, readdirSync(temporary)]).toEqual([1, '', []]);
});

test('a worker of a batch that runs out of memory leaves no temporary file', () => {
  // Sparse, and large enough for the batch to be given a second thread.
  const runs = ['a.raw', 'b.raw', 'c.raw'].map((name) =>
    makeRun({ ...mixedRun(), files: { 'padding.bin': '' } }, name),
  );
  for (const each of runs) truncateSync(join(each, 'padding.bin'), 10 << 20);
  const [preload, folder] = [fresh('hoard.cjs'), fresh()];
  writeFileSync(
    preload,
    `if (!require('node:worker_threads').isMainThread)
      require('node:fs').fsyncSync = () => { for (const hoard = []; ; ) hoard.push(new Array(1000).fill(0)); };`,
  );
  const { status, stderr } = cli([...runs, '-o', folder, '--threads', '2'], {
    node: ['--max-old-space-size=48', '--require', preload],
  });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/a.mzML: .* a worker thread stopped: .*memory/)]);
  expect(readdirSync(folder)).toEqual(['b.mzML', 'c.mzML']);
});
