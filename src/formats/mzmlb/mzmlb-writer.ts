/** mzMLb 1.0: the XML, its index and its arrays as HDF5 datasets. */
import { utf8 } from '../../bytes.js';
import { Hdf5Writer, type WriteAt } from '../../codecs/hdf5/hdf5-writer.js';
import { ELEMENT_BYTES, type ElementType } from '../../codecs/hdf5/structures.js';
import type { Encoding } from '../../model/document.js';
import { ChunkCutter } from '../chunks.js';
import { CHUNK_BYTES, type ChunkQueue } from '../format.js';
import type { DocumentWriter, XmlBatch, ListName } from '../mzml/xml-batch.js';
import { XML_DECLARATION } from '../mzml/head.js';
import { writeOffset } from './external-arrays.js';

const int64Bytes = (values: number[]): Uint8Array => new Uint8Array(BigInt64Array.from(values, BigInt).buffer);

export class MzmlbWriter implements DocumentWriter {
  private readonly file: Hdf5Writer;
  private readonly datasets = new Map<string, ChunkCutter>();
  private readonly xml: ChunkCutter;
  private head: Uint8Array = new Uint8Array(0);
  /** Each stores a chunk that holds part of the head. They are called last, so that the head can be amended until then. */
  private readonly headChunks: (() => Promise<void>)[] = [];

  constructor(
    writeAt: WriteAt,
    private readonly queue: ChunkQueue,
    private readonly encoding: Encoding,
  ) {
    this.file = new Hdf5Writer(writeAt);
    this.xml = this.dataset('mzML', 'int8', { version: 'mzMLb 1.0' });
  }

  writeHead(xml: string): Promise<void> {
    this.amendHead(xml);
    return this.xml.append(this.head);
  }

  readonly amendHead = (xml: string): void => {
    this.head = utf8(XML_DECLARATION + xml);
  };

  writeText(xml: string): Promise<void> {
    return this.xml.append(utf8(xml));
  }

  async writeBatch(list: ListName, { buffer, xmlLength, ids, offsets, external }: XmlBatch): Promise<void> {
    const { datasets, references } = external!;
    const cutters = datasets.map(({ name, type }) => this.dataset(name, type));
    const xml = new Uint8Array(buffer, 0, xmlLength);
    for (const { position, dataset, offset } of references)
      writeOffset(xml, position, cutters[dataset]!.bytes / ELEMENT_BYTES[datasets[dataset]!.type] + offset);
    await this.appendIndex(
      list,
      offsets.map((offset) => this.xml.bytes + offset),
      `${ids.join('\0')}\0`,
    );
    await this.xml.append(xml);
    for (const [at, { from, to }] of datasets.entries())
      await cutters[at]!.append(new Uint8Array(buffer, from, to - from));
  }

  endList(list: ListName): Promise<void> {
    return this.appendIndex(list, [this.xml.bytes], '');
  }

  async finish(): Promise<void> {
    for (const cutter of this.datasets.values()) await cutter.flush();
    for (const store of this.headChunks) await store();
    await this.queue.drain();
    this.file.finish();
  }

  private async appendIndex(list: ListName, offsets: number[], ids: string): Promise<void> {
    await this.dataset(`mzML_${list}Index`, 'int64').append(int64Bytes(offsets));
    await this.dataset(`mzML_${list}Index_idRef`, 'int8').append(utf8(ids));
  }

  /** Creates the dataset when it is first asked for. */
  private dataset(name: string, type: ElementType, attributes?: Record<string, string>): ChunkCutter {
    let cutter = this.datasets.get(name);
    if (!cutter) {
      const { zlib, level = 1 } = this.encoding;
      const width = ELEMENT_BYTES[type];
      const shape = {
        type,
        chunkElements: CHUNK_BYTES / width,
        shuffled: zlib && width > 1,
        deflateLevel: zlib ? level : undefined,
        attributes,
      };
      const dataset = this.file.createDataset(name, shape);
      let chunks = 0;
      cutter = new ChunkCutter(this.queue, async (chunk, filled) => {
        const index = chunks++;
        // HDF5 stores even the last chunk whole.
        const store = (): Promise<void> =>
          this.queue.add(chunk.fill(0, filled), width, (stored) => dataset.putChunk(index, stored, filled / width));
        if (cutter !== this.xml || index * CHUNK_BYTES >= this.head.length) return store();
        this.headChunks.push(() => {
          chunk.set(this.head.subarray(index * CHUNK_BYTES, (index + 1) * CHUNK_BYTES));
          return store();
        });
      });
      this.datasets.set(name, cutter);
    }
    return cutter;
  }
}
