/** `waters2mzml run.raw -o out.mzML` */
import { InvalidArgumentError, Option } from 'commander';
import { OptionError } from '../errors.js';
import { FORMATS } from '../formats/registry.js';
import { expandOptions } from '../options/expand.js';
import { decimal } from '../options/option.js';
import { CONVERT_OPTIONS } from '../options/settings.js';
import { listed } from '../text.js';
import { type BatchOptions, convertAll } from './batch.js';
import { HEADINGS, addFlags, withBareCentroid } from './flags.js';
import { expandInputs } from './inputs.js';
import { newProgram } from './program.js';
import { STANDARD_OUTPUT, chooseTargets } from './targets.js';

const FIRST_HELP = `Examples:
  waters2mzml run.raw -o out.mzML           convert one run
  waters2mzml run.raw --for xcms            as the next tool needs it
  waters2mzml dda.raw -o out.mgf            MS/MS for a search engine
  waters2mzml image.raw -o out.imzML        a DESI or MALDI image
  waters2mzml project.PRO/Data -o mzml/     every run in a folder
  waters2mzml info run.raw                  see what a run holds

Most people need only these:
  -o PATH         where to write; its ending picks the format
  --for TOOL      set what the next tool needs
  --centroid      pick peaks in profile data
  --lockmass MZ   the lock mass, if the run does not state it
  --mobility sum  sum over ion mobility

docs/guide.md says what to type and check for each kind of data.
`;

const MORE_HELP = `
--no-centroid, --no-dda and --no-monoisotopic switch off what --for or MGF sets.

Other commands, each with its own --help:
  info <runs> [--json] [--html FILE]  describe runs without converting them
  extract <kind> <runs> [-o FILE]     take out chromatograms, spectra or images
  verify <files> [runs]               check converted files
  msconvert <arguments>               convert with msconvert's syntax and defaults

Exit status: 0 if all was converted, 1 if an input failed, 2 for wrong usage.`;

type CommandFlags = BatchOptions & { output?: string; keepTree?: boolean };

function minutes(text: string): number {
  if (!(decimal(text) >= 0)) throw new InvalidArgumentError('It must be a number of minutes.');
  return decimal(text);
}

export async function convertCommand(args: string[]): Promise<number> {
  const formats = listed(
    FORMATS.map(({ name }) => name),
    'or',
  );
  const program = newProgram('waters2mzml', `Convert Waters MassLynx .raw directories to ${formats}.`)
    .argument('<input...>', '.raw directories, zip or tar files of them, folders to search, or masks such as *.raw')
    .addOption(
      new Option(
        '-o, --output <PATH>',
        'a file, a directory, or - for standard output (default: ./<run>.mzML)',
      ).helpGroup(HEADINGS.Output),
    )
    .addOption(
      new Option('--keep-tree', "mirror the inputs' folders in the output directory").helpGroup(HEADINGS.Output),
    );
  const givenOptions = addFlags(program, CONVERT_OPTIONS);
  program
    .optionsGroup(HEADINGS.Running)
    .addOption(
      new Option('--update', 'convert only runs whose output is missing or out of date').conflicts('skipExisting'),
    )
    .option('--skip-existing', 'skip runs whose output exists, even if it is out of date')
    .option('--settled <MINUTES>', 'leave for later runs whose files changed more recently than this', minutes)
    .option('--json', 'print one line of JSON for each run')
    .option('-q, --quiet', 'print only warnings and errors')
    .addHelpText('before', FIRST_HELP)
    .addHelpText('after', MORE_HELP)
    .parse(withBareCentroid(args), { from: 'user' });
  const { output, quiet, json, update, skipExisting, settled, keepTree } = program.opts<CommandFlags>();
  if (json && output === STANDARD_OUTPUT) throw new OptionError('--json and -o - cannot share standard output');
  if (update && output === STANDARD_OUTPUT) throw new OptionError('--update looks at files, so it cannot go with -o -');
  const options = givenOptions();
  const outputFlags = { given: output !== undefined, file: '-o', directory: '-o', keepsTree: keepTree };
  const inputs = await expandInputs(program.args, outputFlags);
  const { format } = expandOptions(options, output);
  return convertAll(chooseTargets(inputs, output ?? '.', format), options, {
    quiet,
    json,
    update,
    skipExisting,
    settled,
  });
}
