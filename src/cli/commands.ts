/** Picks the command, and turns its end into an exit code. */
import { existsSync } from 'node:fs';
import { CommanderError } from 'commander';
import { OptionError } from '../errors.js';
import { isKind } from '../extract/extract-options.js';
import { convertCommand } from './convert-command.js';
import { EXIT, errorText, tell } from './terminal.js';
import { readWindowsArguments } from './windows-arguments.js';

async function run(args: string[]): Promise<number> {
  const [command, ...rest] = args;
  if (command === 'info') return (await import('./info-command.js')).infoCommand(rest);
  if (command === 'verify') return (await import('./verify-command.js')).verifyCommand(rest);
  // A folder of that name is an input, unless a kind of table follows.
  if (command === 'extract' && (isKind(rest[0]) || !existsSync(command)))
    return (await import('./extract-command.js')).extractCommand(rest);
  if (command === 'msconvert') return (await import('./msconvert/command.js')).msconvertCommand(rest);
  // A folder called `help` is an input too.
  if (command === 'help' && !existsSync(command)) return run([...rest.slice(0, 2), '--help']);
  return convertCommand(args);
}

/** Prints the error, unless commander has. */
export function exitCodeOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.success : EXIT.usage;
  tell(`error: ${errorText(error)}`);
  return error instanceof OptionError ? EXIT.usage : EXIT.failure;
}

export async function runCommand(args: string[]): Promise<number> {
  try {
    return await run(readWindowsArguments(args));
  } catch (error) {
    return exitCodeOf(error);
  }
}
