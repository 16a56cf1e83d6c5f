/** Consecutive `spectrum` or `chromatogram` elements as bytes. Any thread makes them, and one writer puts them in order. */
import { ByteList } from '../../model/byte-list.js';
import type { EncodedBatch } from '../format.js';
import type { ArrayWriter, NumberType } from './arrays.js';

export type ListName = 'spectrum' | 'chromatogram';

/** The arrays of a batch that mzMLb stores outside the XML. */
export interface ExternalArrays {
  /** What the batch adds to each dataset, as a range of the batch's buffer. */
  datasets: { name: string; type: NumberType; from: number; to: number }[];
  /** For each array: where in the XML its offset goes, its dataset's place in `datasets`, and its offset within that range. */
  references: { position: number; dataset: number; offset: number }[];
}

/** The buffer starts with the XML. */
export interface XmlBatch extends EncodedBatch {
  xmlLength: number;
  ids: string[];
  /** Where each element starts. */
  offsets: number[];
  external?: ExternalArrays;
}

/** Where a format keeps its arrays. */
export interface ArrayStore {
  write: ArrayWriter;
  /** Appends an element whose arrays came from `write`, and fills their placeholders or notes where they are. */
  append(xml: string, bytes: ByteList): void;
  /** Appends to the batch's bytes whatever was kept out of the XML since the last call. */
  moveTo?(bytes: ByteList): ExternalArrays;
}

export class XmlBatchBuilder {
  private readonly bytes: ByteList;
  private readonly ids: string[] = [];
  private readonly offsets: number[] = [];

  constructor(
    private readonly arrays: ArrayStore,
    buffer?: ArrayBufferLike,
  ) {
    this.bytes = new ByteList(buffer);
  }

  add(id: string, xml: string): void {
    this.ids.push(id);
    // In a file with no index, TidyMS overlooks an element at the very start of its line.
    this.bytes.addText(' ');
    this.offsets.push(this.bytes.length);
    this.arrays.append(xml, this.bytes);
  }

  finish(): XmlBatch {
    const xmlLength = this.bytes.length;
    const external = this.arrays.moveTo?.(this.bytes);
    return { buffer: this.bytes.buffer, xmlLength, ids: this.ids, offsets: this.offsets, external };
  }
}

/** Takes the `mzML` element piece by piece, in order. A call must have finished before the next is made. */
export interface DocumentWriter {
  /** The first call. A `provisional` head has blanks for some source checksums, and `amendHead` will follow. */
  writeHead(xml: string, provisional: boolean): Promise<void>;
  /** Replaces that text by one as long. Absent if what has been written cannot be changed. */
  amendHead?: (xml: string) => void;
  writeText(xml: string): Promise<void>;
  writeBatch(list: ListName, batch: XmlBatch): Promise<void>;
  /** Says that the list's closing tag comes next, or would if the list were there. */
  endList(list: ListName): Promise<void>;
  finish(): Promise<void>;
}
