import { Command } from 'commander';
import { printable } from '../text.js';
import { VERSION } from '../version.js';

/** A command that throws instead of exiting, so that `main` picks the exit code. */
export function newProgram(name: string, description: string): Command {
  return new Command(name)
    .description(description)
    .version(VERSION, '--version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .exitOverride()
    .showHelpAfterError(`Run "${name} --help" for the options.`)
    .configureOutput({ outputError: (message, write) => write(message.split('\n').map(printable).join('\n')) });
}
