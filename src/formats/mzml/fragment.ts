/** A stretch of spectra or chromatograms as bytes, made anywhere and handed to a document writer. */
import { ByteList } from '../../model/byte-list.js';
import type { EncodedBatch } from '../format.js';
import type { ArrayWriter, NumberType } from './arrays.js';

export type ListName = 'spectrum' | 'chromatogram';

/** The arrays of a fragment that mzMLb stores outside the XML. */
export interface ExternalArrays {
  /** Each dataset's share, as a range of the fragment's buffer. */
  datasets: { name: string; type: NumberType; from: number; to: number }[];
  /** For each array: where in the XML its offset goes, its dataset's place in `datasets`, and its offset within that share. */
  references: { position: number; dataset: number; offset: number }[];
}

/** The buffer starts with the XML. */
export interface Fragment extends EncodedBatch {
  xmlLength: number;
  ids: string[];
  /** Where each element starts. */
  offsets: number[];
  external?: ExternalArrays;
}

/** Where a format keeps its arrays. */
export interface ArrayStore {
  write: ArrayWriter;
  /** Appends an element that was made with `write`, and deals with its placeholders. */
  append(xml: string, bytes: ByteList): void;
  /** Appends to the fragment's bytes whatever was kept out of the XML since the last call. */
  moveTo?(bytes: ByteList): ExternalArrays;
}

export class FragmentBuilder {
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
    this.offsets.push(this.bytes.length);
    this.arrays.append(xml, this.bytes);
  }

  finish(): Fragment {
    const xmlLength = this.bytes.length;
    const external = this.arrays.moveTo?.(this.bytes);
    return { buffer: this.bytes.buffer, xmlLength, ids: this.ids, offsets: this.offsets, external };
  }
}

/** Takes the `mzML` element piece by piece, in order. A call must have finished before the next is made. */
export interface DocumentWriter {
  /** The first call. If the text is `provisional`, `amendHead` will follow. */
  writeHead(xml: string, provisional: boolean): Promise<void>;
  /** Replaces that text by one as long. Absent if what has been written cannot be changed. */
  amendHead?: (xml: string) => void;
  writeText(xml: string): Promise<void>;
  writeFragment(list: ListName, fragment: Fragment): Promise<void>;
  /** Says that the list's closing tag comes next, or would if the list were there. */
  endList(list: ListName): Promise<void>;
  finish(): Promise<void>;
}
