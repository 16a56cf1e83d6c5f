import { Command, type Option, type ParseOptionsResult } from 'commander';
import { OptionError } from '../errors.js';
import { printable } from '../text.js';
import { VERSION } from '../version.js';
import { tell } from './terminal.js';

/** Commander gives an option the next word, whatever it is, so `-o --centroid` would make a folder of that name. */
class Program extends Command {
  override createCommand(name?: string): Command {
    return new Program(name);
  }

  override parseOptions(args: string[]): ParseOptionsResult {
    for (let at = 0; at < args.length - 1 && args[at] !== '--'; at++) {
      const option = this.awaitingValue(args[at]!);
      if (!option) continue;
      const value = args[++at]!;
      if (!this.isFlag(value)) continue;
      const flag = value.replace(/=.*/s, '');
      throw new OptionError(
        `${args[at - 1]} needs a value, but ${flag} follows it; if that is the value, write ${option.long ?? option.short}=${flag}`,
      );
    }
    return super.parseOptions(args);
  }

  /** Not `-`, `-0.6` or `-ve`, which are values. */
  private isFlag(word: string): boolean {
    return word.startsWith('--') || word === '-h' || this.optionCalled(word.slice(0, 2)) !== undefined;
  }

  private optionCalled(flag: string): Option | undefined {
    return this.options.find(({ long, short }) => flag === long || flag === short);
  }

  /** Short flags may be joined, as in `-qo`. */
  private awaitingValue(word: string): Option | undefined {
    const option = this.optionCalled(word);
    if (option) return option.required ? option : undefined;
    const first = /^-[^-]./s.test(word) ? this.optionCalled(word.slice(0, 2)) : undefined;
    return first && !first.required && !first.optional ? this.awaitingValue(`-${word.slice(2)}`) : undefined;
  }
}

/** A command that throws instead of exiting, so that `main` picks the exit code. */
export function newProgram(name: string, description: string): Command {
  return new Program(name)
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
