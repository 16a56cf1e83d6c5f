import { execFileSync, spawnSync } from 'node:child_process';
import {
  closeSync,
  constants,
  existsSync,
  lstatSync,
  openSync,
  readFileSync,
  readdirSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { PassThrough, Writable } from 'node:stream';
import { beforeAll, describe, expect, test } from 'vitest';
import { OptionError, convert, extract } from '../../src/index.ts';
import { BIN, ROOT, converted, fresh, makeRun } from '../support/helpers.js';
import { raster, tofFunction } from '../support/images.js';

const run = join(ROOT, 'fixtures/demo.raw');
let xml;
beforeAll(async () => ({ xml } = await converted(run)));

/** In `line`, `w` is the command and `$RUN` the demo run. `stdout` is a link such as /dev/stdout is, but ours to lose. */
function shell(line) {
  const cwd = fresh();
  symlinkSync('/dev/fd/1', join(cwd, 'stdout'));
  const env = { ...process.env, NODE: process.execPath, BIN, RUN: run };
  return spawnSync('sh', ['-c', `w() { "$NODE" "$BIN" "$@"; }; ${line}`], { cwd, env, encoding: 'utf8' });
}

function namedPipe() {
  const pipe = fresh('pipe');
  execFileSync('mkfifo', [pipe]);
  return pipe;
}

describe.runIf(process.platform !== 'win32')('the name of an open descriptor', () => {
  async function withLog(action) {
    const log = fresh('log');
    writeFileSync(log, 'earlier\n');
    const descriptor = openSync(log, 'a');
    try {
      await action(`/dev/fd/${descriptor}`, log);
    } finally {
      // This fails if the conversion has closed it.
      closeSync(descriptor);
    }
  }

  test('adds to a file that was opened for that, through a link too', () =>
    withLog(async (name, log) => {
      const link = fresh('link.mzML');
      symlinkSync(name, link);
      for (const output of [name, link]) await convert(run, output);
      expect([readFileSync(log, 'utf8') === `earlier\n${xml}${xml}`, lstatSync(link).isSymbolicLink()]).toEqual([
        true,
        true,
      ]);
    }));

  test.each(['mzMLb', 'imzML'])('cannot take %s', (format) =>
    withLog(async (name, log) => {
      const image = makeRun({ functions: [tofFunction(raster(4, 3))] });
      await expect(convert(image, name, { format })).rejects.toThrow(OptionError);
      expect([readFileSync(log, 'utf8'), readdirSync(dirname(log))]).toEqual(['earlier\n', ['log']]);
    }),
  );

  test('must be open', () =>
    expect(convert(run, '/dev/fd/987')).rejects.toThrow('/dev/fd/987: is not an open descriptor'));

  test.runIf(process.platform === 'linux')('may be that of another process', () => {
    const { stdout } = shell('echo earlier >log; exec 7>>log; w "$RUN" -q --format mzML -o /proc/$$/fd/7; cat log');
    expect(stdout === `earlier\n${xml}`).toBe(true);
  });

  test('may be a pipe that does not wait for its reader', async () => {
    const pipe = namedPipe();
    const descriptor = openSync(pipe, constants.O_RDWR | constants.O_NONBLOCK);
    const writing = convert(run, `/dev/fd/${descriptor}`).finally(() => closeSync(descriptor));
    const [read] = await Promise.all([readFile(pipe, 'utf8'), writing]);
    expect(read === xml).toBe(true);
  });

  test('may be standard output, when that is a socket', () => {
    const { status, stdout } = shell('w "$RUN" -o stdout');
    expect([status, stdout === xml]).toEqual([0, true]);
  });
});

test.runIf(process.platform !== 'win32')('a named pipe gets the bytes and their end', async () => {
  const pipe = namedPipe();
  const [read] = await Promise.all([readFile(pipe, 'utf8'), convert(run, pipe)]);
  expect([read === xml, lstatSync(pipe).isFIFO()]).toEqual([true, true]);
});

test('a link to a file that is yet to be made stays a link', async () => {
  const [target, link] = [fresh('target.mzML'), fresh('link.mzML')];
  symlinkSync(target, link);
  await convert(run, link);
  expect([lstatSync(link).isSymbolicLink(), readFileSync(target, 'utf8') === xml]).toEqual([true, true]);
});

describe.runIf(existsSync('/dev/full'))('standard output', () => {
  test.each(['info "$RUN"', '"$RUN" -o -'])('that is full is reported once by %s', (line) =>
    expect(shell(`w ${line} >/dev/full`)).toMatchObject({
      status: 1,
      stderr: 'error: standard output: the disk is full\n',
    }),
  );

  test('that its reader closes is not reported', () =>
    expect(shell('(w extract spectrum "$RUN" --ms-level 1 -o stdout; echo $? >&2) | true').stderr).toBe('1\n'));
});

test.each([
  [undefined, 'the output stream: was closed before all was written'],
  [new Error('the upload failed'), 'the output stream: the upload failed'],
])('a stream that is destroyed with %s during a write ends the conversion', async (error, message) => {
  const stream = new Writable({ write: () => setImmediate(() => stream.destroy(error)) });
  await expect(convert(run, stream)).rejects.toMatchObject({ name: 'OutputError', message });
});

test('a stream is left as it was given', async () => {
  const stream = new PassThrough().resume();
  const listeners = () => ['error', 'close'].map((event) => stream.listenerCount(event));
  const before = listeners();
  await convert(run, stream);
  await extract('chromatogram', run, stream);
  expect([listeners(), stream.writable]).toEqual([before, true]);
});

test.each([
  ['a conversion', (stream, signal) => convert(run, stream, { signal })],
  ['a table', (stream, signal) => extract('chromatogram', run, stream, { signal })],
])('an abort ends %s whose stream has stalled', async (_, write) => {
  const controller = new AbortController();
  const stream = new Writable({ write: () => setImmediate(() => controller.abort()) });
  await expect(write(stream, controller.signal)).rejects.toMatchObject({ name: 'AbortError' });
});

test.runIf(process.platform !== 'win32')('an abort ends a conversion whose pipe is not read', async () => {
  const pipe = namedPipe();
  const idle = openSync(pipe, constants.O_RDONLY | constants.O_NONBLOCK);
  const stalled = convert(run, pipe, { signal: AbortSignal.timeout(200) }).finally(() => closeSync(idle));
  await expect(stalled).rejects.toMatchObject({ name: 'TimeoutError' });
});

test.runIf(process.platform !== 'win32').each([
  ['"$RUN" --skip-existing -o', '<?xml'],
  ['extract chromatogram "$RUN" -o', 'run,trace'],
  ['info "$RUN" --html', '<!doctype'],
])('%s adds to the file behind standard output', (line, start) => {
  const { stdout } = shell(`echo earlier >log; w ${line} stdout >>log && head -n 2 log`);
  expect(stdout.toLowerCase()).toContain(`earlier\n${start}`);
});

test.runIf(process.platform !== 'win32')('--update takes nothing behind standard output for an earlier output', () => {
  const { stdout } = shell('for turn in 1 2; do w "$RUN" --update -o stdout >>log; done; grep -c "^<?xml" log');
  expect(stdout).toBe('2\n');
});
