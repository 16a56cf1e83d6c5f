/** `waters2mzml run.raw -o out.mzML` */
import { type Command, InvalidArgumentError, Option } from 'commander';
import { OptionError } from '../errors.js';
import type { Polarity } from '../model/spectrum.js';
import { type ConvertOptions, expectationOf, parseTolerance } from '../options/settings.js';
import { parseDecimal } from '../input/text-file.js';
import { type BatchOptions, convertAll } from './batch.js';
import { expandInputs } from './inputs.js';
import { newProgram, warnOfRepeats } from './program.js';
import { STANDARD_OUTPUT, chooseTargets } from './targets.js';

const MORE_HELP = `
Other commands, each with its own --help:
  info <run> [--json] [--html FILE]   describe a run without converting it
  verify <file> [run]                 check a converted file
  msconvert <arguments>               convert with msconvert's syntax and defaults

Examples:
  waters2mzml run.raw -o out.mzML
  waters2mzml run.raw.zip -o out.mzMLb --centroid --dda
  waters2mzml run.raw --lockmass 556.2766,554.2620 --ms-level 1 --time 0.5-12
  waters2mzml project.PRO/Data -o converted/ --skip-existing

Exit status: 0 if all was converted, 1 if an input failed, 2 for wrong usage.`;

export const POLARITIES = new Map<string, Polarity>([
  ...['positive', 'pos', '+'].map((word) => [word, 'positive'] as const),
  ...['negative', 'neg', '-'].map((word) => [word, 'negative'] as const),
]);

const SELECTING_FLAGS = ['--functions', '--ms-level', '--time', '--polarity', '--min-intensity', '--centroid'];

type Flags = Omit<ConvertOptions, 'format'> &
  BatchOptions & {
    output?: string;
    format?: 'mzML' | 'mzML.gz' | 'mzMLb';
    lockmass?: ConvertOptions['lockMass'];
    lockmassTolerance?: number | string;
    keepLockspray?: boolean;
    msLevel?: string;
    setLevel?: Record<number, number>;
  };

const decimal = (text: string | undefined): number => parseDecimal(text) ?? NaN;

/** Parses an argument, and holds it to the library's check for the option that it becomes. */
function parsedAs<T>(
  name: keyof ConvertOptions,
  parse: (text: string, previous?: T) => T,
  form?: string,
): (text: string, previous?: T) => T {
  return (text, previous) => {
    const value = parse(text, previous);
    const expected = expectationOf(name, value);
    if (expected) throw new InvalidArgumentError(`It must be ${form ?? expected}.`);
    return value;
  };
}

function parseLockMass(text: string): unknown {
  if (text === 'auto' || text === 'off') return text;
  const [positive, negative = positive, ...extra] = text.split(',').map(decimal);
  return extra.length === 0 && { positive, negative };
}

function parseWidth(text: string): number | string {
  const tolerance = parseTolerance(text);
  if (tolerance === undefined) throw new InvalidArgumentError('It must be positive, and like 50ppm or 0.1Da.');
  return tolerance;
}

function parseTime(text: string): unknown {
  const [from, to, ...extra] = text.split('-');
  return (
    to !== undefined &&
    extra.length === 0 &&
    text !== '-' && { from: from ? decimal(from) : undefined, to: to ? decimal(to) : undefined }
  );
}

function parseLevels(text: string, previous?: object): object {
  const pairs = text.split(',').map((pair) => /^(.*?)(?:=(.*))?$/s.exec(pair)!);
  return { ...previous, ...Object.fromEntries(pairs.map(([, fn, level]) => [fn!, decimal(level)])) };
}

function defineProgram(): Command {
  const choice = (flags: string, description: string, choices: string[]): Option =>
    new Option(flags, description).choices(choices);
  return newProgram('waters2mzml', 'Convert Waters MassLynx .raw directories to mzML or mzMLb.')
    .argument('<input...>', '.raw directories, zip files of them, or folders to search')
    .optionsGroup('Output:')
    .option('-o, --output <PATH>', 'a file, a directory, or - for standard output (default: ./<run>.mzML)')
    .addOption(choice('--format <FORMAT>', "where the output's name does not say", ['mzML', 'mzML.gz', 'mzMLb']))
    .addOption(choice('--compression <KIND>', 'of the arrays; zlib by default', ['zlib', 'none', 'numpress']))
    .option('--level <N>', 'use zlib at level 0-9 instead of the faster built-in encoder', parsedAs('level', decimal))
    .option('--mz-bits <BITS>', '32 or 64 (default: 64)', parsedAs('mzBits', decimal))
    .option('--intensity-bits <BITS>', '32 or 64 (default: 32)', parsedAs('intensityBits', decimal))
    .addOption(
      choice('--scan-numbers <KIND>', 'unique gives one running number; native by default', ['native', 'unique']),
    )
    .optionsGroup('Content:')
    .addOption(
      choice('--mobility <MODE>', 'a spectrum for each frame (the default), for each bin, or summed', [
        'frames',
        'bins',
        'sum',
      ]),
    )
    .option('--keep-lockspray', 'keep the lock-spray scans')
    .option('--uv', 'keep diode-array spectra')
    .option('--processed', 'add spectra saved from processing in MassLynx')
    .option('--srm-as-spectra', 'write MRM and SIR scans as spectra too')
    .optionsGroup('Processing:')
    .option(
      '--lockmass <MZ>',
      'auto (the default), off, or MZ[,NEGATIVE_MZ]',
      parsedAs('lockMass', parseLockMass, 'auto, off or MZ[,NEGATIVE_MZ]'),
    )
    .option(
      '--lockmass-tolerance <WIDTH>',
      'how far from a given MZ to look, with its unit: 50ppm or 0.1Da (default: 200ppm)',
      parseWidth,
    )
    .option(
      '--centroid [LEVELS]',
      'pick peaks in profile data, at all MS levels or those given',
      parsedAs('centroid', String),
    )
    .option('--dda', "merge a precursor's scans, and take its m/z and charge from the survey scan")
    .option(
      '--isolation-width <DA>',
      'the isolation width, which runs do not record',
      parsedAs('isolationWidth', decimal),
    )
    .option(
      '--set-level <FUNCTION=LEVEL>',
      "override a function's MS level; may be repeated",
      parsedAs('setLevels', parseLevels, 'like 2=1'),
    )
    .addOption(
      choice('--zeros <MODE>', 'zero-intensity points in profile data; stored by default', [
        'stored',
        'none',
        'flanked',
        'trimmed',
      ]),
    )
    .optionsGroup('Filters (a SET is like 1,3-5,7-):')
    .option('--functions <SET>', 'only these functions', parsedAs('functions', String))
    .option('--ms-level <SET>', 'only these MS levels', parsedAs('msLevels', String))
    .option(
      '--time <FROM-TO>',
      'only these minutes; either end may be left off',
      parsedAs('time', parseTime, 'rising minutes, like 0.5-12'),
    )
    .option(
      '--polarity <SIGN>',
      'only positive or negative scans',
      parsedAs('polarity', (text) => POLARITIES.get(text)),
    )
    .option('--min-intensity <N>', 'drop points below this intensity', parsedAs('minIntensity', decimal))
    .optionsGroup('Running:')
    .option('--threads <N>', 'how many threads to use (default: the cores available)', parsedAs('threads', decimal))
    .option('--salvage', 'convert every whole scan of a damaged run')
    .option('--skip-existing', 'skip runs whose output exists')
    .option('--json', 'print one line of JSON for each run')
    .option('-q, --quiet', 'print only warnings and errors')
    .addHelpText('after', MORE_HELP);
}

export async function convertCommand(args: string[]): Promise<number> {
  // Otherwise `--centroid run.raw` would take the run for its levels.
  const isBare = (at: number): boolean => args[at] === '--centroid' && !/^\d[\d,-]*$/.test(args[at + 1] ?? '');
  const program = warnOfRepeats(defineProgram(), SELECTING_FLAGS).parse(
    args.map((arg, at) => (isBare(at) ? '--centroid=1-' : arg)),
    { from: 'user' },
  );
  const {
    output,
    format,
    lockmass,
    lockmassTolerance,
    keepLockspray,
    msLevel,
    setLevel,
    quiet,
    json,
    skipExisting,
    ...same
  } = program.opts<Flags>();
  if (json && output === STANDARD_OUTPUT) throw new OptionError('--json and -o - cannot share standard output');
  if (lockmassTolerance !== undefined && typeof lockmass !== 'object')
    throw new OptionError('--lockmass-tolerance needs --lockmass MZ');
  const options: ConvertOptions = {
    ...same,
    format: format === 'mzML.gz' ? 'mzML' : format,
    gzip: format === 'mzML.gz' || undefined,
    lockMass: typeof lockmass === 'object' ? { ...lockmass, tolerance: lockmassTolerance } : lockmass,
    keepLockSpray: keepLockspray,
    msLevels: msLevel,
    setLevels: setLevel,
  };
  const inputs = await expandInputs(program.args, { given: output !== undefined, file: '-o', directory: '-o' });
  return convertAll(chooseTargets(inputs, output ?? '.', format), options, { quiet, json, skipExisting });
}
