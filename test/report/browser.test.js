/** The page in a real browser, opened from a file with the network off. */
import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { launch, newPage, rangeOf } from '../support/browser.js';
import { fresh, makeRun } from '../support/helpers.js';
import { pageOf } from '../support/page.js';
import { mixedRun } from '../support/recipes.js';
import { CHROMIUM, corpus, describeWith } from '../support/shared.js';

const PATIENCE = { timeout: 60_000 };
let browser, page;
const complaints = [];

async function start() {
  browser = await launch(CHROMIUM);
  page = await newPage(browser, complaints, { viewport: { width: 1000, height: 700 } });
}

function withBrowser(needs, name, body) {
  describeWith(['chromium', ...needs], name, () => {
    beforeAll(() => browser ?? start());
    afterEach(() => expect(complaints.splice(0)).toEqual([]));
    body();
  });
}
afterAll(() => browser?.close());

async function open(run) {
  const path = fresh('page.html');
  writeFileSync(path, await pageOf(run));
  await page.goto(pathToFileURL(path).href);
  await page.waitForSelector('.u-over');
}

/** The first chart of a section, drawn and in view. */
async function chartIn(section) {
  const plot = page
    .locator('section', { has: page.getByRole('heading', { name: section }) })
    .locator('figure:visible .plot')
    .first();
  await plot.evaluate((element) => element.scrollIntoView({ block: 'center' }));
  await plot.locator('.u-over').waitFor();
  return plot;
}

/** Axes and labels are grey, so a coloured pixel is data. */
const colouredPixels = (plot) =>
  plot.locator('canvas').evaluate((canvas) => {
    const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    let count = 0;
    for (let at = 0; at < data.length; at += 4)
      if (data[at + 3] > 200 && Math.abs(data[at] - data[at + 2]) > 60) count++;
    return count;
  });

/** Drags over the second quarter of a chart, and then goes back. */
async function expectZoom(plot) {
  const over = plot.locator('.u-over');
  await over.dblclick();
  const [from, to] = await rangeOf(plot);
  const { x, y, width, height } = await over.boundingBox();
  await page.mouse.move(x + width / 4, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width / 2, y + 0.7 * height);
  await page.mouse.up();
  const shares = async () => (await rangeOf(plot)).map((end) => (end - from) / (to - from));
  await expect.poll(shares, PATIENCE).toEqual([expect.closeTo(0.25, 1.5), expect.closeTo(0.5, 1.5)]);
  await over.dblclick();
  await expect.poll(shares, PATIENCE).toEqual([0, 1]);
}

withBrowser([], 'the page of a generated run', () => {
  const NAME = '</script><img src=x>';
  beforeAll(() => {
    const recipe = mixedRun();
    recipe.header.SampleID = recipe.analog[0].name = recipe.analog[0].unit = recipe.functions[3].compounds[0] = NAME;
    return open(makeRun(recipe));
  });

  test('keeps a name as text, and finds a compound by it', async () => {
    await page.getByRole('searchbox').fill('IMG src');
    expect(await page.locator('section:has(input) figure:visible b').allTextContents()).toEqual([NAME]);
    await (await chartIn('Analog channels')).locator('.u-over').hover();
    await expect.poll(() => page.locator('#tip').textContent(), PATIENCE).toContain(NAME);
    expect(await page.locator('img').count()).toBe(0);
  });

  test('shows the value under the pointer', async () => {
    const over = (await chartIn('Compounds')).locator('.u-over');
    await over.hover();
    await expect.poll(() => page.locator('#tip').innerText(), PATIENCE).toBe('time: 0.320 min\nintensity: 200 counts');
  });

  test('zooms the spectrum', async () => expectZoom(await chartIn('Summed spectrum')));
});

withBrowser(['corpus'], 'the pages of real runs', () => {
  test.each([
    ['g2si-mobility', 'Ion mobility'],
    ['synapt-dda', 'Precursors'],
    ['sqd2-pda-cad', 'Diode array'],
    ['tqs-276-functions', 'Compounds'],
    ['tqabs-desi-sts', 'Ion images'],
  ])('%s draws and zooms its %s', async (name, section) => {
    await open(corpus(name));
    expect(await page.locator('.notice').count()).toBe(0);
    expect(await colouredPixels(await chartIn('Chromatograms'))).toBeGreaterThan(100);
    const plot = await chartIn(section);
    expect(await colouredPixels(plot)).toBeGreaterThan(100);
    await expectZoom(plot);
  });
});
