/** dist/waters2mzml.html in Chromium, opened from a file with the network off, and compared with the command. */
import { cpSync, mkdirSync, readFileSync, readdirSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { convertCommand } from '../../src/cli/convert-command.ts';
import { convert, extract } from '../../src/index.ts';
import { PRESETS } from '../../src/options/presets.ts';
import { CONVERT_OPTIONS } from '../../src/options/settings.ts';
import { archiveOf, filesOf } from '../support/archives.js';
import { PAGE, choose, launch, newPage, rangeOf, settled } from '../support/browser.js';
import { inFolder, inProcess } from '../support/command.js';
import { ROOT, copyOf, edit, fresh, makeRun } from '../support/helpers.js';
import { raster, tofFunction } from '../support/images.js';
import { longRun, mixedRun } from '../support/recipes.js';
import { CHROMIUM, COMPLETE_RUNS, corpus, describeWith } from '../support/shared.js';
import { zipOf } from '../support/zip.js';

const DEMO = join(ROOT, 'fixtures/demo.raw');
const PATIENCE = { timeout: 60_000 };
const complaints = [];
let running, page;

/** Suites with the same `args` share a page, since its Workers are several times faster once they are warm. */
function withPage(needs, name, body, ...args) {
  describeWith(['chromium', ...needs], name, () => {
    beforeAll(async () => {
      if (running?.args === args.join()) return;
      await running?.browser.close();
      running = { args: args.join(), browser: await launch(CHROMIUM, args) };
      page = await newPage(running.browser, complaints);
      await page.goto(PAGE);
    });
    afterEach(() => expect(complaints.splice(0)).toEqual([]));
    body();
  });
}
afterAll(() => running?.browser.close());

/** Removes the runs and the options of the test before. */
const reset = () =>
  page.locator('aside').evaluate((aside) => {
    for (const control of aside.querySelectorAll('#converter :is(input, select)'))
      Object.assign(control, { value: '', checked: false });
    aside.querySelector('#converter details').open = false;
    aside.querySelector('#clear').click();
  });

async function open(path) {
  await reset();
  await (path ? choose(page, path) : page.getByRole('button', { name: 'demo' }).click());
  await settled(page);
}

const box = (label) =>
  page.getByLabel(label, { exact: true }).or(page.locator(`label:has(> span:text-is("${label}")) select`));
const pane = (name) => page.getByRole('group', { name, exact: true });
const title = (name) => pane(name).locator('figcaption b').textContent();
const expectSame = (ours, theirs) => expect(Buffer.compare(ours, theirs)).toBe(0);

async function type(label, text) {
  await box(label).fill(text);
  await box(label).press('Enter');
  await settled(page);
}

/** Presses Convert, and returns the downloads by name. */
async function converted() {
  const downloads = [];
  const keep = (download) => downloads.push(download);
  page.on('download', keep);
  await page.getByRole('button', { name: 'Convert' }).click();
  await page.getByText(/^\d+ of \d+ converted$/).waitFor();
  await expect.poll(() => downloads.length, PATIENCE).toBe(await page.locator('#results a').count());
  page.off('download', keep);
  const files = downloads.map(async (each) => [each.suggestedFilename(), readFileSync(await each.path())]);
  return Object.fromEntries(await Promise.all(files));
}

/** Runs the command that the page shows on a copy of `input`, and expects the page's files and summary. */
async function expectAsCommand(input, unpack = (bytes) => bytes) {
  const files = await converted();
  const words = (await page.locator('#command').textContent()).match(/"[^"]*"|\S+/g).slice(1);
  const folder = fresh();
  cpSync(input, join(folder, basename(input)), { recursive: true });
  const args = [...words.map((word) => word.replaceAll('"', '')), '--threads', '1'];
  const { stderr } = await inFolder(folder, () => inProcess(convertCommand, args));
  const written = readdirSync(folder).filter((name) => name !== basename(input));
  expect(Object.keys(files).sort()).toEqual(written.sort());
  for (const name of written) expectSame(unpack(files[name]), unpack(readFileSync(join(folder, name))));
  const lines = await page.locator('#results :is(b, li li, [role=alert])').allTextContents();
  expect(lines.length).toBeGreaterThan(0);
  for (const line of lines) expect(stderr).toContain(line.replace(/[\d.]+ [kM]B$/, ''));
  return files;
}

async function saved(place, what = 'numbers') {
  const download = page.waitForEvent('download');
  await place.getByRole('button', { name: `Save the ${what}` }).click();
  return readFileSync(await (await download).path());
}

async function extracted(kind, run, options) {
  const path = fresh('table.csv');
  await extract(kind, run, path, options);
  return readFileSync(path, 'utf8');
}

/** The saved numbers must be `extract`'s, and so must the highest point as it is drawn. */
async function expectTable(name, kind, run, options) {
  const table = await extracted(kind, run, options);
  expect(String(await saved(pane(name)))).toBe(table);
  if (kind === 'image') return;
  const rows = table.trim().split('\n').slice(1);
  const [x, y] = rows.map((row) => row.split(',').slice(-2).map(Number)).reduce((a, b) => (b[1] > a[1] ? b : a));
  await page.mouse.move(...(await placeOf(name, x)));
  const shown = async () =>
    (await page.locator('#tip div').allTextContents()).map((line) =>
      parseFloat(line.split(': ')[1].replaceAll(',', '')),
    );
  const [shownX, shownY] = await shown();
  expect(shownX).toBeCloseTo(x, options.uv ? 0 : kind === 'spectrum' ? 3.9 : 2);
  expect(shownY / y).toBeCloseTo(1, 3);
}

/** Where a value of x lies in the window. */
async function placeOf(name, value) {
  await pane(name).scrollIntoViewIfNeeded();
  const [from, to] = await rangeOf(pane(name).locator('.plot'));
  const { x, y, width, height } = await pane(name).locator('.u-over').boundingBox();
  return [x + Math.max(1, Math.min(width - 1, (width * (value - from)) / (to - from))), y + height / 2];
}

async function clickAt(name, value) {
  await page.mouse.click(...(await placeOf(name, value)));
  await settled(page);
}

test('the page is one file under 2 MB', () => expect(statSync(fileURLToPath(PAGE)).size).toBeLessThan(2e6));

withPage(['corpus'], 'the page, with real runs', () => {
  test("a folder of all the runs converts to the command's bytes", async () => {
    const folder = fresh('runs');
    for (const name of COMPLETE_RUNS) cpSync(corpus(name), join(folder, `${name}.raw`), { recursive: true });
    await open(folder);
    expect(Object.keys(await expectAsCommand(folder))).toHaveLength(COMPLETE_RUNS.length);
  });

  test("a click on a precursor shows its spectrum, and MGF has the command's bytes", async () => {
    await open(corpus('synapt-dda'));
    const dots = page.locator('figure.tall', { hasText: 'a dot for each' });
    const rows = String(await saved(dots))
      .trim()
      .split('\n');
    const [time, mz] = rows.at(-1).split(',').map(Number);
    await dots.scrollIntoViewIfNeeded();
    const { x, y, width, height } = await dots.locator('.u-over').boundingBox();
    const [from, to] = await rangeOf(dots.locator('.plot'));
    const masses = rows.slice(1).map((row) => Number(row.split(',')[1]));
    // The y axis has a margin of 6% at each end.
    const share = ((mz - Math.min(...masses)) / (Math.max(...masses) - Math.min(...masses)) + 0.06) / 1.12;
    await page.mouse.click(x + (width * (time - from)) / (to - from), y + height * (1 - share));
    await pane('Spectrum')
      .getByText(`precursor m/z ${mz.toFixed(2)}`)
      .waitFor();
    expect(await title('Spectrum')).toBe(`Spectrum at ${time.toFixed(3)} min`);
    await box('Format').selectOption('mgf');
    await expectAsCommand(corpus('synapt-dda'));
  });

  test("a mobilogram, a UV spectrum and a wavelength's trace are extract's", async () => {
    await open(corpus('g2si-mobility'));
    await type('m/z', '1030.74');
    await expectTable('Mobilogram', 'mobilogram', corpus('g2si-mobility'), { mz: [1030.74], tolerance: '50ppm' });
    const run = corpus('sqd2-pda-cad');
    await open(run);
    await page.locator('figure.tall').scrollIntoViewIfNeeded();
    await page.locator('figure.tall .u-over').click();
    await box('Wavelength').waitFor();
    await settled(page);
    await type('Time', '0.78-0.82');
    await expectTable('Spectrum', 'spectrum', run, { functions: [2], uv: true, time: { from: 0.78, to: 0.82 } });
    await type('Wavelength', '254');
    await expectTable('Extracted chromatogram', 'chromatogram', run, { wavelength: [254] });
  });
});

withPage([], 'the page, with generated runs', () => {
  test("a clicked, stepped and dragged spectrum, and a clicked and typed ion, are extract's", async () => {
    await open();
    await clickAt('Chromatogram', 0.52);
    await expectTable('Spectrum', 'spectrum', DEMO, { functions: [1], time: { from: 0.51, to: 0.53 } });
    await page.keyboard.press('ArrowRight');
    await pane('Chromatogram').press('Shift+ArrowRight');
    await expect.poll(() => title('Spectrum'), PATIENCE).toBe('Spectrum from 0.570 to 0.620 min');

    await page.mouse.move(...(await placeOf('Chromatogram', 1.4)));
    await page.mouse.down();
    await page.mouse.move(...(await placeOf('Chromatogram', 1.65)));
    await page.mouse.up();
    await settled(page);
    await expectTable('Spectrum', 'spectrum', DEMO, { functions: [1], time: { from: 1.4, to: 1.65 } });

    await clickAt('Spectrum', 612);
    expect(Number(await box('m/z').inputValue())).toBeCloseTo(609.2807, 3);
    await pane('Spectrum').press('+');
    const middle = async () => (await rangeOf(pane('Spectrum').locator('.plot'))).reduce((a, b) => (a + b) / 2);
    await expect.poll(middle, PATIENCE).toBeCloseTo(609.2807, 3);
    await box('Function').selectOption({ index: 1 });
    await settled(page);
    await type('m/z', '195-196');
    await expectTable('Extracted chromatogram', 'chromatogram', DEMO, { functions: [2], mz: [{ from: 195, to: 196 }] });
    expect(String((await saved(pane('Spectrum'), 'picture')).subarray(1, 4))).toBe('PNG');
    await type('m/z', 'abc');
    expect(await page.getByRole('alert').textContent()).toMatch(/^The m\/z must be/);
  });

  test('it offers every tool and every flag but --threads, and refuses what the command would', async () => {
    expect(await box('Next tool').locator('option').count()).toBe(1 + Object.keys(PRESETS).length);
    const flags = Object.values(CONVERT_OPTIONS).flatMap(({ flag }) => flag?.usage.split(' ')[0] ?? []);
    const offered = await page.locator('.option label span').allTextContents();
    expect([...offered, '--for', '--format', '--threads'].sort()).toEqual(flags.sort());
    await page.getByText('More options').click();
    await box('--peak-width').fill('20000');
    expect(await page.locator('#complaint').textContent()).toBe('--peak-width needs --centroid');
    expect(await page.getByRole('button', { name: 'Convert' }).isDisabled()).toBe(true);
  });

  test('the options and the tool give what the command that is shown does', async () => {
    await box('--centroid [LEVELS]').fill('1');
    await box('--time').fill('0.3-1.7');
    await box('--keep-lockspray').check();
    await box('--no-source-checksums').check();
    await box('Next tool').selectOption({ label: 'MS-DIAL' });
    expect(Object.keys(await expectAsCommand(DEMO))).toHaveLength(2);
  });

  test('an image gives its ion images, and imzML', async () => {
    const run = makeRun({ functions: [tofFunction(raster(5, 4))] }, 'my slide.raw');
    await open(run);
    await type('m/z', '200.25');
    await expectTable('Ion image', 'image', run, { mz: [200.25], tolerance: '50ppm' });
    await box('Format').selectOption('imzML');
    await expectAsCommand(run);
  });

  test('an output of several pieces is whole, also where its start is written last or it is gzipped', async () => {
    const run = makeRun(longRun(150, { distinct: 10 }));
    await open(run);
    await page.getByText('More options').click();
    await box('--compression').selectOption('none');
    await box('Format').selectOption('mzMLb');
    expect((await expectAsCommand(run))['run.mzMLb'].length).toBeGreaterThan(5e6);
    await page.getByText('More options').click();
    await box('--time').fill('-0.1');
    await box('Format').selectOption('mzML.gz');
    await expectAsCommand(run, gunzipSync);
  });

  test('a zipped run, and a study with a zip in a zip, convert as their folders do', async () => {
    // Long enough to be unpacked in several pieces.
    const zip = await zipOf(makeRun(longRun(200, { distinct: 20 })), '', { name: 'flat.zip' });
    await open(zip);
    await expectAsCommand(zip);
    const study = await archiveOf('study.zip', {
      ...filesOf(DEMO, 'a/one.raw/'),
      'two.raw.zip': readFileSync(await zipOf(DEMO, '')),
    });
    await open(study);
    expect(Object.keys(await expectAsCommand(study))).toHaveLength(2);
  });

  test("a damaged run is listed as such, shows its whole scans, and gives the command's error", async () => {
    const run = copyOf(DEMO);
    truncateSync(join(run, '_FUNC001.DAT'), 20_000);
    await open(run);
    expect(await page.locator('#runs .badge').textContent()).toBe('damaged');
    expect(await page.locator('main .damage').textContent()).toContain('_FUNC001.DAT');
    expect(await title('Spectrum')).toMatch(/^Spectrum at/);
    expect(await expectAsCommand(run)).toEqual({});
    expect(await page.locator('#results').textContent()).toContain('--salvage converts what is whole');
  });

  test('what is no run is named with its cause', async () => {
    const folder = fresh('data');
    mkdirSync(join(folder, 'empty.raw'), { recursive: true });
    for (const name of ['thermo.raw', 'cut.zip', 'study.tar', 'empty.raw/notes.txt'])
      writeFileSync(join(folder, name), 'text');
    await reset();
    await choose(page, folder);
    await page.getByText('Not opened').waitFor();
    expect((await page.locator('#opening li').allTextContents()).sort()).toEqual([
      expect.stringMatching(/^data\/cut.zip: cannot be read as a zipped run/),
      expect.stringMatching(/^data\/empty.raw is passed over, since it has no _FUNCTNS.INF/),
      expect.stringMatching(/^data\/study.tar: is no zip file/),
      'data/thermo.raw: is a file, but a Waters run is a folder',
    ]);
  });

  test('a dropped run opens, and its text stays text', async () => {
    const NAME = '</script><img src=x>';
    const recipe = mixedRun();
    recipe.header.SampleID = recipe.analog[0].name = recipe.functions[3].compounds[0] = NAME;
    const run = makeRun(recipe, '<img src=y>.raw');
    await reset();
    const session = await page.context().newCDPSession(page);
    const data = { items: [], files: [run], dragOperationsMask: 1 };
    for (const type of ['dragEnter', 'dragOver', 'drop'])
      await session.send('Input.dispatchDragEvent', { type, x: 9, y: 9, data });
    await settled(page);
    expect(await page.locator('h1').textContent()).toBe(basename(run));
    const compound = page.locator('section:has(input[type=search]) figure', { hasText: NAME });
    expect(String(await saved(compound))).toBe(await extracted('chromatogram', run, { channel: ['4.1'] }));
    expect(Object.keys(await converted())).toEqual(['_img src=y_.mzML']);
    expect(await page.locator('img').count()).toBe(0);
  });

  test('a file that changes after it was chosen fails the conversion', async () => {
    const run = copyOf(DEMO);
    await open(run);
    edit(join(run, '_FUNC002.DAT'), (bytes) => Buffer.concat([bytes, bytes]));
    expect(await converted()).toEqual({});
    expect(await page.locator('#results').textContent()).toMatch(/_FUNC002.DAT: .*open it again/);
  });

  // From here on, the tests change the browser.
  test('an output that the browser cannot hold is a message and no file', async () => {
    await open();
    // As Chromium does with a Blob that it found no room for.
    await page.evaluate(
      () => void (Blob.prototype.arrayBuffer = () => Promise.reject(new DOMException('', 'NotReadableError'))),
    );
    expect(await converted()).toEqual({});
    expect(await page.locator('#results').textContent()).toMatch(/^demo.mzML: .*use the waters2mzml command/);
  });

  test('the policy forbids connections', async () => {
    expect(await page.evaluate(() => fetch('data:,x').then(Boolean, () => 'refused'))).toBe('refused');
    expect(complaints.splice(0).join()).toContain("connect-src 'none'");
  });

  test('a browser whose Workers can read no file is told so', async () => {
    await page.addInitScript(() => {
      const { Blob: Whole } = globalThis;
      const blind =
        'FileReaderSync.prototype.readAsArrayBuffer = () => { throw new DOMException("", "NotFoundError") };';
      globalThis.Blob = class extends Whole {
        constructor(parts, options) {
          super(options?.type === 'text/javascript' ? [blind, ...parts] : parts, options);
        }
      };
    });
    await page.goto(PAGE);
    await choose(page, DEMO);
    await page.getByText(/does not let the page read files.*Use Chrome/).waitFor();
  });

  test('a browser without WebAssembly is told so', async () => {
    expect(await page.locator('#unsupported').isVisible()).toBe(false);
    await page.addInitScript(() => delete globalThis.WebAssembly);
    await page.goto(PAGE);
    await page.getByText('it has no WebAssembly').waitFor();
  });
});

// The flag gives a file:// page the private storage that Firefox has, and a folder there stands in for a chosen one.
withPage(
  [],
  'the page, with folders to write to',
  () => {
    const filesIn = (name) =>
      page.evaluate(async (name) => {
        const files = {};
        for await (const file of (await (await navigator.storage.getDirectory()).getDirectoryHandle(name)).values())
          files[file.name] = await (await file.getFile()).text();
        return files;
      }, name);

    async function saveTo(name, files = {}) {
      await page.evaluate(
        async ([name, files]) => {
          const folder = await (await navigator.storage.getDirectory()).getDirectoryHandle(name, { create: true });
          for (const [file, text] of Object.entries(files))
            await new Blob([text])
              .stream()
              .pipeTo(await (await folder.getFileHandle(file, { create: true })).createWritable());
          globalThis.showDirectoryPicker = async () => folder;
        },
        [name, files],
      );
      await page.getByRole('button', { name: 'Choose a folder' }).click();
      await page.locator(`#folder:text-is("${name}"), #complaint p`).waitFor();
    }

    test('a download that was held in private storage is whole', async () => {
      await open();
      await box('Format').selectOption('mzMLb');
      await expectAsCommand(DEMO);
    });

    test('a run is never written to', async () => {
      await saveTo('sample', { '_FUNC001.DAT': '' });
      expect(await page.locator('#complaint').textContent()).toMatch(/^sample is a Waters run/);
      expect(await page.locator('#folder').textContent()).toBe('Downloads');
    });

    test('an output replaces the earlier one, and one that fails part way leaves nothing', async () => {
      const [study, expected] = [fresh('study'), fresh('good.mzML')];
      for (const name of ['good', 'old', 'new']) cpSync(copyOf(DEMO), join(study, `${name}.raw`), { recursive: true });
      for (const name of ['old', 'new'])
        edit(join(study, `${name}.raw/_FUNC002.DAT`), (bytes) => void bytes.fill(0, 20_000));
      await open(study);
      await saveTo('out', { 'good.mzML': 'earlier', 'old.mzML': 'earlier' });
      expect(await converted()).toEqual({});
      await convert(join(study, 'good.raw'), expected);
      expect(await filesIn('out')).toEqual({ 'good.mzML': readFileSync(expected, 'utf8'), 'old.mzML': 'earlier' });
    });

    test('cancelling leaves nothing', async () => {
      await open();
      await saveTo('slow');
      // A disk that takes each write only once the conversion has been cancelled.
      await page.evaluate(() => {
        const { document, FileSystemWritableFileStream } = globalThis;
        FileSystemWritableFileStream.prototype.write = () =>
          new Promise((resume) => document.getElementById('stop').addEventListener('click', resume));
      });
      await page.getByRole('button', { name: 'Convert' }).click();
      await expect.poll(async () => Object.keys(await filesIn('slow')), PATIENCE).toContain('demo.mzML');
      await page.getByRole('button', { name: 'Cancel all' }).click();
      await page.getByText('0 of 1 converted').waitFor();
      expect(await filesIn('slow')).toEqual({});
    });
  },
  '--allow-file-access-from-files',
);
