/** The files of a run, and all reading from them. Nothing here opens a file for writing. */
import { closeSync, openSync, readSync } from 'node:fs';
import { InputError, causeOf, reading } from '../errors.js';
import { grouped } from '../text.js';

export interface RunFile {
  /** As it is spelled in the run. */
  name: string;
  /** As a clean run would spell it, without the sample's name. In capitals it is a valid XML id. */
  plainName?: string;
  path: string;
  /** For messages: the path that the user knows, which for a zipped run is not where it is read. */
  shownAs: string;
  size: number;
  /** Its `mtimeMs` when the run was opened. A file from an archive has none. */
  modified?: number;
  /** Why it cannot be read although it is listed. */
  problem?: string;
}

export interface RunDirectory {
  /** The directory's own name, with its `.raw`. */
  name: string;
  shownAs: string;
  /** By `fileKey`. */
  files: Map<string, RunFile>;
  /** Where the files lie, and whether that is a temporary copy. */
  path: string;
  temporary: boolean;
}

/** Of the method XML of an MRT or Cyclic run, whatever it is called. */
export const METHOD_KEY = 'method.xml';

const FIXED_NAME =
  /^(_header\.txt|(_functns|_extern|_inlet|_chroms|_sonar|_dda|lmgt)\.inf|mob_cal\.csv|apex\d*d(ions\.csv|\.bin))$/;
const NUMBERED_NAME = /^(_func|_chro|_proc)(\d{3,4})\.(idx|dat|sts|ee|cmp|ind|cdt|max)$/;

/** One spelling for every letter case and number width: `_FUNC001.DAT` is `_func1.dat`. Strays have none. */
export function fileKey(name: string): string | undefined {
  const lower = name.toLowerCase();
  const numbered = NUMBERED_NAME.exec(lower);
  if (numbered) return `${numbered[1]}${Number(numbered[2])}.${numbered[3]}`;
  if (lower === 'methodfile.xml') return METHOD_KEY;
  return FIXED_NAME.test(lower) ? lower : undefined;
}

/** The numbers that occur in the names of one family, rising. */
export function fileNumbers(directory: RunDirectory, prefix: '_func' | '_chro' | '_proc'): number[] {
  const numbers = [...directory.files.keys()].map((key) => (key.startsWith(prefix) ? parseInt(key.slice(5)) : NaN));
  return [...new Set(numbers)].filter((number) => number > 0).sort((a, b) => a - b);
}

/** The name that MassLynx gives a numbered file, for saying that it is missing. */
export function usualName(prefix: string, number: number, extension: string): string {
  const name = `${prefix}${String(number).padStart(number < 100 ? 3 : 4, '0')}.${extension}`;
  return extension === 'cdt' || extension === 'ind' ? name : name.toUpperCase();
}

export function addFile(files: Map<string, RunFile>, key: string, file: RunFile): void {
  const twin = files.get(key);
  if (twin) throw new InputError(file.shownAs, `the run also holds ${twin.name}; remove the one that does not belong`);
  files.set(key, file);
}

/** Few, since every thread has its own readers and a cluster may allow the process only 64 files. */
const MAX_OPEN_FILES = 3;
const OPEN_ATTEMPTS = 60;
/** Small reads that follow each other are served from one of this size, since a system call costs more than a scan. */
const READ_AHEAD_BYTES = 1 << 17;
const SMALL_READ_BYTES = READ_AHEAD_BYTES / 8;

interface OpenFile {
  descriptor: number;
  /** Where the last read ended. */
  next: number;
  ahead?: { buffer: Buffer; from: number; to: number };
}

/** Of files that have been closed, for those that the thread opens next. */
const spareBuffers: Buffer[] = [];

/** Fills `target` from what was read ahead, if it can. Returns the bytes that it filled: all or none. */
function takeAhead(open: OpenFile, offset: number, target: Uint8Array): number {
  const follows = offset === open.next;
  const end = (open.next = offset + target.length);
  const isThere = (): boolean => open.ahead !== undefined && offset >= open.ahead.from && end <= open.ahead.to;
  if (follows && target.length <= SMALL_READ_BYTES && !isThere()) {
    const buffer = open.ahead?.buffer ?? spareBuffers.pop() ?? Buffer.allocUnsafeSlow(READ_AHEAD_BYTES);
    open.ahead = { buffer, from: offset, to: offset };
    try {
      open.ahead.to += readSync(open.descriptor, buffer, 0, buffer.length, offset);
    } catch {
      // The fault may lie beyond the bytes that are wanted.
    }
  }
  if (!isThere()) return 0;
  const { buffer, from } = open.ahead!;
  target.set(new Uint8Array(buffer.buffer, offset - from, target.length));
  return target.length;
}

/** Reads parts of files, keeping the last few open. */
export class FileReader {
  private readonly files = new Map<string, OpenFile>();

  read(file: RunFile, offset: number, target: Uint8Array): Uint8Array {
    return reading(file.shownAs, () => {
      if (target.length === 0) return target;
      const open = this.opened(file);
      for (let done = takeAhead(open, offset, target); done < target.length;) {
        const got = readSync(open.descriptor, target, done, target.length - done, offset + done);
        if (got === 0) throw new Error(`ends at byte ${grouped(offset + done)}, sooner than it should`);
        done += got;
      }
      return target;
    });
  }

  close(): void {
    for (const { descriptor, ahead } of this.files.values()) {
      closeSync(descriptor);
      if (ahead) spareBuffers.push(ahead.buffer);
    }
    this.files.clear();
  }

  private opened(file: RunFile): OpenFile {
    let open = this.files.get(file.path);
    if (!open) {
      if (this.files.size === MAX_OPEN_FILES) this.close();
      this.files.set(file.path, (open = { descriptor: this.open(file), next: -1 }));
    }
    return open;
  }

  /** Other threads give up their files after each batch, so a lack of them passes. */
  private open(file: RunFile): number {
    for (let attempt = 1; ; attempt++) {
      try {
        return openSync(file.path, 'r');
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EMFILE' || attempt === OPEN_ATTEMPTS) throw error;
        this.close();
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, attempt);
      }
    }
  }
}

function withReader<T>(action: (reader: FileReader) => T): T {
  const reader = new FileReader();
  try {
    return action(reader);
  } finally {
    reader.close();
  }
}

/** Reads `length` bytes from `offset`, or as many as the file has. */
export function readPart(file: RunFile, offset: number, length: number): Buffer {
  if (file.problem) throw new InputError(file.shownAs, file.problem);
  const bytes = Buffer.allocUnsafeSlow(Math.max(0, Math.min(length, file.size - offset)));
  withReader((reader) => reader.read(file, offset, bytes));
  return bytes;
}

export function readWhole(file: RunFile, limit: number): Buffer {
  if (file.size > limit) {
    throw new InputError(
      file.shownAs,
      `is ${grouped(file.size)} bytes, over the limit of ${grouped(limit)} for its kind`,
    );
  }
  return readPart(file, 0, file.size);
}

const PIECE_BYTES = 1 << 20;

/** Visits `count` records from `offset`, a megabyte at a time. */
export function forEachRecord(
  file: RunFile,
  { offset, size, count }: { offset: number; size: number; count: number },
  visit: (bytes: Buffer, at: number, record: number) => void,
): void {
  const perPiece = Math.min(count, Math.ceil(PIECE_BYTES / size));
  const piece = Buffer.allocUnsafeSlow(perPiece * size);
  withReader((reader) => {
    for (let first = 0; first < count; first += perPiece) {
      const records = Math.min(perPiece, count - first);
      reader.read(file, offset + first * size, piece.subarray(0, records * size));
      for (let record = 0; record < records; record++) visit(piece, record * size, first + record);
    }
  });
}

/** Reads a file that a conversion can do without: a fault in it becomes a warning that ends with `consequence`. */
export function readOptional<T>(
  file: RunFile | undefined,
  warnings: string[],
  consequence: string,
  read: (file: RunFile) => T,
): T | undefined {
  if (!file) return undefined;
  try {
    return read(file);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    warnings.push(`${file.name}: ${causeOf(error)}; ${consequence}`);
    return undefined;
  }
}
