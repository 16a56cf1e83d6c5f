/** Makes docs/page.png from a generated run: `node test/page/screenshot.js`, after a build. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { PAGE, choose, launch, newPage, settled } from '../support/browser.js';
import { frameScan, isotopes, noise, seeded } from '../support/peaks.js';
import { series } from '../support/recipes.js';
import { buildRun } from '../support/run-builder.js';

const bell = (distance, width) => Math.exp(-((distance / width) ** 2) / 2);

function mobilityRun() {
  const random = seeded(7);
  const ions = series(45, () => {
    const [mz, charge] = [200 + 900 * random(), 1 + Math.floor(2.5 * random())];
    return {
      mz,
      charge,
      height: 60 * 80 ** random(),
      apex: 0.5 + 9 * random(),
      bin: 12 + mz / 6.5 / charge ** 0.75 + 3 * random.normal(),
    };
  });
  const jitter = (height) => (height < 0.3 ? 0 : height + Math.sqrt(height) * random.normal());
  const scans = series(400, (at) => {
    const time = at / 40;
    const peaksByBin = {};
    for (const { mz, charge, height, apex, bin } of ions.filter((ion) => Math.abs(ion.apex - time) < 0.2)) {
      for (const near of series(13, (step) => Math.round(bin) - 6 + step))
        (peaksByBin[near] ??= []).push(
          ...isotopes(mz, charge, height * bell(time - apex, 0.05) * bell(near - bin, 1.8)),
        );
    }
    for (const peak of noise(random, 120, 8, 150))
      (peaksByBin[Math.round(12 + peak[0] / 6.5 + 6 * random.normal())] ??= []).push(peak);
    return { time, ...frameScan(peaksByBin, 200, { jitter }) };
  });
  return {
    header: { 'Sample Description': 'Generated data, not a measurement' },
    functions: [{ mobility: 'packed', wideIndex: true, statistics: { pusher: 14_000 }, scans }],
  };
}

const folder = mkdtempSync(join(tmpdir(), 'waters2mzml-page-'));
const browser = await launch(process.env.CHROMIUM ?? '/usr/bin/chromium');
try {
  const page = await newPage(browser, [], { viewport: { width: 1280, height: 1170 }, deviceScaleFactor: 0.75 });
  await page.goto(PAGE);
  await choose(page, buildRun(join(folder, 'example.raw'), mobilityRun()));
  await settled(page);
  await page.getByRole('button', { name: 'Convert' }).click();
  await page.getByText('1 of 1 converted').waitFor();
  for (const [label, text] of Object.entries({ Time: '5.4-8', 'm/z': '835.0994' })) {
    await page.getByLabel(label, { exact: true }).fill(text);
    await page.keyboard.press('Enter');
    await settled(page);
  }
  await page.mouse.move(0, 0);
  await page.screenshot({ path: resolve(import.meta.dirname, '../../docs/page.png') });
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
