import {
  chmodSync,
  existsSync,
  lstatSync,
  readFileSync,
  readdirSync,
  readlinkSync,
  realpathSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { describe, expect, test, vi } from 'vitest';
import * as library from '../../src/index.ts';
import { cpuQuota } from '../../src/node/threads/limits.ts';
import { ROOT, converted, fresh, makeRun } from '../support/helpers.js';
import { mixedRun } from '../support/recipes.js';
import { zipOf } from '../support/zip.js';

const { OptionError, OutputError, convert, openRun } = library;

async function all(items) {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
}

test('the exports are few', () => {
  expect(Object.keys(library).sort()).toEqual([
    'InputError',
    'OptionError',
    'OutputError',
    'convert',
    'extract',
    'extractTable',
    'openRun',
    'verify',
  ]);
});

test('openRun gives what convert writes, in arrays of its own', async () => {
  const path = makeRun(mixedRun());
  const options = { centroid: true, dda: true };
  const [run, file] = await Promise.all([openRun(path), converted(path, options)]);
  const spectra = await all(run.spectra(options));
  expect(spectra.map(({ id, mz, intensity }) => [id, [...mz], [...intensity]])).toEqual(
    file.spectra.map(({ id, mz, intensity }) => [id, mz, intensity]),
  );
  expect(spectra[1].precursors).toMatchObject([{ charge: 2, collisionEnergy: 25, spectrumId: spectra[0].id }]);
  expect((await all(run.chromatograms(options))).map(({ id, intensity }) => [id, [...intensity]])).toEqual(
    file.chromatograms.map(({ id, intensity }) => [id, intensity]),
  );
});

test('warnings reach a reader of spectra', async () => {
  const warnings = [];
  await all(
    (await openRun(makeRun(mixedRun()))).spectra({ msLevels: [9], onWarning: (message) => warnings.push(message) }),
  );
  expect(warnings).toEqual([expect.stringContaining('leave nothing')]);
});

test('a stream gets the bytes that a file would, and progress rises to 1', async () => {
  const run = makeRun(mixedRun());
  const stream = new PassThrough();
  const pieces = [];
  const progress = [];
  stream.on('data', (piece) => pieces.push(piece));
  const { bytes } = await convert(run, stream, { onProgress: (done) => progress.push(done) });
  expect(Buffer.concat(pieces).toString()).toBe((await converted(run)).xml);
  expect(bytes).toBe(Buffer.concat(pieces).length);
  expect([progress, progress.at(-1)]).toEqual([progress.toSorted((a, b) => a - b), 1]);
});

test('an abort leaves nothing', async () => {
  const controller = new AbortController();
  const folder = fresh();
  const options = { signal: controller.signal, onProgress: () => controller.abort() };
  await expect(convert(makeRun(mixedRun()), join(folder, 'out.mzML'), options)).rejects.toMatchObject({
    name: 'AbortError',
  });
  expect(readdirSync(folder)).toEqual([]);
});

describe.each(['spectra', 'chromatograms'])('%s()', (member) => {
  test('ends at an abort, before it starts or between two items', async () => {
    const run = await openRun(makeRun(mixedRun()));
    await expect(run[member]({ signal: AbortSignal.abort('early') }).next()).rejects.toBe('early');
    const controller = new AbortController();
    const items = run[member]({ signal: controller.signal });
    await items.next();
    controller.abort('late');
    await expect(items.next()).rejects.toBe('late');
  });

  test('lets an abort through that needs the event loop', async () => {
    const run = await openRun(join(ROOT, 'fixtures/demo.raw'));
    const controller = new AbortController();
    // The warning of an idle option comes once the plan is made, and each spectrum seems to take a second.
    const onWarning = () => setImmediate(() => controller.abort('timer'));
    let now = 0;
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 1000));
    const items = all(run[member]({ signal: controller.signal, dda: true, onWarning }));
    await expect(items.finally(() => clock.mockRestore())).rejects.toBe('timer');
  });
});

test.runIf(process.platform === 'linux')('close() closes the files of an unfinished iteration', async () => {
  const path = realpathSync(makeRun(mixedRun()));
  const links = () => readdirSync('/proc/self/fd').map((name) => `/proc/self/fd/${name}`);
  const held = () => links().filter((link) => existsSync(link) && readlinkSync(link).startsWith(path));
  const run = await openRun(path);
  const spectra = run.spectra();
  await spectra.next();
  expect(held()).not.toEqual([]);
  run.close();
  expect(held()).toEqual([]);
  expect([(await all(spectra)).length + 1, held()]).toEqual([(await converted(path)).spectra.length, []]);
});

test.each(['dem*.raw', 'd?mo.*', 'demo.raw/_HEADER.TXT', 'dem*.zip'])(
  '%s goes into a directory under the name of its run',
  async (input) => {
    const run = makeRun(mixedRun(), 'demo.raw');
    if (input.endsWith('zip')) await zipOf(run, 'inner.raw/', { path: `${run}.zip` });
    const folder = fresh('out/');
    await convert(join(run, '..', input), folder);
    expect(readdirSync(folder)).toEqual(['demo.mzML']);
  },
);

test('an earlier output keeps its link and its permissions', async () => {
  const [target, link] = [fresh('target.mzML'), fresh('link.mzML')];
  writeFileSync(target, 'earlier');
  chmodSync(target, 0o640);
  symlinkSync(target, link);
  await convert(makeRun(mixedRun()), link);
  expect([
    lstatSync(link).isSymbolicLink(),
    statSync(target).mode & 0o777,
    readFileSync(target, 'utf8').slice(0, 5),
  ]).toEqual([true, 0o640, '<?xml']);
});

test('output inside the input is refused, through a link too', async () => {
  const run = makeRun(mixedRun());
  const before = readdirSync(run);
  const link = fresh('link');
  symlinkSync(run, link);
  for (const folder of [run, link])
    await expect(convert(run, join(folder, 'out.mzML'))).rejects.toThrow(/inside the input/);
  expect(readdirSync(run)).toEqual(before);
  await expect(convert(run, `${run}.mzML`)).resolves.toBeDefined();
  await expect(convert(run, fresh('no/such/out.mzML'))).rejects.toThrow(OutputError);
});

test.each([
  ['out.mzML', { centriod: true }],
  ['out.mzML', { mobility: 'all' }],
  ['out.mzML', { functions: '3-1' }],
  ['out.mzML', { time: { from: 2, to: 1 } }],
  ['out.mzML', { lockMass: NaN }],
  ['out.mzML', { dda: true, mobility: 'bins' }],
  ['out.mzML', { format: 'mzMLb' }],
  ['out.mzMLb', { compression: 'numpress' }],
  ['out.mzMLb.gz', {}],
])('%s with %j is refused before the input is opened', async (name, options) => {
  await expect(convert('absent.raw', fresh(name), options)).rejects.toThrow(OptionError);
});

test.each([
  [{ '/proc/self/cgroup': '0::/\n', '/sys/fs/cgroup/cpu.max': '150000 100000\n' }, 1.5],
  [
    {
      '/proc/self/cgroup': '0::/a/b\n',
      '/sys/fs/cgroup/a/b/cpu.max': 'max 100000\n',
      '/sys/fs/cgroup/a/cpu.max': '400000 100000\n',
    },
    4,
  ],
  [
    {
      '/proc/self/cgroup': '4:cpu,cpuacct:/x\n',
      '/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us': '200000\n',
      '/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us': '100000\n',
    },
    2,
  ],
  [
    {
      '/proc/self/cgroup': '4:cpu:/\n',
      '/sys/fs/cgroup/cpu/cpu.cfs_quota_us': '-1\n',
      '/sys/fs/cgroup/cpu/cpu.cfs_period_us': '100000\n',
    },
    Infinity,
  ],
  [{}, Infinity],
])("a container's CPU quota is read (%#)", (files, cores) => expect(cpuQuota((path) => files[path])).toBe(cores));
