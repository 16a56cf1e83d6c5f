/** `waters2mzml msconvert ...`: msconvert's syntax and defaults, translated to our options. */
import { win32 } from 'node:path';
import { NUMPRESS_BOUNDS } from '../../codecs/numpress.js';
import { OptionError } from '../../errors.js';
import { formatOfName } from '../../formats/registry.js';
import { parseDecimal } from '../../input/text-file.js';
import type { Found } from '../../node/input/search.js';
import { expandOptions } from '../../options/expand.js';
import { inSet } from '../../options/option.js';
import type { ConvertOptions } from '../../options/settings.js';
import { convertAll } from '../batch.js';
import { expandInputs } from '../inputs.js';
import { STANDARD_OUTPUT, type Target, singleTarget, targetsIn } from '../targets.js';
import { tell } from '../terminal.js';
import { type Arguments, type Flags, isYes, listedPaths, parseArguments } from './arguments.js';
import { numberSet, translateFilters } from './filters.js';

type Note = (message: string) => void;

/** How msconvert writes things down. */
const CONVENTIONS: ConvertOptions = {
  filterChromatograms: false,
  ticFunctions: true,
  utcStartTime: true,
  frameDriftTime: true,
  simPolarityPrefix: false,
};
/** What it writes unless told otherwise. `--for` starts from our own defaults instead, as its table does. */
const DEFAULTS: ConvertOptions = { mobility: 'bins', lockMass: 'off', keepLockSpray: true, uv: true };
const MGF_DEFAULTS: ConvertOptions = { dda: false, monoisotopic: false, title: '<Id>' };

/** What `--outfile` loses before it takes the format's ending. */
const FORMAT_ENDING = /\.(mzmlb?|mzxml|xml|mz5|mgf|c?ms[12])(\.gz)?$/i;
const OTHER_FORMATS = /\.(mzxml|mz5|c?ms[12]|txt)(\.gz)?$/i;

/** Our bounds are fixed, so they serve any tolerance that is no tighter. 0 asks for no bound. */
function usesNumpress(flag: string, tolerance: string | undefined, bound: number): boolean {
  const value = parseDecimal(tolerance) ?? -1;
  if (tolerance !== undefined && value !== 0 && value < bound)
    throw new OptionError(`${flag}=${tolerance} is not supported; the bound is ${bound}`);
  return tolerance !== undefined;
}

function encodingOf(flags: Flags): ConvertOptions {
  const slof = usesNumpress('--numpressSlof', flags.numpressSlof, NUMPRESS_BOUNDS.slof) || flags.numpressAll;
  return {
    index: !flags.noindex,
    compression: flags.zlib === undefined ? undefined : isYes(flags.zlib) ? 'zlib' : 'none',
    numpress: {
      linear: usesNumpress('--numpressLinear', flags.numpressLinear, NUMPRESS_BOUNDS.linear) || flags.numpressAll,
      intensity: flags.numpressPic ? 'pic' : slof ? 'slof' : undefined,
    },
    mzBits: flags.mz32 || (flags[32] && !flags.mz64) ? 32 : undefined,
    intensityBits: flags.inten64 || (flags[64] && !flags.inten32) ? 64 : undefined,
  };
}

/** Only what was asked for. */
function optionsOfFlags(flags: Flags): ConvertOptions {
  const named = formatOfName(flags.outfile ?? '');
  const asMzmlb = flags.mzMLb ?? (!flags.mzML && named?.format === 'mzMLb');
  const options: ConvertOptions = {
    format: flags.mgf ? 'mgf' : asMzmlb ? 'mzMLb' : flags.mzML ? 'mzML' : undefined,
    gzip: flags.gzip ?? named?.gzip ?? false,
    ...(!flags.mgf && encodingOf(flags)),
    mobility: flags.combineIonMobilitySpectra ? 'frames' : flags.ddaProcessing ? 'sum' : undefined,
    keepLockSpray: flags.ignoreCalibrationScans || flags.ddaProcessing ? false : undefined,
    dda: flags.ddaProcessing,
    srmAsSpectra: flags.srmAsSpectra ?? false,
    simAsSpectra: flags.simAsSpectra ?? false,
    stripLocation: flags.stripLocationFromSourceFiles,
    stripVersion: flags.stripVersionFromSoftware,
    salvage: flags.continueOnError,
    threads: isYes(flags.singleThreaded) ? 1 : undefined,
  };
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

function checkRunIndexes(set: string | undefined): void {
  try {
    if (set !== undefined && !inSet(numberSet(set), 0)) throw new Error('an input is one run, whose index is 0');
  } catch (error) {
    throw new OptionError(`--runIndexSet ${set}: ${(error as Error).message}`);
  }
}

export function optionsOf({ flags, own }: Arguments, note: Note): ConvertOptions {
  checkRunIndexes(flags.runIndexSet);
  const fromFlags = optionsOfFlags(flags);
  const defaults = own.for === undefined && { ...DEFAULTS, ...(flags.mgf && MGF_DEFAULTS) };
  const filters = translateFilters(flags.filter ?? [], note, fromFlags);
  const options: ConvertOptions = { ...CONVENTIONS, ...defaults, ...fromFlags, ...filters, ...own };
  if (flags.mgf) {
    if (options.centroid === undefined) note('--mgf centroids profile spectra even without peakPicking');
    options.centroid = true;
    if (options.mobility === 'frames') options.mobility = 'sum';
  }
  return { ...options, format: expandOptions(options).format ?? 'mzML' };
}

/** The file's name, from that of the run. */
export function namer({ outfile, ext }: Flags, { format, gzip }: ConvertOptions): (run: string) => string {
  const extension = ext === undefined ? `.${format}` : ext.replace(/^\.?/, '.');
  if (OTHER_FORMATS.test(extension)) throw new OptionError(`${extension}: only mzML, mzMLb and MGF can be written`);
  // Scripts written for msconvert may have either kind of slash.
  const stem = win32.basename(outfile ?? '').replace(FORMAT_ENDING, '');
  return (run) => `${stem || run}${extension}${gzip && !/\.gz$/i.test(extension) ? '.gz' : ''}`;
}

function targetsOf(inputs: Found[], flags: Flags, options: ConvertOptions): Target[] {
  const { outdir = '.' } = flags;
  return outdir === STANDARD_OUTPUT ? singleTarget(inputs, outdir) : targetsIn(outdir, inputs, namer(flags, options));
}

export async function msconvertCommand(args: string[]): Promise<number> {
  const parsed = parseArguments(args);
  const { flags } = parsed;
  const notes: string[] = [];
  const options = optionsOf(parsed, (note) => notes.push(`note: ${note}`));
  const given = (flags.outdir ?? flags.outfile) !== undefined;
  const inputs = await expandInputs(
    parsed.inputs,
    { given, file: '--outfile', directory: '--outdir' },
    flags.filelist === undefined ? [] : listedPaths(flags.filelist),
  );
  if (inputs.length === 0) throw new OptionError('no input was given');
  const targets = targetsOf(inputs, flags, options);
  tell(...notes);
  return convertAll(targets, options, {
    alsoRead: [flags.filelist, flags.config].filter((file) => file !== undefined),
  });
}
