/** msconvert's arguments, from the command line and from its configuration file. */
import { existsSync, readFileSync } from 'node:fs';
import { type Command, Option } from 'commander';
import { NUMPRESS_BOUNDS } from '../../codecs/numpress.js';
import { OptionError, reading } from '../../errors.js';
import { decodeText } from '../../input/text-file.js';
import { CONVERT_OPTIONS, type ConvertOptions } from '../../options/settings.js';
import { listed } from '../../text.js';
import { addFlags } from '../flags.js';
import { newProgram, warnOfRepeats } from '../program.js';
import { tell } from '../terminal.js';
import { FILTER_NAMES } from './filters.js';

const YES = ['on', 'true', 'yes', '1'];
const TRUTHS = [...YES, 'off', 'false', 'no', '0'];
export const isYes = (value: string | undefined): boolean => YES.includes(value ?? '');

/** These take a value only after `=`, so that a file name may follow them. */
const IMPLIED = new Map([
  ['-z', '--zlib=on'],
  ['--zlib', '--zlib=on'],
  ['--singleThreaded', '--singleThreaded=1'],
  ['--numpressLinear', `--numpressLinear=${NUMPRESS_BOUNDS.linear}`],
  ['--numpressSlof', `--numpressSlof=${NUMPRESS_BOUNDS.slof}`],
]);

/** Flags of our own command, for what msconvert has no word for. */
const OWN_OPTIONS = {
  for: CONVERT_OPTIONS.for,
  scanNumbers: CONVERT_OPTIONS.scanNumbers,
  isolationWidth: CONVERT_OPTIONS.isolationWidth,
};

type Switch =
  | 'mzML'
  | 'mzMLb'
  | 'mgf'
  | '32'
  | '64'
  | 'mz32'
  | 'mz64'
  | 'inten32'
  | 'inten64'
  | 'gzip'
  | 'noindex'
  | 'numpressAll'
  | 'numpressPic'
  | 'combineIonMobilitySpectra'
  | 'ddaProcessing'
  | 'ignoreCalibrationScans'
  | 'srmAsSpectra'
  | 'simAsSpectra'
  | 'stripLocationFromSourceFiles'
  | 'stripVersionFromSoftware'
  | 'continueOnError';
type Valued =
  | 'outdir'
  | 'outfile'
  | 'ext'
  | 'filelist'
  | 'config'
  | 'runIndexSet'
  | 'singleThreaded'
  | 'zlib'
  | 'numpressLinear'
  | 'numpressSlof';
export type Flags = Partial<Record<Switch, boolean> & Record<Valued, string>> & { filter?: string[] };

function defineProgram(): Command {
  const either = (flags: string, description: string, ...others: string[]): Option =>
    new Option(flags, description).conflicts(others);
  return newProgram(
    'waters2mzml msconvert',
    "Convert with msconvert's syntax and defaults: lock spray and UV kept, no correction, a spectrum for each drift bin.",
  )
    .argument('[input...]', '.raw directories, archives of them, or masks such as *.raw')
    .option('-f, --filelist <FILE>', 'a file that names one input on each line')
    .option('-o, --outdir <DIR>', 'the output directory, or - for standard output (default: .)')
    .option('-c, --config <FILE>', 'a file of name=value lines; the command line wins')
    .option('--outfile <NAME>', "the output's name")
    .option('-e, --ext <EXTENSION>', "the output's extension")
    .addOption(either('--mzML', 'write mzML (the default)', 'mzMLb', 'mgf'))
    .addOption(either('--mzMLb', 'write mzMLb', 'mgf'))
    .option('--mgf', 'write centroided MS/MS spectra as MGF')
    .addOption(either('--64', '64-bit m/z and intensity', '32'))
    .option('--32', '32-bit m/z and intensity')
    .addOption(either('--mz64', '64-bit m/z (the default)', 'mz32'))
    .option('--mz32', '32-bit m/z')
    .addOption(either('--inten64', '64-bit intensity', 'inten32'))
    .option('--inten32', '32-bit intensity (the default)')
    .addOption(new Option('-z, --zlib [=off]', 'zlib for the arrays (the default)').choices(TRUTHS))
    .option('-g, --gzip', 'gzip the whole file')
    .option('--noindex', 'write no index')
    .option('-n, --numpressAll', 'as --numpressLinear --numpressSlof')
    .option('--numpressLinear [=TOLERANCE]', 'numpress for m/z and time')
    .option('--numpressSlof [=TOLERANCE]', 'numpress for intensity, to within a share of it')
    .addOption(either('--numpressPic', 'numpress for intensity, to whole counts', 'numpressSlof', 'numpressAll'))
    .option('--combineIonMobilitySpectra', 'a spectrum for each frame')
    .option(
      '--ddaProcessing',
      "merge a precursor's scans, refine it from the survey scan, and leave out the lock spray",
    )
    .option('--ignoreCalibrationScans', 'leave out the lock spray')
    .option('--srmAsSpectra', 'write MRM scans as spectra too')
    .option('--simAsSpectra', 'write SIR scans as spectra too')
    .option('--stripLocationFromSourceFiles', "leave the run's name out of the source files' locations")
    .option('--stripVersionFromSoftware', 'leave out the versions of the software')
    .addOption(new Option('--singleThreaded [=1]', 'use one thread').choices(TRUTHS))
    .option('--runIndexSet <SET>', 'accepted if it holds 0, since an input is one run')
    .option('--acceptZeroLengthSpectra', 'accepted; empty spectra are always written')
    .option('--continueOnError', 'convert every whole scan of a damaged run')
    .option('--ignoreUnknownInstrumentError', 'accepted; an unknown instrument is never an error')
    .option('-v, --verbose', 'accepted; the summary is always printed')
    .option('--filter <FILTER>', listed(FILTER_NAMES, 'or'), (filter: string, earlier: string[] = []) => [
      ...earlier,
      filter,
    ]);
}

/** `-zg` is `-z -g`, where commander would take the `g` for the value of `-z`. */
function spelledOut(arg: string): string[] {
  const [, switches, rest] = /^-([gnv]*z[gnvz]*)([cefo].*)?$/s.exec(arg) ?? [];
  const args = switches ? [...switches, ...(rest ? [rest] : [])].map((each) => `-${each}`) : [arg];
  const truthInLowerCase = (_: string, flag: string, value: string): string =>
    `${flag === '-z' ? '--zlib' : flag}=${value.toLowerCase()}`;
  return args.map((each) => IMPLIED.get(each) ?? each.replace(/^(-z|--zlib|--singleThreaded)=(.*)/s, truthInLowerCase));
}

const linesOf = (file: string): string[] =>
  decodeText(reading(file, () => readFileSync(file)))
    .split('\n')
    .map((line) => line.trim());

/** Windows' "Copy as path" and `ls` put quotes around a path. */
export const listedPaths = (file: string): string[] =>
  linesOf(file)
    .map((line) => (existsSync(line) ? line : line.replace(/^(["'])(.*)\1$/s, '$2')))
    .filter(Boolean);

/** The lines of a configuration file as arguments, less the options that `program` has already been given. */
function configured(file: string, program: Command): string[] {
  return linesOf(file).flatMap((whole, at) => {
    const line = whole.replace(/\s*#.*/, '');
    if (line === '') return [];
    const wrong = (problem: string): OptionError => new OptionError(`${file}, line ${at + 1}: ${problem}`);
    const [, name, text] = /^(\S+?)\s*=\s*(.*)$/.exec(line) ?? [];
    if (text === undefined) throw wrong('it is not like name=value');
    const option = program.options.find(({ long }) => long === `--${name}`);
    if (!option || name === 'config' || name === 'version') throw wrong(`${name} is not supported`);
    const value = text.replace(/^"(.*)"$/, '$1');
    if (program.getOptionValueSource(option.attributeName()) === 'cli') {
      if (name === 'filter')
        tell(`warning: ${file}: "${value}" is not used, since --filter replaces the file's filters`);
      return [];
    }
    if (option.required || (option.optional && !option.argChoices)) return `--${name}=${value}`;
    const truth = value.toLowerCase() || 'on';
    if (!TRUTHS.includes(truth)) throw wrong(`${name} must be true or false`);
    return option.optional ? `--${name}=${truth}` : isYes(truth) ? `--${name}` : [];
  });
}

export interface Arguments {
  inputs: string[];
  flags: Flags;
  own: ConvertOptions;
}

export function parseArguments(given: string[]): Arguments {
  const args = given.flatMap(spelledOut);
  let program = warnOfRepeats(defineProgram(), ['--filelist', '--config']);
  let own = addFlags(program, OWN_OPTIONS);
  const { config } = program.parse(args, { from: 'user' }).opts<Flags>();
  if (config !== undefined) {
    const more = configured(config, program);
    program = defineProgram();
    own = addFlags(program, OWN_OPTIONS);
    program.parse([...more, ...args], { from: 'user' });
  }
  return { inputs: program.args, flags: program.opts<Flags>(), own: own() };
}
