/** Converts the targets on one pool of threads, and reports on each in the order given. */
import { type ConvertResult, describeResult, warningsOf } from '../convert/convert-result.js';
import { makeFolder } from '../node/output/folder.js';
import { type BatchRules, type RunTasks, convertRun, outputKey, runRunner } from '../node/run-task.js';
import { type Pool, withSharedPool } from '../node/threads/pool.js';
import { resolveConversion } from '../options/expand.js';
import type { ConvertOptions } from '../options/settings.js';
import { Executor, OrderedQueue } from '../threads/executor.js';
import { createProgress } from './progress.js';
import { type Scheduled, isLong, schedule } from './schedule.js';
import { STANDARD_OUTPUT, type Target, checkTargets } from './targets.js';
import { EXIT, errorText, printJson, tell } from './terminal.js';
import { type Skip, type SkipOptions, Skipping, type Verdict } from './update/skipping.js';

export interface BatchOptions extends SkipOptions {
  quiet?: boolean;
  json?: boolean;
  /** Files other than runs that the command reads, and so must not replace. */
  alsoRead?: string[];
}

/** As schemas/result.schema.json describes it. */
type Outcome =
  | ({ status: 'converted' } & ConvertResult)
  | { status: 'skipped'; reason: Skip['reason']; warnings?: string[] }
  | { status: 'failed'; error: string };

interface Report {
  outcome: Outcome;
  /** For a run that was skipped, the one line that says why. */
  summary?: string[];
}

type Judged = Target & Verdict;

function skipReport({ reason, message, warnings }: Skip): Report {
  return { outcome: { status: 'skipped', reason, warnings }, summary: [message] };
}

function report({ input, output }: Target, { outcome, summary = [] }: Report, quiet: boolean): void {
  if (outcome.status === 'failed') return tell(`error: ${outcome.error}`);
  if (outcome.status === 'skipped') {
    if (!quiet) tell(`${input}: ${summary.join()}`);
    return tell(...(outcome.warnings ?? []).map((line) => `warning: ${input}: ${line}`));
  }
  if (!quiet) tell(...describeResult(input, output === STANDARD_OUTPUT ? 'standard output' : output, outcome, summary));
  // Even under -q: these say that a number may not be what the user thinks.
  tell(...warningsOf(outcome).map((line) => `warning: ${input}: ${line}`));
}

/** Enough for the threads to go on while an earlier, longer run holds up the reports. */
const RUNS_AHEAD_PER_THREAD = 64;

async function convertTarget(
  target: Judged & Scheduled,
  rules: BatchRules,
  skipping: Skipping,
  executor: Executor<RunTasks>,
  onProgress: (done: number) => void,
): Promise<Report> {
  const { input, output, directory, problem, skip, outdated, onOneThread, cost } = target;
  if (skip) return skipReport(skip);
  if (problem) return { outcome: { status: 'failed', error: `${input}: ${problem}` } };
  try {
    if (directory !== undefined) makeFolder(directory);
    const length = isLong(cost) ? 'long' : 'medium';
    const converted = await (onOneThread
      ? executor.run('run', { input, output }, { length, report: onProgress, outputName: output })
      : convertRun(input, output === STANDARD_OUTPUT ? process.stdout : output, rules, onProgress));
    if (!converted) return skipReport(await skipping.skipAsExisting(target));
    const { result, summary } = converted;
    const warnings = [...result.warnings, ...skipping.obsoleteImageWarnings(target, result.files, rules.inputs)];
    const why = outdated ? [`converted again, since ${outdated}`] : [];
    return { outcome: { status: 'converted', ...result, warnings }, summary: [...why, ...summary] };
  } catch (error) {
    return { outcome: { status: 'failed', error: errorText(error, input) } };
  }
}

async function convertInOrder(
  { runs, threads }: ReturnType<typeof schedule<Judged>>,
  rules: BatchRules,
  skipping: Skipping,
  pool: Pool,
  quiet: boolean,
  deliver: (target: Target, ended: Report) => void,
): Promise<void> {
  // The workers start while the first run is being opened.
  const executor = new Executor(runRunner(rules), rules, pool.workersFor(threads - 1), '');
  if (runs.some(({ onOneThread }) => onOneThread)) pool.haltOnSignal();
  const progress = await createProgress(runs, quiet);
  const queue = new OrderedQueue(RUNS_AHEAD_PER_THREAD * threads);
  for (const [at, run] of runs.entries()) {
    if (!run.onOneThread) await queue.drain();
    progress.update(at, 0);
    const ending = convertTarget(run, rules, skipping, executor, (done) => progress.update(at, done));
    await queue.add(
      ending.finally(() => progress.update(at, 1)),
      (ended) => {
        progress.clear();
        deliver(run, ended);
      },
    );
    if (!run.onOneThread) await queue.drain();
  }
  await queue.drain();
}

/** Returns the exit code. */
export async function convertAll(
  targets: Target[],
  options: ConvertOptions,
  batchOptions: BatchOptions,
): Promise<number> {
  const { quiet = false, json, skipExisting = false, alsoRead } = batchOptions;
  for (const { output } of targets) resolveConversion(options, output === STANDARD_OUTPUT ? undefined : output);
  checkTargets(targets, alsoRead);

  const skipping = new Skipping(options, batchOptions);
  const judged: Judged[] = [];
  for (const target of targets) judged.push({ ...target, ...(await skipping.judge(target)) });
  const inputs = new Map(
    targets.filter(({ problem }) => !problem).map(({ input, output }) => [outputKey(output), input]),
  );
  const failures: string[] = [];
  let skipped = 0;
  const deliver = (target: Target, ended: Report): void => {
    const { input, output } = target;
    const { outcome } = ended;
    report(target, ended, quiet);
    if (json) printJson({ input, output, ...outcome });
    if (outcome.status === 'skipped') skipped++;
    if (outcome.status === 'failed')
      failures.push(outcome.error.startsWith(input) ? outcome.error : `${input}: ${outcome.error}`);
  };
  const scheduled = schedule(judged, ({ skip }) => skip !== undefined, options.threads);
  await withSharedPool((pool) =>
    convertInOrder(scheduled, { options, skipExisting, inputs }, skipping, pool, quiet, deliver),
  );
  if (targets.length > 1 && (!quiet || failures.length > 0)) {
    const converted = targets.length - skipped - failures.length;
    const unsettled = judged.filter(({ skip }) => skip?.reason === 'unsettled').length;
    const later = unsettled > 0 ? ` (${unsettled} left for later)` : '';
    tell(
      `${converted} converted, ${skipped} skipped${later}, ${failures.length} failed${failures.length > 0 ? ':' : ''}`,
      ...failures.map((line) => `  ${line}`),
    );
  }
  return failures.length > 0 ? EXIT.failure : EXIT.success;
}
