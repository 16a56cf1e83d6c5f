/** What an output format must provide. Each format is a folder that implements `Format`, and a line in `registry.ts`. */
import type { DocumentHead, Encoding } from '../model/document.js';
import type { ImagePlacement } from '../model/image.js';
import type { Sink } from '../model/output.js';
import type { PeakSummary } from '../model/peak-summary.js';
import type { Scratch } from '../model/signal.js';
import type { Chromatogram, Spectrum } from '../model/spectrum.js';

/** What the options can ask of a format. */
export type Feature = 'stream' | 'gzip' | 'noIndex' | 'compression' | 'numpress' | 'precision';

export interface FormatSettings {
  gzip: boolean;
  index: boolean;
  encoding: Encoding;
  /** Given to a format that `holdsImages`. */
  image?: ImagePlacement;
}

/** Plain data, since it passes between threads. */
export interface EncodedBatch {
  /**
   * Goes back for reuse to the thread that filled it. Shared rather than transferred: after a thread's first transfer, V8 checks every
   * typed-array access on it for detachment, which slows every loop.
   */
  buffer: ArrayBufferLike;
}

/** Encodes one batch of spectra. The bytes must depend on those spectra alone. */
export interface BatchEncoder<Batch> {
  /** The spectrum's arrays are overwritten after the call. */
  add(spectrum: Spectrum, peaks: PeakSummary): void;
  finish(): Batch;
}

/** Bytes that cross the bounds of batches are compressed in chunks of this size. */
export const CHUNK_BYTES = 1 << 20;

/** Sends chunks to the format's `pack`, perhaps on other threads, and hands each result on in the order given. */
export interface ChunkQueue {
  /** `CHUNK_BYTES` long, with any content. */
  takeBuffer(): Uint8Array;
  /** The chunk's buffer returns to the queue. Resolves when there is room for more, which may be before `deliver` is called. */
  add(chunk: Uint8Array, width: 1 | 4 | 8, deliver: (packed: Uint8Array) => void | Promise<void>): Promise<void>;
  drain(): Promise<void>;
}

export interface WriterContext {
  settings: FormatSettings;
  /** The file that was named, and then its `companions`. */
  files: Sink[];
  chunks: ChunkQueue;
}

/** Puts the file together from the encoded batches, in order and on one thread. Each call ends before the next is made. */
export interface Assembler<Batch> {
  start(head: DocumentHead, provisional: boolean): Promise<void>;
  /**
   * If present, `start` may be given a `provisional` head, with blanks for the checksums of large source files.
   * This is then called with the complete head, before the chromatograms. The file must come out the same either way.
   */
  amend?(head: DocumentHead): void;
  addBatch(batch: Batch): Promise<void>;
  /** Absent if the format holds none. They come after the last batch. */
  addChromatogram?(chromatogram: Chromatogram): Promise<void>;
  finish(): Promise<void>;
}

export interface Format<Batch extends EncodedBatch = EncodedBatch, Name = string, Ending = string> {
  name: Name;
  /** Without the dot, the usual one first. Each is also a choice of `--format`, and one in `.gz` means gzip. */
  endings: readonly Ending[];
  /** `true`, or why not, in words that follow "since". */
  accepts: Record<Feature, true | string>;
  /** The endings of the files that are written beside the one named. */
  companions?: readonly string[];
  /** Its spectra are pixels, and each image of a run gets files of its own. */
  holdsImages?: true;
  /** Read options that it sets, unless the user has. */
  implies?: Readonly<Record<string, unknown>>;
  /** Called once on each thread. What it returns starts a batch, in a used buffer if there is one. */
  encoder(settings: FormatSettings, scratch: Scratch): (buffer?: ArrayBufferLike) => BatchEncoder<Batch>;
  /** Compresses a chunk of values `width` bytes wide, on any thread. The result is valid until the next call. */
  pack?(chunk: Uint8Array, width: 1 | 4 | 8, settings: FormatSettings): Uint8Array;
  assembler(context: WriterContext): Assembler<Batch>;
}
