/** Consecutive `spectrum` or `chromatogram` elements as bytes. Any thread makes them, and one writer puts them in order. */
import { ByteList } from '../../model/byte-list.js';
import type { EncodedBatch } from '../format.js';
import type { ArrayWriter, NumberType } from './arrays.js';
import { XmlBytes } from './xml-bytes.js';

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
  /** Appends to the batch's bytes whatever was kept out of the XML since the last call. */
  moveTo?(bytes: ByteList): ExternalArrays;
}

/** A batch is finished before the thread starts another, so all use the same memory. */
const xml = new XmlBytes();

export class XmlBatchBuilder {
  private readonly ids: string[] = [];
  private readonly offsets: number[] = [];

  constructor(
    private readonly arrays: ArrayStore,
    private readonly buffer?: ArrayBufferLike,
  ) {
    xml.length = 0;
  }

  /** Gives the bytes to which the element is to be added. */
  start(id: string): XmlBytes {
    this.ids.push(id);
    // In a file with no index, TidyMS overlooks an element at the very start of its line.
    xml.addText(' ');
    this.offsets.push(xml.length);
    return xml;
  }

  finish(): XmlBatch {
    const bytes = new ByteList(this.buffer);
    bytes.addBytes(xml.view());
    const external = this.arrays.moveTo?.(bytes);
    return { buffer: bytes.buffer, xmlLength: xml.length, ids: this.ids, offsets: this.offsets, external };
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
