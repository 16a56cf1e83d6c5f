/** The files that a conversion reads, and their checksums. */
import { hex } from '../bytes.js';
import { yieldToEvents } from '../event-loop.js';
import { FileReader } from '../input/files.js';
import type { SourceFile } from '../model/document.js';
import type { RunFile } from '../model/run-directory.js';
import { platform } from '../platform.js';
import type { RawRun } from '../raw/raw-run.js';
import type { Plan } from './plan.js';

const PIECE_BYTES = 1 << 18;
const PIECES_PER_PAUSE = 16;
/** Listed only when the plan reads them: drift bins, processed spectra and Apex3D results. */
const ON_REQUEST = /\.(cdt|ind|max)$|^_proc|^apex/;

export interface ListedFile {
  key: string;
  file: RunFile;
}

export function listSourceFiles(run: RawRun, { spectrumList }: Plan): ListedFile[] {
  const requested = new Set(
    spectrumList.plannedFunctions.flatMap(({ fn, bins, processedNumber }) => [
      bins?.store.data,
      bins || fn.recordsPerScan > 1 ? fn.bins!.index!.file : undefined,
      ...(processedNumber > 0 ? [fn.store.data, run.directory.files.get(`_proc${processedNumber}.idx`)] : []),
    ]),
  );
  const padded = (key: string): string => key.replace(/\d+/, (number) => number.padStart(4, '0'));
  return [...run.directory.files]
    .filter(([key, file]) => !file.problem && (!ON_REQUEST.test(key) || requested.has(file)))
    .map(([key, file]) => ({ key, file }))
    .sort((a, b) => (padded(a.key) < padded(b.key) ? -1 : 1));
}

export async function sha1Of(file: RunFile, onBytes: (count: number) => void, abort?: AbortSignal): Promise<string> {
  const hash = platform.hash('sha1');
  const piece = new Uint8Array(Math.min(PIECE_BYTES, file.size));
  const reader = new FileReader();
  try {
    for (let offset = 0, pieces = 1; offset < file.size; offset += PIECE_BYTES, pieces++) {
      const bytes = reader.read(file, offset, piece.subarray(0, file.size - offset));
      hash.update(bytes);
      onBytes(bytes.length);
      if (pieces % PIECES_PER_PAUSE === 0) await yieldToEvents(abort);
    }
  } finally {
    reader.close();
  }
  return hex(hash.digest());
}

export function describeSourceFile({ key, file }: ListedFile): Omit<SourceFile, 'sha1'> {
  return {
    id: (file.plainName ?? file.name).toUpperCase(),
    name: file.name,
    holdsScans: /^_(func|proc)\d+\.dat$/.test(key),
  };
}
