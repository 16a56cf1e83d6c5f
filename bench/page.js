/**
 * Times the page in Chromium, beside the command on one thread: `npm run bench:page -- RUN`, after a build.
 * The conversion is timed up to the start of its download.
 */
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { createReadStream, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { PAGE, choose, launch, newPage, settled } from '../test/support/browser.js';

const CLICKS = 9;

const [run] = process.argv.slice(2);
if (!run) throw new Error('usage: npm run bench:page -- RUN');

async function seconds(action) {
  const start = performance.now();
  await action();
  return (performance.now() - start) / 1000;
}

const show = (what, time) => console.log(`${what.padEnd(34)}${time.toFixed(2).padStart(6)} s`);

async function sha1(path) {
  const hash = createHash('sha1');
  await pipeline(createReadStream(path), hash);
  return hash.digest('hex');
}

/** Runs in the page: resolves to the seconds from the next `event` to the frame that shows a new chart in `pane`. */
function timeChart(body, [event, pane]) {
  const { ownerDocument: document } = body;
  const { MutationObserver, requestAnimationFrame } = document.defaultView;
  const chart = () => document.querySelector(`[aria-label="${pane}"] canvas`);
  const before = chart();
  let start;
  document.addEventListener(event, () => (start = performance.now()), { capture: true, once: true });
  const time = new Promise((shown) => {
    const observer = new MutationObserver(() => {
      if (!chart() || chart() === before) return;
      observer.disconnect();
      requestAnimationFrame(() => shown((performance.now() - start) / 1000));
    });
    observer.observe(body, { childList: true, subtree: true });
  });
  return { time };
}

async function timed(page, event, pane, action) {
  const clock = await page.locator('body').evaluateHandle(timeChart, [event, pane]);
  await action();
  return clock.evaluate(({ time }) => time);
}

const folder = mkdtempSync(join(tmpdir(), 'waters2mzml-bench-'));
const browser = await launch(process.env.CHROMIUM ?? '/usr/bin/chromium');
try {
  const complaints = [];
  const page = await newPage(browser, complaints);
  page.setDefaultTimeout(0);
  await page.goto(PAGE);
  show('first chromatogram', await timed(page, 'change', 'Chromatogram', () => choose(page, run)));
  await settled(page);

  const plot = page.locator('[aria-label="Chromatogram"] .u-over');
  const { width } = await plot.boundingBox();
  const clicks = [];
  for (let click = 1; click <= CLICKS; click++) {
    const position = { x: (click * width) / (CLICKS + 1), y: 20 };
    clicks.push(await timed(page, 'click', 'Spectrum', () => plot.click({ position })));
  }
  clicks.sort((a, b) => a - b);
  show(`clicked spectrum, median of ${CLICKS}`, clicks[CLICKS >> 1]);
  show('clicked spectrum, slowest', clicks.at(-1));
  const mz = page.getByLabel('m/z', { exact: true });
  await mz.fill('500-501');
  show('typed chromatogram', await timed(page, 'submit', 'Extracted chromatogram', () => mz.press('Enter')));
  await settled(page);

  const download = page.waitForEvent('download');
  const converting = await seconds(() => Promise.all([download, page.click('#convert')]));
  show('conversion', converting);
  const ours = await sha1(await (await download).path());
  const output = join(folder, 'out.mzML');
  const command = [resolve(import.meta.dirname, '../bin/waters2mzml.js'), run, '-o', output, '--threads', '1', '-q'];
  const onOneThread = await seconds(() => execFileSync(process.execPath, command));
  show('the command, on one thread', onOneThread);
  console.log(`the page takes ${(converting / onOneThread).toFixed(1)} times as long`);
  if (ours !== (await sha1(output))) complaints.push("the output is not the command's");
  if (complaints.length > 0) throw new Error(complaints.join('\n'));
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
