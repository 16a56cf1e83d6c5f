import { Command } from 'commander';
import { printable } from '../text.js';
import { VERSION } from '../version.js';
import { tell } from './terminal.js';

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

/** The last value of an option counts, but whoever repeats one of these may expect the values to add up. */
export function warnOfRepeats(program: Command, flags: string[]): Command {
  for (const flag of flags) {
    let earlier: string | undefined;
    program.on(`option:${flag.slice(2)}`, (value: string) => {
      if (earlier !== undefined) tell(`warning: ${flag} is given more than once: ${value} replaces ${earlier}`);
      earlier = value;
    });
  }
  return program;
}
