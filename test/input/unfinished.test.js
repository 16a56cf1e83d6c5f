import { appendFileSync, readFileSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { describe, expect, test } from 'vitest';
import { convertCommand } from '../../src/cli/convert-command.ts';
import { infoCommand } from '../../src/cli/info-command.ts';
import { convert, verify } from '../../src/index.ts';
import { archiveOf, filesOf } from '../support/archives.js';
import { inProcess } from '../support/command.js';
import { converted, copyOf, fresh, makeRun } from '../support/helpers.js';
import { raster, tofFunction, withoutStage } from '../support/images.js';
import { mixedRun, series } from '../support/recipes.js';
import { corpus, describeWith } from '../support/shared.js';

const scans = (count, step = 0.1) => series(count, (at) => ({ time: step * (at + 1), mz: [100], intensity: [5] }));
const plainRun = (rest) => makeRun({ functions: [{ scans: scans(20), ...rest }] });
const grow = (run) => appendFileSync(join(run, '_FUNC001.DAT'), 'x');

describe('a run that changes while it is read', () => {
  test.each([
    ['grows', grow, /_FUNC001.DAT: changed while/],
    ['is filled in', (run) => utimesSync(join(run, '_FUNC001.DAT'), 5, 5), /_FUNC001.DAT: changed while/],
    ['gains a file', (run) => writeFileSync(join(run, '_CHRO001.DAT'), ''), /_CHRO001.DAT: appeared while/],
  ])('and %s is refused, or salvaged with a recorded loss', async (_, change, message) => {
    const [refused, run] = [plainRun(), plainRun()];
    await expect(converted(refused, { onProgress: () => change(refused) })).rejects.toThrow(message);
    const { result, path, spectra } = await converted(run, { salvage: true, onProgress: () => change(run) });
    expect([spectra.length, result.losses]).toEqual([20, [expect.stringMatching(message)]]);
    expect(readFileSync(path, 'utf8')).toMatch(message);
    expect(result.bytes).toBe(readFileSync(path).length);
    expect((await verify(path)).faults).toEqual([]);
    const { stderr } = await inProcess(convertCommand, [run, '-o', path, '--salvage', '--update']);
    expect(stderr).toMatch(/converted again/);
  });

  test('gives a stream no end of document, unless it is salvaged', async () => {
    const streamed = async (salvage) => {
      const run = plainRun();
      let text = '';
      const write = (bytes, _, done) => {
        text += bytes;
        grow(run);
        done();
      };
      const { losses, message } = await convert(run, new Writable({ write }), { salvage }).catch((error) => error);
      return [text.split('</mzML>').length - 1, message ?? losses.join()];
    };
    expect(await streamed(false)).toEqual([0, expect.stringMatching(/changed while.*--salvage/)]);
    expect(await streamed(true)).toEqual([1, expect.stringMatching(/changed while/)]);
  });

  test('is damage in info and its page', async () => {
    const [run, page] = [plainRun(), fresh('page.html')];
    // Its time, since more bytes before it is opened would be damage of another kind.
    let [time, isRunning] = [0, true];
    const touch = () => {
      if (!isRunning) return;
      utimesSync(join(run, '_FUNC001.DAT'), ++time, time);
      setImmediate(touch);
    };
    touch();
    const { stdout, stderr } = await inProcess(infoCommand, [run, '--json', '--html', page]).finally(
      () => (isRunning = false),
    );
    expect(JSON.parse(stdout).damage).toEqual([{ file: '_FUNC001.DAT', reason: expect.stringMatching(/^changed/) }]);
    for (const text of [stderr, readFileSync(page, 'utf8')]) expect(text).toMatch(/_FUNC001.DAT: changed while/);
  });
});

describe('a run that ends before its method does', () => {
  const notesOf = async (run, ...rest) => (await convert(run, fresh(rest[0] ?? 'a.mzML'), rest[1])).notes.join();

  test('gets a note in the summary and in info', async () => {
    const run = plainRun({ window: [0, 5] });
    const { result } = await converted(run);
    expect(result).toMatchObject({
      warnings: [],
      notes: [expect.stringMatching(/end at 2 of the 5 minutes.*stopped early/)],
    });
    expect((await inProcess(infoCommand, [run])).stdout).toMatch(/Note +the scans end at 2 of the 5 minutes/);
    const { earlyEnd } = JSON.parse((await inProcess(infoCommand, [run, '--json'])).stdout);
    expect(earlyEnd).toEqual({ plannedTime: 5, lastTime: 2 });
  });

  test.each([
    ['planned no end', [{ scans: scans(20) }]],
    ['has no time for another scan', [{ scans: scans(4, 0.5), window: [0, 2.45] }]],
    ['has a function that ends sooner', [20, 5].map((count) => ({ scans: scans(count), window: [0, 2] }))],
    ['is an image', [tofFunction(raster(4, 3), { window: [0, 3000] })]],
  ])('is not one that %s', async (_, functions) =>
    expect(await notesOf(makeRun({ functions }))).not.toMatch(/stopped/),
  );

  test('is not one that is written as an image', async () => {
    const run = makeRun({ functions: [tofFunction(withoutStage(raster(4, 3)), { window: [0, 3000] })] });
    expect(await notesOf(run, 'a.imzML', { pixels: 4 })).toBe('');
  });

  describeWith(['corpus'], 'among real runs', () => {
    const earlyEndOf = async (run) => JSON.parse((await inProcess(infoCommand, [run, '--json'])).stdout).earlyEnd;

    test('is one cut after 200 scans, although its diode array went on', async () => {
      const run = copyOf(corpus('sqd2-pda-cad'));
      const [index, end] = [join(run, '_FUNC001.IDX'), 200 * 22];
      truncateSync(join(run, '_FUNC001.DAT'), readFileSync(index).readUInt32LE(end));
      truncateSync(index, end);
      expect(await earlyEndOf(run)).toEqual({ plannedTime: 2.5, lastTime: expect.closeTo(0.69, 2) });
    });

    test.each(['sqd2-pda-cad', 'synapt-dda', 'tqxs-mrm', 'tqabs-desi-sts'])('is not %s', async (name) =>
      expect(await earlyEndOf(corpus(name))).toBeUndefined(),
    );
  });
});

describe('a Git LFS pointer', () => {
  const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${'4d'.repeat(32)}\nsize 12345\n`;
  const said = async (input) => (await inProcess(convertCommand, [input, '-q', '-o', fresh()])).stderr;

  test.each(['_FUNCTNS.INF', '_HEADER.TXT', '_extern.inf', '_FUNC001.DAT', '_FUNC001.IDX', '_FUNC001.STS'])(
    'in place of %s is named as that',
    async (name) => {
      const run = makeRun(mixedRun());
      writeFileSync(join(run, name), pointer);
      for (const input of [run, await archiveOf('run.zip', filesOf(run, 'run.raw/'))])
        expect(await said(input)).toContain(`${name}: is a Git LFS pointer`);
    },
  );

  test.each(['run.raw.zip', 'run.zip', 'run.tar.gz'])('in place of %s is too', async (name) => {
    const file = fresh(name);
    writeFileSync(file, pointer);
    for (const input of [file, join(file, '..')]) expect(await said(input)).toMatch(/is a Git LFS pointer/);
  });
});
