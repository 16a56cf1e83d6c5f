/** `waters2mzml verify out.mzML [run.raw]`, or several of each. */
import { basename } from 'node:path';
import { formatOfName } from '../formats/registry.js';
import { isDirectory } from '../input/disk.js';
import { runName, suggestsRun } from '../input/run-names.js';
import { findRuns } from '../input/search.js';
import { counted } from '../text.js';
import { verify } from '../verify/verify.js';
import { eachInTurn } from './each-in-turn.js';
import { newProgram } from './program.js';
import { print, tell } from './terminal.js';

const FAULTS_SHOWN = 20;

interface Pair {
  input: string;
  run?: string;
  problem?: string;
}

/** A file followed by its run, and so on; or else files and runs in any order, which are paired by name. */
async function pairsOf(args: string[]): Promise<Pair[]> {
  const isRun = (path: string, at: number): boolean =>
    at > 0 && (isDirectory(path) || (args.length === 2 ? !formatOfName(path) : suggestsRun(path)));
  const files = args.filter((path, at) => !isRun(path, at));
  if (files.length === args.length) return files.map((input) => ({ input }));
  if (args.length % 2 === 0 && args.every((path, at) => isRun(path, at) === (at % 2 === 1)))
    return files.map((input, at) => ({ input, run: args[2 * at + 1] }));

  const runs = new Set<string>();
  for (const path of args.filter(isRun)) for (const found of (await findRuns(path)).runs) runs.add(found.path);
  const pairs = files.map((input): Pair => {
    const name = basename(formatOfName(input)?.stem ?? input);
    const [run, other] = runs.size === 1 ? runs : [...runs].filter((path) => runName(path) === name);
    if (run === undefined) return { input, problem: `none of the runs given is named ${name}` };
    return other === undefined ? { input, run } : { input, problem: `could be of ${run} or of ${other}` };
  });
  const unused = [...runs].filter((path) => !pairs.some(({ run }) => run === path));
  tell(...unused.map((path) => `warning: ${path}: no file was checked against this run`));
  return pairs;
}

async function verifyPair({ input: file, run }: Pair, quiet: boolean | undefined): Promise<boolean> {
  const { spectra, chromatograms, checked, leftOut, faults, faultCount } = await verify(file, run);
  tell(...leftOut.map((comparison) => `note: ${file}: not compared with the run: ${comparison}`));
  if (faultCount > 0) {
    const shown = faults.slice(0, FAULTS_SHOWN);
    tell(
      `error: ${file}: ${counted(faultCount, 'fault')}`,
      ...shown.map((fault) => `  ${fault}`),
      ...(faultCount > shown.length ? ['  …'] : []),
    );
    return false;
  }
  const content = `${counted(spectra, 'spectrum', 'spectra')}, ${counted(chromatograms, 'chromatogram')}`;
  if (!quiet) print(`${file}: OK: ${content}; checked ${checked.join(', ')}`);
  return true;
}

export async function verifyCommand(args: string[]): Promise<number> {
  const program = newProgram(
    'waters2mzml verify',
    "Check a file's index, checksum and arrays; given its run, also the source checksums and every value.",
  )
    .argument('<file>', 'mzML, gzipped mzML, mzMLb, imzML or MGF')
    .argument('[more...]', 'the run that it was made from; or more files, and then their runs or a folder of them')
    .option('-q, --quiet', 'print only faults')
    .parse(args, { from: 'user' });
  const { quiet } = program.opts<{ quiet?: boolean }>();
  return eachInTurn(await pairsOf(program.args), (pair) => verifyPair(pair, quiet));
}
