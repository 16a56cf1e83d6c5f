/** Chromium with the network off, and the page that opens and converts runs. */
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

export const PAGE = pathToFileURL(resolve(import.meta.dirname, '../../dist/waters2mzml.html')).href;

export async function launch(executablePath, args = []) {
  const { chromium } = await import('playwright-core');
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-background-networking', ...args] });
}

/** Whatever the page prints, throws or requests is added to `complaints`. */
export async function newPage(browser, complaints, options = {}) {
  const context = await browser.newContext({ offline: true, viewport: { width: 1280, height: 680 }, ...options });
  const page = await context.newPage();
  page.setDefaultTimeout(120_000);
  page.on('console', (message) => complaints.push(message.text()));
  page.on('pageerror', (error) => complaints.push(error.stack));
  page.on('request', (request) => {
    if (!request.isNavigationRequest() && !request.url().startsWith('blob:')) complaints.push(request.url());
  });
  return page;
}

/** Chooses a folder or a zip file. */
export const choose = (page, path) =>
  page.locator(path.endsWith('.zip') ? 'input[accept]' : 'input[webkitdirectory]').setInputFiles(path);

/** Waits until a run is shown and nothing is being worked on. */
export const settled = (page) =>
  page.locator('body:has(main section, main [role=alert]):not(:has(.busy))').waitFor({ state: 'attached' });

/** The x range that a `.plot` shows. */
export const rangeOf = async (plot) =>
  /from (\S+) to (\S+)$/
    .exec(await plot.getAttribute('aria-label'))
    .slice(1)
    .map(Number);
