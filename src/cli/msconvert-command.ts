/** `waters2mzml msconvert ...`: msconvert's syntax and defaults, translated to our options. */
import { readFileSync } from 'node:fs';
import { type Command, Option } from 'commander';
import { OptionError, reading } from '../errors.js';
import { NUMPRESS_BOUNDS } from '../codecs/numpress.js';
import { formatOfName } from '../formats/registry.js';
import type { ConvertOptions } from '../options/settings.js';
import type { Found } from '../input/search.js';
import { decodeText, parseDecimal } from '../input/text-file.js';
import { convertAll } from './batch.js';
import { expandInputs } from './inputs.js';
import { translateFilters } from './msconvert-filters.js';
import { newProgram, warnOfRepeats } from './program.js';
import { STANDARD_OUTPUT, type Target, singleTarget, targetsIn } from './targets.js';
import { tell } from './terminal.js';

/** These take a value only after `=`, so that a file name may follow them. */
const IMPLIED = new Map([
  ['-z', '--zlib=on'],
  ['--zlib', '--zlib=on'],
  ['--numpressLinear', `--numpressLinear=${NUMPRESS_BOUNDS.linear}`],
  ['--numpressSlof', `--numpressSlof=${NUMPRESS_BOUNDS.slof}`],
]);
const OTHER_FORMATS = /\.(mzxml|mz5|mgf|c?ms[12]|txt)$/i;

type Switch =
  | 'mzML'
  | 'mzMLb'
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
  | 'singleThreaded'
  | 'continueOnError';
type Valued = 'outdir' | 'outfile' | 'ext' | 'filelist' | 'zlib' | 'numpressLinear' | 'numpressSlof';
type Flags = Partial<Record<Switch, boolean> & Record<Valued, string>> & { filter?: string[] };

function defineProgram(): Command {
  const either = (flags: string, description: string, ...others: string[]): Option =>
    new Option(flags, description).conflicts(others);
  return newProgram(
    'waters2mzml msconvert',
    "Convert with msconvert's syntax and defaults: lock spray and UV kept, no correction, a spectrum for each drift bin.",
  )
    .argument('[input...]', '.raw directories or zip files of them')
    .option('-f, --filelist <FILE>', 'a file that names one input on each line')
    .option('-o, --outdir <DIR>', 'the output directory, or - for standard output (default: .)')
    .option('--outfile <NAME>', "the output's name")
    .option('-e, --ext <EXTENSION>', "the output's extension")
    .addOption(either('--mzML', 'write mzML (the default)', 'mzMLb'))
    .option('--mzMLb', 'write mzMLb')
    .addOption(either('--64', '64-bit m/z and intensity', '32'))
    .option('--32', '32-bit m/z and intensity')
    .addOption(either('--mz64', '64-bit m/z (the default)', 'mz32'))
    .option('--mz32', '32-bit m/z')
    .addOption(either('--inten64', '64-bit intensity', 'inten32'))
    .option('--inten32', '32-bit intensity (the default)')
    .addOption(
      new Option('-z, --zlib [=off]', 'zlib for the arrays (the default)').choices([
        'on',
        'off',
        'true',
        'false',
        'yes',
        'no',
        '1',
        '0',
      ]),
    )
    .option('-g, --gzip', 'gzip the whole file')
    .option('--noindex', 'write no index')
    .option('-n, --numpressAll', 'as --numpressLinear --numpressSlof')
    .option('--numpressLinear [=TOLERANCE]', 'numpress for m/z and time')
    .option('--numpressSlof [=TOLERANCE]', 'numpress for intensity, to within a share of it')
    .addOption(either('--numpressPic', 'numpress for intensity, to whole counts', 'numpressSlof', 'numpressAll'))
    .option('--combineIonMobilitySpectra', 'a spectrum for each frame')
    .option('--ddaProcessing', "merge a precursor's scans, and refine it from the survey scan")
    .option('--ignoreCalibrationScans', 'leave out the lock spray')
    .option('--srmAsSpectra', 'write MRM scans as spectra too')
    .option('--simAsSpectra', 'write SIR scans as spectra too')
    .option('--singleThreaded', 'use one thread')
    .option('--continueOnError', 'convert every whole scan of a damaged run')
    .option('--ignoreUnknownInstrumentError', 'accepted; an unknown instrument is never an error')
    .option('-v, --verbose', 'accepted; the summary is always printed')
    .option(
      '--filter <FILTER>',
      'peakPicking, lockmassRefiner, scanEvent, msLevel, scanTime, polarity, threshold, zeroSamples, titleMaker or metadataFixer',
      (filter: string, earlier: string[] = []) => [...earlier, filter],
    );
}

/** Our bounds are fixed, so they serve any tolerance that is no tighter. 0 asks for no bound. */
function usesNumpress(flag: string, tolerance: string | undefined, bound: number): boolean {
  const value = parseDecimal(tolerance) ?? -1;
  if (tolerance !== undefined && value !== 0 && value < bound)
    throw new OptionError(`${flag}=${tolerance} is not supported; the bound is ${bound}`);
  return tolerance !== undefined;
}

function optionsOf(flags: Flags): ConvertOptions {
  const named = formatOfName(flags.outfile ?? '');
  const slof = usesNumpress('--numpressSlof', flags.numpressSlof, NUMPRESS_BOUNDS.slof) || flags.numpressAll;
  return {
    format: flags.mzMLb || (!flags.mzML && named?.format === 'mzMLb') ? 'mzMLb' : 'mzML',
    gzip: flags.gzip ?? named?.gzip ?? false,
    index: !flags.noindex,
    compression: /^(off|false|no|0)$/.test(flags.zlib ?? '') ? 'none' : 'zlib',
    numpress: {
      linear: usesNumpress('--numpressLinear', flags.numpressLinear, NUMPRESS_BOUNDS.linear) || flags.numpressAll,
      intensity: flags.numpressPic ? 'pic' : slof ? 'slof' : undefined,
    },
    mzBits: flags.mz32 || (flags[32] && !flags.mz64) ? 32 : 64,
    intensityBits: flags.inten64 || (flags[64] && !flags.inten32) ? 64 : 32,
    mobility: flags.combineIonMobilitySpectra ? 'frames' : flags.ddaProcessing ? 'sum' : 'bins',
    lockMass: 'off',
    keepLockSpray: !flags.ignoreCalibrationScans,
    uv: true,
    dda: flags.ddaProcessing,
    srmAsSpectra: flags.srmAsSpectra ?? false,
    simAsSpectra: flags.simAsSpectra ?? false,
    filterChromatograms: false,
    salvage: flags.continueOnError,
    threads: flags.singleThreaded ? 1 : undefined,
  };
}

function targetsOf(inputs: Found[], { outdir = '.', outfile, ext }: Flags, { format, gzip }: ConvertOptions): Target[] {
  if (outdir === STANDARD_OUTPUT) return singleTarget(inputs, outdir);
  const extension = ext === undefined ? `.${format}` : ext.replace(/^\.?/, '.');
  const foreign = [outfile ?? '', extension].find((name) => OTHER_FORMATS.test(name));
  if (foreign) throw new OptionError(`${foreign}: only mzML and mzMLb can be written`);
  const stem = outfile?.replace(/\.mzmlb?(\.gz)?$/i, '');
  return targetsIn(outdir, inputs, (run) => `${stem ?? run}${extension}${gzip ? '.gz' : ''}`);
}

export async function msconvertCommand(args: string[]): Promise<number> {
  const program = warnOfRepeats(defineProgram(), ['--filelist']).parse(
    args.map((arg) => IMPLIED.get(arg) ?? arg.replace(/^-z=/, '--zlib=')),
    { from: 'user' },
  );
  const flags = program.opts<Flags>();
  const notes: string[] = [];
  const options = {
    ...optionsOf(flags),
    ...translateFilters(flags.filter ?? [], (note) => notes.push(`note: ${note}`)),
  };
  const { filelist } = flags;
  const listed = filelist === undefined ? [] : decodeText(reading(filelist, () => readFileSync(filelist))).split('\n');
  const given = (flags.outdir ?? flags.outfile) !== undefined;
  const inputs = await expandInputs(
    program.args,
    { given, file: '--outfile', directory: '--outdir' },
    listed.map((line) => line.trim()).filter(Boolean),
  );
  if (inputs.length === 0) throw new OptionError('no input was given');
  const targets = targetsOf(inputs, flags, options);
  tell(...notes);
  return convertAll(targets, options, { alsoRead: filelist === undefined ? [] : [filelist] });
}
