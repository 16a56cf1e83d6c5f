/** Chooses a file's check by its content, whatever its name. */
import { LONG_TASK_BYTES, hashOn } from '../convert/checksums.js';
import { causeOf } from '../errors.js';
import { refuseChangedFiles } from '../input/files.js';
import type { RunFile } from '../model/run-directory.js';
import { readStart } from '../node/input/disk.js';
import { sha1Of } from '../plan/source-files.js';
import { openRawRun } from '../raw/raw-run.js';
import { withPool, workersFor } from '../threads/executor.js';
import { IMZML } from './imzml/imzml-check.js';
import { type FileKind, Inspection } from './inspection.js';
import { GZIPPED_MGF, MGF } from './mgf/mgf-check.js';
import { GZIPPED_MZML, MZML, MZMLB } from './mzml/mzml-check.js';
import { rethrowIfNoFault } from './no-fault.js';
import { needsOwnProcess, verifyInOwnProcess } from './own-process.js';
import type { VerifyResult } from './verify-result.js';

const START_BYTES = 1 << 16;
/** The first that recognizes a file checks it. What none does is held to be mzML. */
const KINDS: FileKind[] = [MZMLB, GZIPPED_MGF, GZIPPED_MZML, IMZML, MGF];

export function kindOf(path: string): FileKind {
  const start = readStart(path, START_BYTES).toString('latin1');
  return KINDS.find((kind) => kind.recognizes(start)) ?? MZML;
}

async function inspect(kind: FileKind, inspection: Inspection): Promise<VerifyResult> {
  try {
    inspection.conclude(await kind.check(inspection));
  } catch (error) {
    rethrowIfNoFault(inspection.path, error);
    inspection.report(`it cannot be read to its end: ${causeOf(error)}`);
  }
  await inspection.awaitSourceFiles();
  // Whatever was found, it is not of the run as it is now.
  if (inspection.run) refuseChangedFiles(inspection.run.directory);
  return inspection.result;
}

export async function verifyFile(path: string, runPath: string | undefined): Promise<VerifyResult> {
  const kind = kindOf(path);
  if (kind === MZMLB && needsOwnProcess()) return verifyInOwnProcess(path, runPath);
  const run = runPath === undefined ? undefined : await openRawRun(runPath);
  return withPool((pool) => {
    const hash = async (file: RunFile): Promise<string> => {
      const [worker] = workersFor(file.size < LONG_TASK_BYTES ? 1 : 2, { pool });
      return (worker && (await hashOn(worker, file))) ?? sha1Of(file, () => undefined);
    };
    return inspect(kind, new Inspection(path, run, hash));
  }).finally(() => run?.directory.close());
}
