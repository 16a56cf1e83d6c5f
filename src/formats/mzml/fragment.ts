/** A stretch of spectra or chromatograms as bytes, made anywhere and handed to a document writer. */
import type { ArrayWriter } from './arrays.js';

export type ListName = 'spectrum' | 'chromatogram';

/** The arrays of a fragment that mzMLb stores outside the XML. */
export interface ExternalArrays {
  /** Each dataset's share, as a range of the fragment's buffer. */
  datasets: { name: string; width: 4 | 8; from: number; to: number }[];
  /** For each array in the XML, its dataset's place in `datasets` and its offset within that share. */
  references: number[];
}

export interface Fragment {
  /**
   * Starts with the XML, and goes back to its maker for reuse. Shared rather than transferred: after a thread's
   * first transfer, V8 checks every typed-array access on it for detachment, which slows every loop.
   */
  buffer: SharedArrayBuffer;
  xmlLength: number;
  ids: string[];
  /** Where each element starts. */
  offsets: number[];
  external?: ExternalArrays;
}

/** Bytes that grow at their end. */
export class ByteList {
  private bytes: Buffer;
  length = 0;

  constructor(buffer = new SharedArrayBuffer(1 << 16)) {
    this.bytes = Buffer.from(buffer);
  }

  get buffer(): SharedArrayBuffer {
    return this.bytes.buffer as SharedArrayBuffer;
  }

  view(): Buffer {
    return this.bytes.subarray(0, this.length);
  }

  addText(text: string): void {
    // Nearly all text is ASCII; if the guess proves short, UTF-8's worst case is reserved.
    this.reserve(text.length + 4);
    let written = this.bytes.write(text, this.length);
    if (this.length + written > this.bytes.length - 4) {
      this.reserve(3 * text.length);
      written = this.bytes.write(text, this.length);
    }
    this.length += written;
  }

  addBytes(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  private reserve(extra: number): void {
    if (this.length + extra <= this.bytes.length) return;
    const larger = Buffer.from(new SharedArrayBuffer(Math.ceil(1.5 * (this.length + extra))));
    larger.set(this.view());
    this.bytes = larger;
  }
}

/** Where a format keeps its arrays. */
export interface ArrayStore {
  write: ArrayWriter;
  /** Appends to the fragment's bytes whatever was kept out of the XML since the last call. */
  moveTo?(bytes: ByteList): ExternalArrays;
}

export class FragmentBuilder {
  private readonly bytes: ByteList;
  private readonly ids: string[] = [];
  private readonly offsets: number[] = [];

  constructor(
    private readonly arrays: ArrayStore,
    buffer?: SharedArrayBuffer,
  ) {
    this.bytes = new ByteList(buffer);
  }

  add(id: string, xml: string): void {
    this.ids.push(id);
    this.offsets.push(this.bytes.length);
    this.bytes.addText(xml);
  }

  finish(): Fragment {
    const xmlLength = this.bytes.length;
    const external = this.arrays.moveTo?.(this.bytes);
    return { buffer: this.bytes.buffer, xmlLength, ids: this.ids, offsets: this.offsets, external };
  }
}
