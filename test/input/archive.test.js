import { execFileSync } from 'node:child_process';
import {
  appendFileSync,
  cpSync,
  linkSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { constants, crc32, deflateRawSync } from 'node:zlib';
import { Uint8ArrayReader, Uint8ArrayWriter, ZipWriter } from '@zip.js/zip.js';
import { afterEach, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { convert, openRun, verify } from '../../src/index.ts';
import { FileReader, STREAMED_BYTES, readPart } from '../../src/input/files.ts';
import { locateRun } from '../../src/node/input/locate.ts';
import { archiveOf, filesOf } from '../support/archives.js';
import { batch } from '../support/batch.js';
import { converted, edit, fresh, makeRun } from '../support/helpers.js';
import { longRun, mixedRun } from '../support/recipes.js';
import { corpus, describeWith } from '../support/shared.js';
import { zipOf } from '../support/zip.js';

const KINDS = ['zip', 'tar', 'tar.gz'];
let run;
let clean;
let temporary;
beforeAll(async () => {
  run = makeRun(mixedRun());
  clean = await converted(run);
});
beforeEach(() => vi.stubEnv('TMPDIR', (temporary = fresh())));
afterEach(() => {
  vi.unstubAllEnvs();
  expect(readdirSync(temporary)).toEqual([]);
});

/** The run's name and the bytes of its files, which are all that a conversion sees. */
async function seen(path) {
  const directory = await locateRun(path, true);
  const files = [...directory.files].map(([key, file]) => [
    key,
    Buffer.from(readPart(file, 0, Infinity)).toString('latin1'),
  ]);
  directory.close();
  return { name: directory.name, files: Object.fromEntries(files) };
}

/** `options` are the library's, for each entry. */
async function libraryZip(optionsFor) {
  const zip = new ZipWriter(new Uint8ArrayWriter(), { useWebWorkers: false });
  for (const [name, bytes] of Object.entries(filesOf(run, 'run.raw/'))) {
    const { packed = bytes, ...options } = optionsFor(bytes);
    await zip.add(name, new Uint8ArrayReader(new Uint8Array(packed)), options);
  }
  const path = fresh('run.zip');
  writeFileSync(path, await zip.close());
  return path;
}

/** Without matches, a Deflate stream is a Deflate64 stream too. */
const asMethod = (compressionMethod) => (bytes) => ({
  packed: deflateRawSync(bytes, { strategy: constants.Z_HUFFMAN_ONLY }),
  passThrough: true,
  compressionMethod,
  uncompressedSize: bytes.length,
  crc32: crc32(bytes),
});

describe('the same run as on disk', () => {
  test.each(
    Object.entries({
      Deflate64: () => libraryZip(asMethod(9)),
      "Dropbox's entry named /": () => archiveOf('run.raw.zip', { '/': '', ...filesOf(run, '') }),
      backslashes: () => archiveOf('x.zip', filesOf(run, 'data\\run.raw\\')),
      'a tar file': () => archiveOf('x.tar', filesOf(run, './run.raw/')),
      'a .tgz without a folder': () => archiveOf('run.raw.tgz', filesOf(run, '')),
      'a long path': () => archiveOf('x.tar.gz', filesOf(run, `${'é/'.repeat(120)}run.raw/`)),
      'a hard link': () =>
        archiveOf('x.tar.gz', {
          first: readFileSync(join(run, '_FUNC002.DAT')),
          ...filesOf(run, 'run.raw/'),
          'run.raw/_FUNC002.DAT': { type: 'Link', linkpath: 'first' },
        }),
      'a file of the run': async () => join(await archiveOf('x.zip', filesOf(run, 'run.raw/')), 'run.raw/_HEADER.TXT'),
      'a zip in a tar': async () => archiveOf('x.tar', { 'a/run.raw.zip': readFileSync(await zipOf(run, '')) }),
    }),
  )('%s', async (_, arrive) => expect(await seen(await arrive())).toEqual(await seen(run)));

  test('UTF-8 names without the flag', async () => {
    const path = await archiveOf('x.zip', filesOf(run, 'Probe µ 样.raw/'));
    edit(path, (bytes) => {
      // eslint-disable-next-line no-control-regex
      for (const { 1: kind, index } of bytes.toString('latin1').matchAll(/PK(\x01\x02|\x03\x04)/g))
        bytes[index + (kind === '\x01\x02' ? 9 : 7)] &= ~0x08;
    });
    expect((await seen(path)).name).toBe('Probe µ 样.raw');
  });
});

describe.each(KINDS)('a study in a %s file', (kind) => {
  let study;
  let other;
  beforeAll(async () => {
    other = makeRun({ ...mixedRun(), header: { SampleID: 'other' } }, 'b.raw');
    study = await archiveOf(`study.${kind}`, {
      ...filesOf(run, 'day 2/run.raw/run.raw/'),
      ...filesOf(other, 'day 1/b.raw/'),
      'c.raw.zip': readFileSync(await zipOf(run, '')),
      'cut.raw/_FUNCTNS.INF': 'x',
      'gone.raw/_HEADER.TXT': 'x',
      '.old.raw/_FUNCTNS.INF': 'x',
      'more.7z': 'x',
      'notes.txt': 'x',
    });
  });

  test('is a batch that accounts for all in it', async () => {
    const { status, names, said, output } = await batch(study, '--keep-tree');
    expect([status, names]).toEqual([1, ['c', 'day 1/b', 'day 2/run']]);
    expect(said.map((line) => line.split(/: |\//, 2).join(' ')).sort()).toEqual([
      'error cut.raw',
      'warning .old.raw',
      'warning gone.raw',
      'warning more.7z',
    ]);
    expect(readFileSync(join(output, 'day 2/run.mzML'), 'utf8')).toBe(clean.xml);
    expect((await verify(join(output, 'day 1/b.mzML'), join(study, 'day 1/b.raw'))).faults).toEqual([]);
  });

  test('gives its runs in any order, and at once', async () => {
    const paths = ['day 1', 'day 2/run.raw', 'day 1/b.raw/'].map((inner) => join(study, inner));
    expect(await Promise.all(paths.map(seen))).toEqual(await Promise.all([other, run, other].map(seen)));
  });

  test('unpacks only the run that is asked for', async () => {
    const directory = await locateRun(join(study, 'day 1/b.raw'), true);
    const unpacked = readdirSync(temporary, { recursive: true });
    directory.close();
    expect(unpacked).toHaveLength(study.endsWith('.tar') ? 0 : 1 + directory.files.size);
  });

  test('is not one run', async () => {
    await expect(openRun(study)).rejects.toThrow(`holds 4 runs; name one, such as ${study}/day 2/run.raw`);
    await expect(openRun(join(study, 'typo.raw'))).rejects.toThrow('typo.raw: is not a run in that archive');
  });
});

describe.each(KINDS)('a bad %s file is refused:', (kind) => {
  const withFile = (name, bytes) => archiveOf(`x.${kind}`, { ...filesOf(run, 'run.raw/'), [name]: bytes });

  test.each([
    ['relative path', '../../_FUNC009.DAT'],
    ['relative path', 'a\\..\\..\\x'],
    ['absolute path', '/run.raw/_FUNC009.DAT'],
  ])('the %s %s', async (message, name) => expect(openRun(await withFile(name, 'x'))).rejects.toThrow(message));

  // A plain tar file cannot expand.
  if (kind !== 'tar')
    test('one that would expand too far', async () => {
      await expect(openRun(await withFile('run.raw/_FUNC009.DAT', Buffer.alloc(70 << 20)))).rejects.toThrow(
        'would expand',
      );
    });

  test('one that is cut short', async () => {
    const path = await withFile('z', 'x');
    truncateSync(path, readFileSync(path).length - (kind === 'tar' ? 1024 : 10));
    await expect(openRun(path)).rejects.toThrow('its end is missing; copy or download it again');
  });
});

async function edited(making, change) {
  const path = await making;
  edit(path, (bytes) => void change(bytes));
  return path;
}
const tarOfRun = (name, extra) => archiveOf(name, { ...filesOf(run, 'run.raw/'), ...extra });
const headerAt = (bytes) => bytes.indexOf('run.raw/_HEADER.TXT');
function holding(name, start) {
  const path = fresh(name);
  writeFileSync(path, start, 'latin1');
  return path;
}

test.each(
  Object.entries({
    'needs a password; unpack it first': () => libraryZip(() => ({ password: 'x', zipCrypto: true })),
    'compressed with LZMA; unpack it first': () => libraryZip(asMethod(14)),
    'packed with 7z, and only zip, tar and tar.gz can be read; unpack': () => holding('a.7z', '7z\xbc\xaf\x27\x1c'),
    'packed with rar, and only zip, tar and tar.gz can be read; unpack': () => holding('a.rar', 'Rar!\x1a\x07\x01\0'),
    'last of several parts of a zip file; unpack'() {
      const path = holding('a.zip', 'x');
      writeFileSync(path.replace(/zip$/, 'z01'), 'PK\x07\x08');
      return path;
    },
    'checksum is wrong': () =>
      edited(zipOf(run, '', { compress: false }), (bytes) => (bytes[bytes.indexOf('Acquired Name')] ^= 1)),
    'incorrect data check': () => edited(tarOfRun('x.tgz'), (bytes) => (bytes[bytes.length - 6] ^= 1)),
    'damaged at byte': () => edited(tarOfRun('x.tar'), (bytes) => (bytes[headerAt(bytes)] ^= 1)),
    'goes on after a block of zeros': () =>
      edited(tarOfRun('x.tar'), (bytes) => bytes.fill(0, headerAt(bytes), headerAt(bytes) + 512)),
    'is a link': () =>
      tarOfRun('x.tar', { 'run.raw/_FUNCTNS.INF': { type: 'SymbolicLink', linkpath: join(run, '_FUNCTNS.INF') } }),
    'holds no Waters run': () => archiveOf('x.tar', { 'a.txt': 'x' }),
  }),
)('the error says "%s"', async (message, make) => expect(openRun(await make())).rejects.toThrow(message));

test('an archive beside its unpacked runs adds only the others', async () => {
  const folder = fresh();
  cpSync(run, join(folder, 'run.raw'), { recursive: true });
  await archiveOf(
    'study.zip',
    { ...filesOf(run, 'run.raw/'), ...filesOf(run, 'a:b?.raw/') },
    join(folder, 'study.zip'),
  );
  await archiveOf('run.raw.tgz', filesOf(run, ''), join(folder, 'run.raw.tgz'));
  expect(await batch(folder)).toMatchObject({
    status: 0,
    names: ['a_b_', 'run'],
    said: ['run.raw.tgz', 'study.zip/run.raw'].map(
      (path) => `warning: ${path}: left out, since its output would have the name of run.raw's`,
    ),
  });
});

test.each([
  ['linux', 'TMPDIR'],
  ['win32', 'TEMP'],
])('on %s a bad temporary folder points to %s', async (platform, variable) => {
  const path = await zipOf(run, '');
  vi.stubEnv('TMPDIR', join(temporary, 'gone'));
  const spy = vi.spyOn(process, 'platform', 'get').mockReturnValue(platform);
  const error = await openRun(path).catch((thrown) => thrown);
  spy.mockRestore();
  expect(error.message).toMatch(`gone: no such file or directory; set ${variable} to another folder`);
});

describeWith(['corpus', '7z', 'zip', 'tar'], 'a real run packed by other tools', () => {
  const name = `${'Größe '.repeat(20)}.raw`;
  let source;
  beforeAll(() => {
    source = fresh(name);
    cpSync(corpus('qtof-drift-tube'), source, { recursive: true });
    mkdirSync(join(source, 'empty'));
    linkSync(join(source, '_HEADER.TXT'), join(source, 'A copy'));
  });
  function packed(file, command) {
    const path = fresh(file);
    const [tool, ...args] = command.split(' ');
    execFileSync(tool, [...args, path, name], { cwd: dirname(source), env: { ...process.env, LC_ALL: 'C.UTF-8' } });
    return path;
  }

  test.each([
    ['x.zip', '7z a -mm=Deflate64 -mx=3'],
    ['x.zip', 'zip -r'],
    ['x.zip', 'zip -r -fz'],
    ['x.zip', 'zip -r -fd'],
    ['x.tar', '7z a'],
    ['x.tar', 'tar --format=gnu --sort=name -cf'],
    ['x.tar.gz', 'tar --format=pax --sort=name -czf'],
  ])('%s by %s', async (file, command) => expect(await seen(packed(file, command))).toEqual(await seen(source)));

  test.each([
    ['x.zip', 'zip -r -P secret', 'needs a password'],
    ['x.zip', '7z a -mx=1 -psecret -mem=AES256', 'needs a password'],
    ['x.zip', '7z a -mx=1 -mm=BZip2', 'compressed with bzip2'],
    ['x.7z', '7z a -mx=1', 'packed with 7z'],
  ])('%s by %s is refused', (file, command, message) =>
    expect(openRun(packed(file, command))).rejects.toThrow(message),
  );
});

describe.each([
  ['a tar file', () => archiveOf('run.tar', filesOf(run, 'run.raw/'))],
  ['a zip file that is only stored', () => zipOf(run, 'run.raw/', { compress: false })],
])('%s is read where it lies', (_, make) => {
  test('with no temporary folder, to the same bytes', async () => {
    const archive = await make();
    vi.stubEnv('TMPDIR', join(temporary, 'absent'));
    const output = join(dirname(archive), 'out.mzML');
    await convert(archive, output);
    expect(readFileSync(output, 'utf8')).toBe(clean.xml);
  });

  test("never past a file's end, and a change to the archive is noticed", async () => {
    const archive = await make();
    const directory = await locateRun(archive, true);
    const [file, reader] = [directory.files.get('_func1.dat'), new FileReader()];
    expect(() => reader.read(file, file.size - 1, new Uint8Array(2))).toThrow('sooner than it should');
    reader.close();
    expect(directory.changes()).toEqual([]);
    appendFileSync(archive, 'more');
    expect(directory.changes()).toMatchObject([{ reason: expect.stringContaining('archive that changed') }]);
  });
});

test('a zipped file of many pieces comes out whole, and damage to a late piece is an error', async () => {
  const long = makeRun(longRun(200, { distinct: 20 }));
  const zip = await archiveOf('long.zip', filesOf(long, `${basename(long)}/`));
  expect(readFileSync(zip).length).toBeGreaterThan(2 * STREAMED_BYTES);
  expect(JSON.stringify(await seen(zip)) === JSON.stringify(await seen(long))).toBe(true);
  edit(zip, (bytes) => bytes.fill(0xff, 2 * STREAMED_BYTES, 2 * STREAMED_BYTES + 99));
  await expect(seen(zip)).rejects.toThrow(/_FUNC001.DAT: cannot be unpacked/);
});
