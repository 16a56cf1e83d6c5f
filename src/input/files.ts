/** The files of a run, and all reading from them. Nothing here opens a file for writing. */
import { InputError, causeOf, reading } from '../errors.js';
import type { RunDirectory, RunFile } from '../model/run-directory.js';
import { type OpenFile, platform } from '../platform.js';
import { grouped } from '../text.js';

/** Bounds far above real data, so that a damaged count cannot exhaust memory. docs/input.md lists them. */
export const LIMITS = {
  functions: 9999,
  textBytes: 16 * 2 ** 20,
  /** An index, analog channel or Apex3D list, which are read whole. */
  tableBytes: 2 ** 29,
  calibrationCoefficients: 32,
  bins: 4096,
  framePoints: 2 ** 26,
  flightPositions: 2 ** 24,
  archiveEntries: 200_000,
  unpackedBytes: 2 ** 40,
  /** Applies above `freelyUnpackedBytes`: small runs are mostly zeros and pack far better than large ones. */
  expansion: 200,
  freelyUnpackedBytes: 2 ** 26,
} as const;

/** The key of an MRT or Cyclic run's method XML, whatever the file is called. */
export const METHOD_KEY = 'method.xml';

const FIXED_NAME =
  /^(_header\.txt|(_functns|_extern|_inlet|_chroms|_sonar|_dda|lmgt)\.inf|mob_cal\.csv|apex\d*d(ions\.csv|\.bin))$/;
const NUMBERED_NAME = /^(_func|_chro|_proc)(\d{3,4})\.(idx|dat|sts|ee|cmp|ind|cdt|max)$/;

/**
 * The key that a run's file is looked up by, the same for every letter case and number width: `_FUNC001.DAT` is
 * `_func1.dat`. Files that are no part of a run have none.
 */
export function fileKey(name: string): string | undefined {
  const lower = name.toLowerCase();
  const numbered = NUMBERED_NAME.exec(lower);
  if (numbered) return `${numbered[1]}${Number(numbered[2])}.${numbered[3]}`;
  if (lower === 'methodfile.xml') return METHOD_KEY;
  return FIXED_NAME.test(lower) ? lower : undefined;
}

/** Whether the file with this key is a DAT or `.cdt` of a function. These make up nearly all of a run's size. */
export const holdsPoints = (key: string): boolean => /^_func\d+\.(dat|cdt)$/.test(key);

/** The numbers of the run's files that have this prefix, rising. */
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
/** Small reads that follow each other are served from one of this size, since a system call costs more than a scan. */
const READ_AHEAD_BYTES = 1 << 17;
const SMALL_READ_BYTES = READ_AHEAD_BYTES / 8;

interface BufferedFile {
  file: OpenFile;
  /** Where the last read ended. */
  next: number;
  ahead?: { buffer: Uint8Array; from: number; to: number };
}

/** The read-ahead buffers of closed files, which the next files reuse. */
const spareBuffers: Uint8Array[] = [];

/**
 * Fills `target` from the read-ahead buffer, which a small sequential read refills. Returns the bytes filled: all or
 * none.
 */
function readBuffered(open: BufferedFile, offset: number, target: Uint8Array): number {
  const follows = offset === open.next;
  const end = (open.next = offset + target.length);
  const isThere = (): boolean => open.ahead !== undefined && offset >= open.ahead.from && end <= open.ahead.to;
  if (follows && target.length <= SMALL_READ_BYTES && !isThere()) {
    const buffer = open.ahead?.buffer ?? spareBuffers.pop() ?? new Uint8Array(READ_AHEAD_BYTES);
    open.ahead = { buffer, from: offset, to: offset };
    try {
      open.ahead.to += open.file.read(buffer, offset);
    } catch {
      // The fault may lie beyond the wanted bytes, so the caller reads just those.
    }
  }
  if (!isThere()) return 0;
  const { buffer, from } = open.ahead!;
  target.set(new Uint8Array(buffer.buffer, offset - from, target.length));
  return target.length;
}

/** Reads parts of files, keeping the last few open. */
export class FileReader {
  private readonly files = new Map<string, BufferedFile>();

  read(file: RunFile, offset: number, target: Uint8Array): Uint8Array {
    return reading(file.shownAs, () => {
      if (target.length === 0) return target;
      const open = this.opened(file);
      const endsAt = (byte: number): Error => new Error(`ends at byte ${grouped(byte)}, sooner than it should`);
      // In an archive, other bytes follow.
      if (file.offset !== undefined && offset + target.length > file.size) throw endsAt(Math.max(offset, file.size));
      const start = (file.offset ?? 0) + offset;
      for (let done = readBuffered(open, start, target); done < target.length;) {
        const got = open.file.read(done === 0 ? target : target.subarray(done), start + done);
        if (got === 0) throw endsAt(offset + done);
        done += got;
      }
      return target;
    });
  }

  close(): void {
    for (const { file, ahead } of this.files.values()) {
      file.close();
      if (ahead) spareBuffers.push(ahead.buffer);
    }
    this.files.clear();
  }

  private opened(file: RunFile): BufferedFile {
    let open = this.files.get(file.path);
    if (!open) {
      if (this.files.size === MAX_OPEN_FILES) this.close();
      this.files.set(file.path, (open = { file: platform.openFile(file.path, () => this.close()), next: -1 }));
    }
    return open;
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
export function readPart(file: RunFile, offset: number, length: number): Uint8Array {
  if (file.problem) throw new InputError(file.shownAs, file.problem);
  const bytes = new Uint8Array(Math.max(0, Math.min(length, file.size - offset)));
  withReader((reader) => reader.read(file, offset, bytes));
  return bytes;
}

export function readWhole(file: RunFile, limit: number): Uint8Array {
  if (file.size > limit) {
    throw new InputError(
      file.shownAs,
      `is ${grouped(file.size)} bytes, over the limit of ${grouped(limit)} for its kind`,
    );
  }
  return readPart(file, 0, file.size);
}

/** With less, zlib's threads spend much of their time waiting for the next piece. */
export const STREAMED_BYTES = 1 << 20;

/** Visits `count` records from `offset`, a megabyte at a time. */
export function forEachRecord(
  file: RunFile,
  { offset, size, count }: { offset: number; size: number; count: number },
  visit: (bytes: Uint8Array, at: number, record: number) => void,
): void {
  const perPiece = Math.min(count, Math.ceil(STREAMED_BYTES / size));
  const piece = new Uint8Array(perPiece * size);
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

/** With `overwrites`, all pieces use the same memory, which spares the garbage collector. */
export function* piecesOf(file: RunFile, offset: number, length: number, overwrites = false): Generator<Uint8Array> {
  const end = Math.min(offset + length, file.size);
  let piece: Uint8Array | undefined;
  for (let at = offset; at < end; at += STREAMED_BYTES) {
    const size = Math.min(STREAMED_BYTES, end - at);
    const reused = overwrites && piece?.subarray(0, size);
    yield (piece = reused ? withReader((reader) => reader.read(file, at, reused)) : readPart(file, at, size));
  }
}

/** Throws if a file changed since the run was opened. Call it after the last read. `advice` ends the message. */
export function refuseChangedFiles(directory: RunDirectory, advice = 'try again when that has ended'): void {
  const [first] = directory.changes();
  if (first) throw new InputError(platform.joinPath(directory.shownAs, first.file), `${first.reason}; ${advice}`);
}

export const SECTOR_BYTES = 512;

/**
 * The offsets of the sectors that hold only zeros. A last, partial sector counts if it has at least `minTail` bytes.
 */
export function blankSectors(bytes: Uint8Array, minTail: number): number[] {
  const starts: number[] = [];
  for (let start = 0; start + Math.min(minTail, SECTOR_BYTES) <= bytes.length; start += SECTOR_BYTES) {
    const end = Math.min(start + SECTOR_BYTES, bytes.length);
    let at = start;
    while (at < end && bytes[at] === 0) at++;
    if (at === end) starts.push(start);
  }
  return starts;
}

export function blankSectorsOf(file: RunFile, minTail: number): number[] {
  return Array.from({ length: Math.ceil(file.size / STREAMED_BYTES) }, (_, piece) => piece * STREAMED_BYTES).flatMap(
    (from) => blankSectors(readPart(file, from, STREAMED_BYTES), minTail).map((start) => from + start),
  );
}

export const describeBlank = (start: number): string => `is damaged: it has a block of zeros at byte ${grouped(start)}`;
