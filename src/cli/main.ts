/** Picks the command, and turns its end into an exit code. */
import { existsSync } from 'node:fs';
import { CommanderError } from 'commander';
import { OptionError } from '../errors.js';
import { isKind } from '../extract/kinds.js';
import { convertCommand } from './convert-command.js';
import { cleanUpOnSignals } from './termination.js';
import { EXIT, errorText, tell } from './terminal.js';

async function run(args: string[]): Promise<number> {
  const [command, ...rest] = args;
  if (command === 'info') return (await import('./info-command.js')).infoCommand(rest);
  if (command === 'verify') return (await import('./verify-command.js')).verifyCommand(rest);
  // A folder of that name is an input, unless a kind of table follows.
  if (command === 'extract' && (isKind(rest[0]) || !existsSync(command)))
    return (await import('./extract-command.js')).extractCommand(rest);
  if (command === 'msconvert') return (await import('./msconvert-command.js')).msconvertCommand(rest);
  return convertCommand(args);
}

cleanUpOnSignals();
// A reader that stops early, such as `head`, is no reason for a stack trace.
process.stdout.on('error', () => (process.exitCode = EXIT.failure));
process.stderr.on('error', () => undefined);

function failed(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.success : EXIT.usage;
  tell(`error: ${errorText(error)}`);
  return error instanceof OptionError ? EXIT.usage : EXIT.failure;
}

void run(process.argv.slice(2))
  .catch(failed)
  .then((code) => (process.exitCode ||= code));
