/**
 * All that the core needs from the system that it runs on. A program calls `usePlatform` once on each thread, before
 * anything else. Beyond this the core uses only what Node and browsers share, such as `TextEncoder` and WebAssembly.
 */
import type { Output, OutputStream, WriteBytes } from './model/output.js';
import type { RunDirectory } from './model/run-directory.js';
import type { WorkerPool } from './model/worker.js';

export interface OpenFile {
  /** Returns the number of bytes read, which is 0 only at the end of the file. */
  read(target: Uint8Array, offset: number): number;
  close(): void;
}

export interface Hash {
  update(bytes: Uint8Array): unknown;
  digest(): Uint8Array;
}

export interface Zlib {
  deflate(bytes: Uint8Array, level?: number): Uint8Array;
  /** Raw deflate that ends in a sync flush, so that such pieces can be joined into one stream. */
  deflatePiece(bytes: Uint8Array, level: number): Uint8Array;
  gzip(bytes: Uint8Array, level: number): Uint8Array;
  /** Inflates a stream with no header. `size` is what it should come to. Each piece may overwrite the one before. */
  inflate(pieces: Iterable<Uint8Array>, size: number, write: WriteBytes): Promise<void>;
  crc32(bytes: Uint8Array, before?: number): number;
}

export interface Platform {
  /** Lists the files of the run that `path` means. Without `withPoints`, its DAT and `.cdt` files will not be read. */
  locateRun(path: string, withPoints: boolean, abort?: AbortSignal): Promise<RunDirectory>;
  /** Takes a `RunFile`'s path. `closeOthers` frees the caller's other files, should the system have none left. */
  openFile(path: string, closeOthers: () => void): OpenFile;
  joinPath(folder: string, name: string): string;
  /** The name of the file or folder that a path leads to. */
  nameOf(path: string): string;

  /** Throws if writing to `output` would harm `input`, or any other run. */
  guardOutput(input: string, output: string): void;
  /** Whether the path is a device such as /dev/null, beside which no other file may be made. */
  isDevice(path: string): boolean;
  openOutput(target: string | OutputStream, needsSeeking: boolean, abort?: AbortSignal): Output;
  /** Makes all the outputs appear, or none. The first is the one that users open. */
  commit(outputs: readonly Output[]): void | Promise<void>;

  hash(algorithm: 'sha1' | 'sha256'): Hash;
  zlib: Zlib;
  /** The build of assembly/ that suits this machine. */
  kernel(): { bytes: Uint8Array; addressBits: 32 | 64 };
  /** The script or the style sheet of the HTML report. */
  reportAsset(name: 'page.js' | 'page.css'): string;

  /** Resolves once timers, messages and signals have had their turn. */
  yieldToEvents(): Promise<void>;
  /** Absent where threads share no memory. A conversion then runs on one. */
  threads?: {
    usableCores(): number;
    withPool<T>(action: (pool: WorkerPool) => Promise<T>): Promise<T>;
    /** Does what `target.set` does, which takes up to 30 times as long on shared memory. */
    copyBytes(source: Uint8Array, target: Uint8Array, at: number): void;
  };
}

export let platform: Platform;

export function usePlatform(chosen: Platform): void {
  platform = chosen;
}
