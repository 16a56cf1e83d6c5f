/** Runs that are dropped on the Windows executable's icon. Explorer passes their paths, and closes the window at the end. */
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { dirname, win32 } from 'node:path';
import { runName } from '../input/run-names.js';
import { archivePathOf } from '../node/input/file-kind.js';
import { convertAll } from './batch.js';
import { exitCodeOf, runCommand } from './commands.js';
import { type Input, expandInputs } from './inputs.js';
import { type Target, targetsIn } from './targets.js';
import { tell } from './terminal.js';

const TASKLIST_TIMEOUT_MS = 5000;

const windowsFolder = (): string => process.env.SystemRoot ?? 'C:\\Windows';

function isStartedByExplorer(): boolean {
  const { stdout } = spawnSync(
    win32.join(windowsFolder(), 'System32', 'tasklist.exe'),
    ['/fi', `PID eq ${process.ppid}`, '/fo', 'csv', '/nh'],
    { encoding: 'latin1', stdio: ['ignore', 'pipe', 'ignore'], timeout: TASKLIST_TIMEOUT_MS },
  );
  return /^"explorer\.exe"/im.test(stdout ?? '');
}

/** Windows starts a program there when nobody chose a folder. */
const isInWindowsFolder = (): boolean => !/^(\.\.|[a-z]:|\\)/i.test(win32.relative(windowsFolder(), process.cwd()));

/** The runs of a study archive go into folders like their own, under one that is named after the archive. */
function targetBeside(input: Input): Target[] {
  const packed = input.inStudyArchive ? archivePathOf(input.path) : undefined;
  const folders = packed?.inner ? [runName(packed.archive), ...packed.inner.split('/').slice(0, -1)] : [];
  return targetsIn(dirname(packed?.archive ?? input.path), [{ ...input, folders }], (run) => `${run}.mzML`);
}

/** A drop is easily made by accident, so it replaces nothing. */
export async function convertBeside(paths: string[]): Promise<number> {
  // With the tree, runs of one name in different folders are not taken for copies of each other.
  const inputs = await expandInputs(paths, { given: true, file: '-o', directory: '-o', keepsTree: true });
  return convertAll(inputs.flatMap(targetBeside), {}, { skipExisting: true });
}

async function keepWindowOpen(): Promise<void> {
  if (!process.stdin.isTTY) return;
  tell('', 'Press Enter to close this window.');
  await once(process.stdin, 'data');
  process.stdin.pause();
}

/** A drop gives only absolute paths. Where its sender is not known, they still must not be converted into C:\Windows. */
export function howStarted(args: string[]): 'explorer' | 'windows-folder' | 'command' {
  if (process.platform !== 'win32' || !args.every((arg) => /^([a-z]:\\|\\\\)[^"]*$/i.test(arg))) return 'command';
  if (isStartedByExplorer()) return 'explorer';
  return args.length > 0 && isInWindowsFolder() ? 'windows-folder' : 'command';
}

async function explain(): Promise<number> {
  const code = await runCommand(['--help']);
  tell('', 'To convert runs without typing, drop them on this program. Each gets an mzML beside it.');
  return code;
}

/** As `runCommand`, unless the arguments come from a drop or a double click. */
export async function runDroppedOrCommand(args: string[]): Promise<number> {
  const start = howStarted(args);
  if (start === 'command') return runCommand(args);
  const code = await (args.length > 0 ? convertBeside(args).catch(exitCodeOf) : explain());
  if (start === 'explorer') await keepWindowOpen();
  return code;
}
