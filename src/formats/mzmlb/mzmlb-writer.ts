/** mzMLb 1.0: the XML, its index and its arrays as HDF5 datasets. */
import { type Dataset, Hdf5Writer, type WriteAt } from '../../codecs/hdf5/hdf5-writer.js';
import { ELEMENT_BYTES, type ElementType } from '../../codecs/hdf5/structures.js';
import type { Encoding } from '../../model/encoding.js';
import type { DocumentWriter } from '../mzml/document-writer.js';
import type { Fragment, ListName } from '../mzml/fragment.js';
import { XML_DECLARATION } from '../mzml/head.js';
import { CHUNK_BYTES } from './chunk-filter.js';
import { fillOffsetSlot } from './external-arrays.js';

/** Filters chunks, perhaps on other threads, and hands each on in the order given. */
export interface ChunkQueue {
  /** `CHUNK_BYTES` long, with any content. */
  takeBuffer(): Uint8Array<SharedArrayBuffer>;
  /** Takes the buffer back. Resolves when there is room for more, which may be before `deliver` is called. */
  add(chunk: Uint8Array<SharedArrayBuffer>, width: 1 | 4 | 8, deliver: (stored: Uint8Array) => void): Promise<void>;
  drain(): Promise<void>;
}

/** Cuts the bytes of one dataset into chunks. */
class DatasetStream {
  private chunk?: Uint8Array<SharedArrayBuffer>;
  bytes = 0;

  constructor(
    private readonly dataset: Dataset,
    private readonly width: 1 | 4 | 8,
    private readonly queue: ChunkQueue,
  ) {}

  async append(bytes: Uint8Array): Promise<void> {
    for (let from = 0; from < bytes.length;) {
      const filled = this.bytes % CHUNK_BYTES;
      const piece = bytes.subarray(from, from + CHUNK_BYTES - filled);
      (this.chunk ??= this.queue.takeBuffer()).set(piece, filled);
      this.bytes += piece.length;
      from += piece.length;
      if (this.bytes % CHUNK_BYTES === 0) await this.flush();
    }
  }

  async flush(): Promise<void> {
    const { chunk } = this;
    if (!chunk) return;
    const filled = this.bytes % CHUNK_BYTES || CHUNK_BYTES;
    this.chunk = undefined;
    await this.queue.add(chunk.fill(0, filled), this.width, (stored) =>
      this.dataset.appendChunk(stored, filled / this.width),
    );
  }
}

const int64Bytes = (values: number[]): Uint8Array => new Uint8Array(BigInt64Array.from(values, BigInt).buffer);

export class MzmlbWriter implements DocumentWriter {
  private readonly file: Hdf5Writer;
  private readonly streams = new Map<string, DatasetStream>();
  private readonly xml: DatasetStream;

  constructor(
    writeAt: WriteAt,
    private readonly queue: ChunkQueue,
    private readonly encoding: Encoding,
  ) {
    this.file = new Hdf5Writer(writeAt);
    this.xml = this.stream('mzML', 'int8', { version: 'mzMLb 1.0' });
  }

  writeText(xml: string): Promise<void> {
    return this.xml.append(Buffer.from((this.xml.bytes === 0 ? XML_DECLARATION : '') + xml));
  }

  async writeFragment(list: ListName, { buffer, xmlLength, ids, offsets, external }: Fragment): Promise<void> {
    const { datasets, references } = external!;
    const streams = datasets.map(({ name, width }) => this.stream(name, width === 8 ? 'float64' : 'float32'));
    const xml = Buffer.from(buffer, 0, xmlLength);
    for (let at = 0, position = 0; at < references.length; at += 2) {
      const dataset = references[at]!;
      position = fillOffsetSlot(
        xml,
        position,
        streams[dataset]!.bytes / datasets[dataset]!.width + references[at + 1]!,
      );
    }
    await this.appendIndex(
      list,
      offsets.map((offset) => this.xml.bytes + offset),
      `${ids.join('\0')}\0`,
    );
    await this.xml.append(xml);
    for (const [at, { from, to }] of datasets.entries())
      await streams[at]!.append(new Uint8Array(buffer, from, to - from));
  }

  endList(list: ListName): Promise<void> {
    return this.appendIndex(list, [this.xml.bytes], '');
  }

  async finish(): Promise<void> {
    for (const stream of this.streams.values()) await stream.flush();
    await this.queue.drain();
    this.file.finish();
  }

  private async appendIndex(list: ListName, offsets: number[], ids: string): Promise<void> {
    await this.stream(`mzML_${list}Index`, 'int64').append(int64Bytes(offsets));
    await this.stream(`mzML_${list}Index_idRef`, 'int8').append(Buffer.from(ids));
  }

  private stream(name: string, type: ElementType, attributes?: Record<string, string>): DatasetStream {
    let stream = this.streams.get(name);
    if (!stream) {
      const { zlib, level = 1 } = this.encoding;
      const width = ELEMENT_BYTES[type];
      const shape = {
        type,
        chunkElements: CHUNK_BYTES / width,
        shuffled: zlib && width > 1,
        deflateLevel: zlib ? level : undefined,
        attributes,
      };
      this.streams.set(name, (stream = new DatasetStream(this.file.createDataset(name, shape), width, this.queue)));
    }
    return stream;
  }
}
