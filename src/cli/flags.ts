/** Gives a command the flags of a table of options, and reads the options back from it. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Check, Flag, Group, OptionTable, ValuesOf } from '../options/option.js';
import { warnOfRepeats } from './program.js';

export const HEADINGS: Record<Group, string> = {
  Output: 'Output:',
  Content: 'Content:',
  Processing: 'Processing:',
  Filters: 'Filters (a SET is like 1,3-5,7-):',
  Running: 'Running:',
};

function optionOf({ usage, help, group }: Flag, { test, expected, form, parse, choices }: Check<unknown>): Option {
  const option = new Option(usage, help).helpGroup(HEADINGS[group]);
  if (!option.required && !option.optional) return option;
  // Only for the help, since commander's own check minds letter case.
  option.argChoices = choices?.map(String);
  return option.argParser((text, previous) => {
    const value = parse ? parse(text, previous) : text;
    if (!test(value)) throw new InvalidArgumentError(`It must be ${form ?? expected}.`);
    return value;
  });
}

/** Returns a function that gives, after parsing, the options whose flags were used. */
export function addFlags<Table extends OptionTable>(program: Command, table: Table): () => ValuesOf<Table> {
  const added: [name: string, option: Option][] = [];
  for (const group of Object.keys(HEADINGS)) {
    for (const [name, { flag, check }] of Object.entries(table)) {
      if (flag?.group !== group) continue;
      const option = optionOf(flag, check);
      program.addOption(option);
      if (flag.negatable) program.addOption(new Option(option.long!.replace('--', '--no-')).hideHelp());
      added.push([name, option]);
      if (option.optional || (group === 'Filters' && !check.accumulates)) warnOfRepeats(program, [option.long!]);
    }
  }
  return () => {
    const used = added.filter(([, option]) => program.getOptionValueSource(option.attributeName()) === 'cli');
    const values = used.map(([name, option]): unknown[] => [name, program.getOptionValue(option.attributeName())]);
    return Object.fromEntries(values) as ValuesOf<Table>;
  };
}

/** Otherwise `--centroid run.raw` would take the run for its levels. */
export function withBareCentroid(args: string[]): string[] {
  const isBare = (at: number): boolean => args[at] === '--centroid' && !/^\d[\d,-]*$/.test(args[at + 1] ?? '');
  return args.map((arg, at) => (isBare(at) ? '--centroid=1-' : arg));
}
