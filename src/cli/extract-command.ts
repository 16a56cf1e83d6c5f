/** `waters2mzml extract spectrum run.raw -o out.csv` */
import { extname } from 'node:path';
import { Argument, Option } from 'commander';
import { InputError, OptionError } from '../errors.js';
import {
  EXTRACT_OPTIONS,
  type ExtractKind,
  type ExtractOptions,
  KINDS,
  TABLE_FORMATS,
} from '../extract/extract-options.js';
import { extract, joinsRuns } from '../extract/extract.js';
import { formatOfTable, resolveFormat, resolveRequest } from '../extract/request.js';
import { statusOf } from '../node/input/disk.js';
import type { Found } from '../node/input/search.js';
import { makeFolder } from '../node/output/folder.js';
import { isStreamOrDevice } from '../node/output/real-path.js';
import { counted, listed } from '../text.js';
import { HEADINGS, addFlags } from './flags.js';
import { expandInputs } from './inputs.js';
import { newProgram } from './program.js';
import { STANDARD_OUTPUT, checkTargets, targetsIn } from './targets.js';
import { EXIT, eachInTurn, tell } from './terminal.js';

const FIRST_HELP = `Examples:
  waters2mzml extract chromatogram *.raw --mz 311.05-311.11 --ms-level 1
  waters2mzml extract spectrum run.raw --time 1.2-1.5 --ms-level 1 -o run.txt
  waters2mzml extract ciu ramp/ --mz 3800-3900 -o protein_raw.csv
  waters2mzml extract image slide.raw --mz 885.5-885.6 -o slide.png

Kinds:
  chromatogram  run,trace,time,intensity: a trace for each --mz, --wavelength or
                --channel; without them every TIC, BPC and channel
  spectrum      mz,intensity, summed over time
  mobilogram    run,trace,drift,intensity
  ciu           CIUSuite's _raw.csv, with a column for each function or run
  image         x,y,intensity, or a PNG, of an --mz or a --channel
`;

/** Whether each run gets a file of its own. `needsFolder` says that the runs cannot share one. */
function isFolder(output: string, format: ExtractOptions['format'], needsFolder: boolean): boolean {
  // Pipes and devices have no say in their names.
  if (output === STANDARD_OUTPUT || isStreamOrDevice(output)) return false;
  const existing = statusOf(output);
  if (existing?.isDirectory()) return true;
  if (/[\\/]$/.test(output)) return true;
  if (formatOfTable(output)) return false;
  if (!existing && (needsFolder || (!format && extname(output) === ''))) return true;
  if (format) return false;
  const endings = listed([...TABLE_FORMATS.map((each) => `.${each}`), '/'], 'or');
  throw new OptionError(`the name ${output} does not say the format: end it in ${endings}, or pass --format`);
}

export async function extractCommand(args: string[]): Promise<number> {
  const program = newProgram(
    'waters2mzml extract',
    'Take a table or an ion image out of runs, calibrated and corrected as in a conversion.',
  )
    .addArgument(new Argument('<kind>', 'see below').choices(KINDS))
    .argument('<input...>', '.raw directories, archives of them, or folders to search')
    .addOption(
      new Option(
        '-o, --output <PATH>',
        'a file, or a directory for a file per run (default: standard output)',
      ).helpGroup(HEADINGS.Output),
    )
    .addOption(
      new Option('--keep-tree', "mirror the inputs' folders in the output directory").helpGroup(HEADINGS.Output),
    );
  const givenOptions = addFlags(program, EXTRACT_OPTIONS);
  program
    .optionsGroup(HEADINGS.Running)
    .option('-q, --quiet', 'print only warnings and errors')
    .addHelpText('before', FIRST_HELP)
    .parse(args, { from: 'user' });
  const [kind, ...paths] = program.args as [ExtractKind, ...string[]];
  const {
    output = STANDARD_OUTPUT,
    quiet,
    keepTree = false,
  } = program.opts<{ output?: string; quiet?: boolean; keepTree?: boolean }>();
  const options = givenOptions();
  resolveRequest(kind, options);
  const outputFlags = { given: output !== STANDARD_OUTPUT, file: '-o', directory: '-o', keepsTree: keepTree };
  const inputs = await expandInputs(paths, outputFlags);
  const staysApart = inputs.length > 1 && !joinsRuns(kind);
  const perRun = isFolder(output, options.format, keepTree || staysApart);
  if (keepTree && !perRun) throw new OptionError('--keep-tree makes folders, so give -o a directory');
  if (staysApart && !perRun)
    throw new OptionError(`each of the ${inputs.length} runs has its own ${kind}; give -o a directory`);
  const format = resolveFormat(kind, options.format, perRun ? undefined : output);

  const write = async (runs: Found[], path: string): Promise<void> => {
    for (const run of runs) if (run.problem) throw new InputError(run.path, run.problem);
    const {
      rows,
      voltages = [],
      warnings,
    } = await extract(
      kind,
      runs.map((run) => run.path),
      path === STANDARD_OUTPUT ? process.stdout : path,
      options,
    );
    if (!quiet && path !== STANDARD_OUTPUT) tell(`wrote ${path}: ${counted(rows, format === 'png' ? 'pixel' : 'row')}`);
    if (!quiet) tell(...voltages.map((each) => `  ${each.volts} V: function ${each.functionNumber} of ${each.run}`));
    tell(...warnings.map((warning) => `warning: ${warning}`));
  };
  if (!perRun) {
    await write(inputs, output);
    return EXIT.success;
  }
  const targets = targetsIn(output, inputs, (run) => `${run}${kind === 'ciu' ? '_raw' : `.${kind}`}.${format}`);
  checkTargets(targets);
  return eachInTurn(targets, ({ input, output: path, directory = output }) => {
    makeFolder(directory);
    return write([{ path: input }], path);
  });
}
