import { createHash } from 'node:crypto';
import { createWriteStream, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { finished } from 'node:stream/promises';
import { expect, test } from 'vitest';
import { convert, verify } from '../../src/index.ts';
import { cli, edit, fresh, makeRun } from '../support/helpers.js';
import { longRun, mixedRun } from '../support/recipes.js';

function listed(path) {
  const elements = [...readFileSync(path, 'utf8').matchAll(/<sourceFile [^>]*name="([^"]+)".*?<\/sourceFile>/gs)];
  return elements.map(([xml, name]) => [name, /name="SHA-1" value="(\w+)"/.exec(xml)?.[1]]);
}

test('every source file has its SHA-1, unless they are turned off', async () => {
  const run = makeRun(mixedRun());
  const [hashed, plain] = [fresh('out.mzML'), fresh('out.mzML')];
  await convert(run, hashed);
  await convert(run, plain, { sourceChecksums: false });
  const names = listed(hashed).map(([name]) => name);
  const sha1 = (name) =>
    createHash('sha1')
      .update(readFileSync(join(run, name)))
      .digest('hex');
  expect(names).toContain('_FUNC001.DAT');
  expect(listed(hashed)).toEqual(names.map((name) => [name, sha1(name)]));
  expect(listed(plain)).toEqual(names.map((name) => [name, undefined]));
  expect((await verify(plain, run)).faults).toEqual([]);
});

test('a file does not wait for the checksum of a large source, and has the bytes of a stream, which does', async () => {
  const run = makeRun(longRun(900, { distinct: 3 }));
  expect(statSync(join(run, '_FUNC001.DAT')).size).toBeGreaterThan(16 << 20);
  const [file, streamed, preload] = [fresh('out.mzML'), fresh('out.mzML'), fresh('slow.cjs')];
  // The worker's first task, the checksum, is held up until the main thread has written spectra.
  writeFileSync(
    preload,
    `const fs = require('node:fs'), { join } = require('node:path'), folder = ${JSON.stringify(dirname(file))};
    const written = () => fs.readdirSync(folder).some((name) => fs.statSync(join(folder, name)).size > 2e6);
    const pause = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    if (!require('node:worker_threads').isMainThread) while (!written()) pause();`,
  );
  expect(cli([run, '-o', file, '--threads', '2'], { node: ['--require', preload] }).status).toBe(0);
  const stream = createWriteStream(streamed);
  await convert(run, stream, { threads: 1 });
  await finished(stream.end());
  expect(readFileSync(file).equals(readFileSync(streamed))).toBe(true);
});

test("a worker's checksum is the file's, and verify names another before the faults that it explains", async () => {
  const run = makeRun(longRun(900, { distinct: 3 }));
  const [scans, output] = [join(run, '_FUNC001.DAT'), fresh('out.mzML')];
  expect(cli([run, '-o', output, '--threads', '2', '--time', '0-0.1']).status).toBe(0);
  expect(listed(output)).toContainEqual(['_FUNC001.DAT', createHash('sha1').update(readFileSync(scans)).digest('hex')]);
  // A low bit of the first mass.
  edit(scans, (bytes) => void (bytes[4] ^= 0x40));
  const faults = cli(['verify', output, run]).stderr.split('\n  ');
  expect(faults.slice(1, 3)).toEqual([
    'the source file _FUNC001.DAT has another checksum in the run',
    expect.stringMatching(/scan=1: its/),
  ]);
});
