/** `waters2mzml verify out.mzML [run.raw]`, or several of each, or folders of them. */
import { counted } from '../text.js';
import { verify } from '../verify/verify.js';
import { newProgram } from './program.js';
import { eachInTurn, print, tell } from './terminal.js';
import { type Pair, pairsOf } from './verify-arguments.js';

const FAULTS_SHOWN = 20;

async function verifyPair({ input: file, run, wasChosen }: Pair, quiet: boolean | undefined): Promise<boolean> {
  const { spectra, chromatograms, checked, leftOut, faults, faultCount } = await verify(file, run);
  const against = wasChosen ? ` against ${run}` : '';
  tell(...leftOut.map((comparison) => `note: ${file}: not compared with the run: ${comparison}`));
  if (faultCount > 0) {
    const shown = faults.slice(0, FAULTS_SHOWN);
    tell(
      `error: ${file}: ${counted(faultCount, 'fault')}${against}`,
      ...shown.map((fault) => `  ${fault}`),
      ...(faultCount > shown.length ? ['  …'] : []),
    );
    return false;
  }
  const content = `${counted(spectra, 'spectrum', 'spectra')}, ${counted(chromatograms, 'chromatogram')}`;
  if (!quiet) print(`${file}: OK: ${content}; checked ${checked.join(', ')}${against}`);
  return true;
}

export async function verifyCommand(args: string[]): Promise<number> {
  const program = newProgram(
    'waters2mzml verify',
    "Check a file's index, checksum and arrays; given its run, also the source checksums and every value.",
  )
    .argument('<file>', 'mzML, gzipped mzML, mzMLb, imzML or MGF; or a folder or a mask of them')
    .argument(
      '[more...]',
      'the run that it was made from; or more files, and runs, folders or archives to find theirs in',
    )
    .option('-q, --quiet', 'print only faults')
    .parse(args, { from: 'user' });
  const { quiet } = program.opts<{ quiet?: boolean }>();
  return eachInTurn(await pairsOf(program.args), (pair) => verifyPair(pair, quiet));
}
