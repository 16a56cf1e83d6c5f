/** `waters2mzml info run.raw` */
import { OptionError } from '../errors.js';
import { previewConversion } from '../info/preview.js';
import { runInfoOf } from '../info/run-info.js';
import { readStart, statusOf } from '../node/input/disk.js';
import type { Found } from '../node/input/search.js';
import { makeFolder } from '../node/output/folder.js';
import { refuseOutputInside } from '../node/output/output-guard.js';
import { commitTogether, fileOutput } from '../node/output/output.js';
import { isStreamOrDevice, realPath } from '../node/output/real-path.js';
import { openRawRun } from '../raw/raw-run.js';
import { gatherContent } from '../report/gather.js';
import { reportPage } from '../report/page-html.js';
import { infoLines } from '../report/terminal-text.js';
import { expandInputs } from './inputs.js';
import { newProgram } from './program.js';
import { type Target, checkTargets, targetsIn } from './targets.js';
import { eachInTurn, print, printJson, tell } from './terminal.js';

const HTML_START = /^\s*(<\?xml[^>]*>\s*)?<(!doctype\s+html|html)\b/i;
const HTML_START_BYTES = 256;

/** In `--html *.zip` the shell puts a file there that nobody meant to replace. */
function refuseToReplace(page: string): void {
  const status = statusOf(page);
  if (!status?.isFile() || status.size === 0 || isStreamOrDevice(page) || /\.html?$/i.test(realPath(page))) return;
  if (!HTML_START.test(readStart(page, HTML_START_BYTES).toString()))
    throw new OptionError(`${page} exists and is not HTML; --html takes the name of the page to write`);
}

function pagesOf(runs: Found[], html: string): Target[] {
  refuseOutputInside(runs[0]!.path, html, '--html');
  const isFolder = statusOf(html)?.isDirectory() ?? /[\\/]$/.test(html);
  const pages = isFolder
    ? targetsIn(html, runs, (run) => `${run}.html`)
    : runs.map(({ path, problem }) => ({ input: path, output: html, problem }));
  for (const { input, output } of pages) {
    refuseOutputInside(input, output, '--html');
    refuseToReplace(output);
  }
  if (!isFolder && runs.length > 1)
    throw new OptionError(`${runs.length} runs cannot share the page ${html}; give --html a directory, ending in /`);
  checkTargets(pages);
  return pages;
}

async function writePage({ output, directory }: Target, page: Uint8Array): Promise<void> {
  if (directory !== undefined) makeFolder(directory);
  const file = fileOutput(output, false);
  try {
    await file.write(page);
    commitTogether([file]);
  } finally {
    await file.discard();
  }
}

export async function infoCommand(args: string[]): Promise<number> {
  const program = newProgram(
    'waters2mzml info',
    'Describe runs, and what a conversion would do with them. Only --html reads spectra.',
  )
    .argument('<run...>', '.raw directories, archives of them, or folders to search')
    .option('--json', 'print JSON instead of a table; of several runs, one line for each')
    .option('--html <PATH>', 'also write a page with charts that works offline; for several runs, a directory/')
    .parse(args, { from: 'user' });
  const { json, html } = program.opts<{ json?: boolean; html?: string }>();
  const runs = await expandInputs(program.args, { given: true, file: '--html', directory: '--html' });
  const pages = html === undefined ? [] : pagesOf(runs, html);
  const items = runs.map(({ path, problem }, at) => ({ input: path, problem, page: pages[at], first: at === 0 }));
  return eachInTurn(items, async ({ input, page, first }) => {
    const run = await openRawRun(input, { withPoints: page !== undefined });
    try {
      if (page) refuseOutputInside(run.directory.path, page.output, '--html');
      const info = await runInfoOf(run);
      const preview = await previewConversion(run);
      const content = page && (await gatherContent(run));
      const changes = run.directory.changes();
      info.damage.push(...changes);
      if (page && content) await writePage(page, reportPage(info, preview, content));
      if (json) printJson({ ...info, conversion: preview.preview }, runs.length === 1 ? 2 : undefined);
      else print(...(first ? [] : ['']), ...infoLines(info, preview));
      for (const { file, reason } of changes.slice(0, 1)) tell(`warning: ${input}: ${file}: ${reason}`);
      if (page) tell(`wrote ${page.output}`);
    } finally {
      run.directory.close();
    }
  });
}
