import {
  appendFileSync,
  cpSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { beforeAll, describe, expect, test } from 'vitest';
import { convertCommand } from '../../src/cli/convert-command.ts';
import { archiveOf, filesOf } from '../support/archives.js';
import { inProcess } from '../support/command.js';
import { ROOT, copyOf, edit, fresh, makeRun } from '../support/helpers.js';
import { raster, tofFunction } from '../support/images.js';
import { demoRun, mixedRun, series } from '../support/recipes.js';
import { TYPES } from '../support/run-builder.js';

const fitsSchema = new Ajv().compile(JSON.parse(readFileSync(join(ROOT, 'schemas/result.schema.json'))));

/** Of the one run: why it was skipped or else its status, and all that was said. */
async function run(input, folder, ...flags) {
  const { status, stdout, stderr } = await inProcess(convertCommand, [input, '-o', folder, '--json', ...flags]);
  const result = JSON.parse(stdout);
  expect(fitsSchema(result)).toBe(true);
  return { exit: status, did: result.reason ?? result.status, said: stderr, ...result };
}

/** `again(why)` expects an update to convert for that reason, and the next one to find nothing to do. */
async function convertedOnce(input, ...flags) {
  const folder = fresh();
  const update = (...more) => run(input, folder, '--update', ...flags, ...more);
  const { did, files } = await update();
  expect(did).toBe('converted');
  const again = async (why, ...more) => {
    expect(await update(...more)).toMatchObject({ did: 'converted', said: expect.stringMatching(why) });
    expect((await update(...more)).did).toBe('current');
  };
  return { folder, files, update, again };
}

function age(path, minutes) {
  const then = new Date(Date.now() - 60_000 * minutes);
  const inner = statSync(path).isDirectory() ? readdirSync(path).map((name) => join(path, name)) : [];
  for (const each of [...inner, path]) utimesSync(each, then, then);
}

const plain = (scans = 3, rest = {}) => ({
  functions: [{ scans: series(scans, (time) => ({ time, mz: [100, 200], intensity: [5, 6 + time] })) }],
  ...rest,
});
const msMs = () => ({ functions: [{ ...plain().functions[0], type: TYPES.tofMsMs, setMass: 300 }] });
const image = (...functions) => ({ functions: functions.map((rest) => tofFunction(raster(4, 3), rest)) });
/** Changes the last point a little, which neither the size nor the index shows. */
const changeWithin = (input) => edit(join(input, '_FUNC001.DAT'), (bytes) => void (bytes[bytes.length - 8] ^= 8));
const OTHER_RUN = /another run, or of an earlier state/;

let mixed;
beforeAll(() => {
  mixed = makeRun(mixedRun());
});

describe('--update', () => {
  test.each([['mzML'], ['mzML.gz'], ['mzMLb'], ['mzMLb', '--compression', 'none'], ['mgf'], ['mgf.gz'], ['imzML']])(
    'follows the run and the output as %s',
    async (...format) => {
      const input = makeRun(format[0] === 'imzML' ? image({}) : msMs());
      const { files, update, again } = await convertedOnce(input, '--format', ...format);
      const { mtimeMs } = statSync(files[0]);
      age(input, -1);
      expect((await update()).did).toBe('current');
      expect(statSync(files[0]).mtimeMs).toBe(mtimeMs);
      changeWithin(input);
      await again(OTHER_RUN);
      truncateSync(files[0], statSync(files[0]).size - 30);
      await again(/cut short/);
      writeFileSync(files[0], '');
      await again(/is empty/);
      await again(/other options/, '--min-intensity', '2');
    },
  );

  test.each([
    ['--compression', 'none'],
    ['--compression', 'numpress'],
    ['--level', '3'],
    ['--mz-bits', '32'],
    ['--intensity-bits', '64'],
    ['--no-source-checksums'],
    ['--lockmass', 'off'],
  ])('notices %s %s, coming and going', async (...flags) => {
    const { again } = await convertedOnce(makeRun(plain()));
    await again(/other options/, ...flags);
    await again(/other options/);
  });

  test('takes no notice of what changes no byte', async () => {
    const { update } = await convertedOnce(makeRun(plain()));
    expect((await update('--threads', '2', '--mz-bits', '64')).did).toBe('current');
  });

  test('notices gzip under a name that does not show it', async () => {
    const [input, output] = [makeRun(plain()), fresh('out.dat')];
    await run(input, output, '--format', 'mzML');
    expect((await run(input, output, '--format', 'mzML.gz', '--update')).did).toBe('converted');
  });

  test.each([[[]], [['--no-source-checksums']]])(
    'needs no times to see another run, or more scans %j',
    async (flags) => {
      const input = makeRun(plain());
      const { files } = await convertedOnce(input, ...flags);
      const header = { 'Acquired Time': '10:30:00' };
      for (const recipe of [plain(3, { header }), plain(4, { header })]) {
        cpSync(makeRun(recipe), input, { recursive: true });
        age(files[0], -60);
        expect((await run(input, files[0], '--update', ...flags)).said).toMatch(OTHER_RUN);
      }
    },
  );

  test.each([
    [['--no-source-checksums'], /no checksum of _FUNC/],
    [['--mobility', 'sum'], /no checksum of _func001.(cdt|ind)/],
  ])('converts again a run that is newer than its output %j', async (flags, why) => {
    const { files, again } = await convertedOnce(mixed, ...flags);
    age(files[0], 60);
    await again(why);
  });

  test('sees a change that keeps the size and the time of a file', async () => {
    const input = makeRun(plain());
    const { files, update, again } = await convertedOnce(input);
    age(input, 120);
    age(files[0], 60);
    expect((await update()).did).toBe('current');
    changeWithin(input);
    age(input, 120);
    await again(OTHER_RUN);
  });

  test('takes a run that has moved, or been zipped, for the same', async () => {
    const input = makeRun(plain());
    const { folder } = await convertedOnce(input);
    const zip = await archiveOf('run.zip', filesOf(input, 'run.raw/'));
    for (const same of [copyOf(input), zip]) expect((await run(same, folder, '--update')).did).toBe('current');
    changeWithin(input);
    await archiveOf('run.zip', filesOf(input, 'run.raw/'), zip);
    expect((await run(zip, folder, '--update')).said).toMatch(OTHER_RUN);
  });

  test.each([['mzML.gz'], ['mzMLb', '--compression', 'none']])('reads a long head in %s', async (...format) => {
    const input = makeRun({ functions: series(150, () => plain(1).functions[0]) });
    const { update } = await convertedOnce(input, '--format', ...format);
    expect((await update()).did).toBe('current');
  });

  test('wants every image of a run, each with its own ibd', async () => {
    const { files, again } = await convertedOnce(makeRun(image({}, { negative: true })), '--format', 'imzML');
    const [, firstIbd, second, secondIbd] = files;
    rmSync(second);
    await again(/negative.imzML is missing/);
    rmSync(secondIbd);
    await again(/negative.ibd is missing/);
    cpSync(firstIbd, secondIbd);
    await again(/belongs to another imzML/);
    truncateSync(firstIbd, statSync(firstIbd).size - 1);
    await again(/positive.ibd is cut short/);
  });

  test('warns of an image that the run no longer has', async () => {
    const input = makeRun(image({}));
    const { again } = await convertedOnce(input, '--format', 'imzML');
    cpSync(makeRun(image({}, { negative: true })), input, { recursive: true });
    await again(/warning: .*run.imzML was not replaced/);
  });

  test("wants MS-DIAL's table only of an MSe run", async () => {
    const mse = await convertedOnce(makeRun(demoRun()), '--for', 'ms-dial');
    rmSync(mse.files[1]);
    await mse.again(/experiment.txt is missing/);
    const other = await convertedOnce(makeRun(plain()), '--for', 'ms-dial');
    expect((await other.update()).did).toBe('current');
  });

  test.each([
    ['format-1/default.mzML', /another release/],
    ['format-2/processed.mzMLb', /another release/],
    ['format-2/default.mgf', /another release/],
  ])('replaces %s', async (file, why) => {
    const [version, name] = file.split('/');
    const output = fresh(name);
    cpSync(join(ROOT, 'fixtures', file), output);
    expect((await run(join(ROOT, 'fixtures', version, 'run.raw'), output, '--update')).said).toMatch(why);
  });

  test('fails for a run that is gone or damaged, and keeps its output', async () => {
    const input = makeRun(plain());
    const { files, update } = await convertedOnce(input);
    const before = readFileSync(files[0]);
    appendFileSync(join(input, '_FUNC001.DAT'), 'more');
    expect(await update()).toMatchObject({ did: 'failed', exit: 1 });
    rmSync(input, { recursive: true });
    expect(await update()).toMatchObject({ did: 'failed', exit: 1 });
    expect(readFileSync(files[0])).toEqual(before);
  });

  test.each([[['--skip-existing']], [['-o', '-']], [['--settled', 'soon']]])('is wrong usage with %j', (flags) =>
    expect(inProcess(convertCommand, [mixed, '--update', ...flags])).rejects.toThrow(/--update|minutes/),
  );
});

describe('--skip-existing', () => {
  const doubts = async (input, output, ...flags) => {
    const { did, exit, said } = await run(input, output, '--skip-existing', '-q', ...flags);
    expect([did, exit]).toEqual(['exists', 0]);
    return said;
  };

  test('is silent about a sound output, whatever its options, and warns of an empty one', async () => {
    const { files } = await convertedOnce(mixed, '--centroid');
    expect(await doubts(mixed, files[0])).toBe('');
    writeFileSync(files[0], '');
    expect(await doubts(mixed, files[0])).toMatch(/^warning: .*run.mzML is empty/);
  });

  test.each([[[]], [['--no-source-checksums']]])("warns of another blank.raw's output %j", async (flags) => {
    const blank = (time) => makeRun(plain(3, { header: { 'Acquired Time': time } }), 'blank.raw');
    const { folder } = await convertedOnce(blank('09:00:00'), ...flags);
    expect(await doubts(blank('09:00:00'), folder)).toBe('');
    expect(await doubts(blank('10:00:00'), folder)).toMatch(OTHER_RUN);
  });

  test.each(['format-1/bins.mzML.gz', 'format-1/processed.mzMLb', 'format-2/default.mgf'])(
    'tells whose %s is',
    async (file) => {
      const [version, name] = file.split('/');
      const output = fresh(name);
      cpSync(join(ROOT, 'fixtures', file), output);
      expect(await doubts(join(ROOT, 'fixtures', version, 'run.raw'), output)).toBe('');
      expect(await doubts(makeRun(plain()), output)).toMatch(OTHER_RUN);
    },
  );

  test('still skips a run that it cannot read', async () => {
    const input = makeRun(plain());
    const { folder } = await convertedOnce(input);
    rmSync(input, { recursive: true });
    expect(await doubts(input, folder)).toMatch(/could not be checked: .*no such file/);
  });

  test('warns of a companion that is missing or empty', async () => {
    const [mse, images] = [makeRun(demoRun()), makeRun(image({}, { negative: true }))];
    const first = await convertedOnce(mse);
    expect(await doubts(mse, first.folder, '--for', 'ms-dial')).toMatch(/experiment.txt is missing/);
    const second = await convertedOnce(images, '--format', 'imzML');
    writeFileSync(second.files[3], '');
    expect(await doubts(images, second.folder, '--format', 'imzML')).toMatch(/negative.ibd is cut short/);
  });
});

describe('--settled', () => {
  test('leaves a run until all of it has been still for long enough', async () => {
    const [input, folder] = [makeRun(plain()), fresh()];
    age(input, 20);
    age(join(input, '_FUNC001.DAT'), 4);
    const said = expect.stringMatching(/left for later, since it changed 4 min ago/);
    expect(await run(input, folder, '--settled', '5')).toMatchObject({ did: 'unsettled', exit: 0, said });
    expect(readdirSync(folder)).toEqual([]);
    expect((await run(input, folder, '--settled', '3.5')).did).toBe('converted');
  });

  test('does not fail what has only begun to arrive', async () => {
    const data = fresh();
    mkdirSync(join(data, 'empty.raw'));
    writeFileSync(join(data, 'half.zip'), 'PK\x03\x04');
    renameSync(makeRun(plain()), join(data, 'old.raw'));
    age(join(data, 'old.raw'), 20);
    const { status, stderr } = await inProcess(convertCommand, [data, '-o', fresh(), '--settled', '5']);
    expect([status, stderr]).toEqual([
      0,
      expect.stringContaining('1 converted, 2 skipped (2 left for later), 0 failed'),
    ]);
  });

  test('goes by the archive for a run in one', async () => {
    const input = makeRun(plain());
    const zip = await archiveOf('study.zip', { ...filesOf(input, 'a.raw/'), ...filesOf(input, 'b.raw/') });
    expect((await run(join(zip, 'a.raw'), fresh(), '--settled', '5')).did).toBe('unsettled');
    age(zip, 6);
    expect((await run(join(zip, 'a.raw'), fresh(), '--settled', '5')).did).toBe('converted');
  });

  test('warns of a run from the future', async () => {
    const input = makeRun(plain());
    age(input, -60);
    expect((await run(input, fresh(), '--settled', '5', '-q')).said).toMatch(/^warning: .*60 min ahead/);
  });
});
