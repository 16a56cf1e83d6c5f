/** `waters2mzml verify out.mzML [run.raw]` */
import { counted } from '../text.js';
import { verify } from '../verify/verify.js';
import { newProgram } from './program.js';
import { EXIT, print, tell } from './terminal.js';

const FAULTS_SHOWN = 20;

export async function verifyCommand(args: string[]): Promise<number> {
  const program = newProgram(
    'waters2mzml verify',
    "Check a file's index, checksum and arrays; given its run, also the source checksums and every value.",
  )
    .argument('<file>', 'mzML, gzipped mzML or mzMLb')
    .argument('[run]', 'the run that it was made from')
    .option('-q, --quiet', 'print only faults')
    .parse(args, { from: 'user' });
  const [file, run] = program.args as [string, string?];
  const { spectra, chromatograms, checked, leftOut, faults, faultCount } = await verify(file, run);
  tell(...leftOut.map((comparison) => `note: ${file}: not compared with the run: ${comparison}`));
  if (faultCount > 0) {
    const shown = faults.slice(0, FAULTS_SHOWN);
    tell(
      `error: ${file}: ${counted(faultCount, 'fault')}`,
      ...shown.map((fault) => `  ${fault}`),
      ...(faultCount > shown.length ? ['  …'] : []),
    );
    return EXIT.failure;
  }
  const content = `${counted(spectra, 'spectrum', 'spectra')}, ${counted(chromatograms, 'chromatogram')}`;
  if (!program.opts<{ quiet?: boolean }>().quiet) print(`${file}: OK: ${content}; checked ${checked.join(', ')}`);
  return EXIT.success;
}
