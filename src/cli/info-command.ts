/** `waters2mzml info run.raw` */
import { OptionError } from '../errors.js';
import type { RunInfo } from '../model/run-info.js';
import { realPath, refuseOutputInside } from '../output/output-guard.js';
import { fileOutput } from '../output/output.js';
import { type Preview, previewConversion } from '../plan/preview.js';
import { describeRun } from '../raw/describe.js';
import { readStart, statusOf } from '../input/disk.js';
import { closeRawRun, openRawRun } from '../raw/raw-run.js';
import { FUNCTION_COLUMNS, functionRow, previewLines, runFacts } from '../report/facts.js';
import { gatherFigures } from '../report/figures.js';
import { reportPage } from '../report/page.js';
import { newProgram } from './program.js';
import { EXIT, print, printJson, tell } from './terminal.js';

const HTML_START = /^\s*(<\?xml[^>]*>\s*)?<(!doctype\s+html|html)\b/i;
const HTML_START_BYTES = 256;

function table(rows: string[][]): string[] {
  const widths = rows[0]?.map((_, column) => Math.max(...rows.map((row) => row[column]!.length))) ?? [];
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]!))
      .join('  ')
      .trimEnd(),
  );
}

function infoLines(info: RunInfo, preview: { preview: Preview; summary: string[] }): string[] {
  return [
    ...table([['Run', info.name], ...runFacts(info)]),
    '',
    ...table([FUNCTION_COLUMNS, ...info.functions.map(functionRow)]),
    '',
    'A default conversion would:',
    ...previewLines(preview, info).map((line) => `  ${line}`),
  ];
}

/** In `--html *.zip` the shell puts a file there that nobody meant to replace. */
function refuseToReplace(page: string): void {
  const status = statusOf(page);
  if (!status?.isFile() || status.size === 0 || /\.html?$/i.test(realPath(page))) return;
  if (!HTML_START.test(readStart(page, HTML_START_BYTES).toString()))
    throw new OptionError(`${page} exists and is not HTML; --html takes the name of the page to write`);
}

export async function infoCommand(args: string[]): Promise<number> {
  const program = newProgram(
    'waters2mzml info',
    'Describe a run, and what a conversion would do with it. Only --html reads spectra.',
  )
    .argument('<run>', 'a .raw directory or a zip file of one')
    .option('--json', 'print JSON instead of a table')
    .option('--html <FILE>', 'also write a self-contained page with chromatograms, lock-mass error and mobility')
    .parse(args, { from: 'user' });
  const { json, html } = program.opts<{ json?: boolean; html?: string }>();
  const input = program.args[0]!;
  if (html !== undefined) {
    refuseOutputInside(input, html, '--html');
    refuseToReplace(html);
  }
  const run = await openRawRun(input, { withPoints: html !== undefined });
  try {
    if (html !== undefined) refuseOutputInside(run.directory.path, html, '--html');
    const info = describeRun(run);
    const preview = await previewConversion(run);
    if (html !== undefined) {
      const page = Buffer.from(reportPage(info, preview, await gatherFigures(run)));
      const output = fileOutput(html, false);
      try {
        await output.write(page);
        output.commit();
      } finally {
        output.discard();
      }
    }
    if (json) printJson({ ...info, conversion: preview.preview }, 2);
    else print(...infoLines(info, preview));
    if (html !== undefined) tell(`wrote ${html}`);
    return EXIT.success;
  } finally {
    closeRawRun(run);
  }
}
