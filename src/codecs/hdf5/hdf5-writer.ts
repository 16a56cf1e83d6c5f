/**
 * An append-only HDF5 writer for one-dimensional chunked datasets in the root group. Chunks arrive already
 * filtered and go straight to the file; everything that describes them is written at the end.
 *
 * No library does this: h5wasm 0.10 cannot combine shuffle with deflate, cannot take chunks compressed on other threads,
 * and is slow to load, and a native binding would need a compiler at install. The tests read our files with the real one.
 */
import {
  CHUNKS_PER_NODE,
  CHUNK_NODE_BYTES,
  type ChunkEntry,
  type DatasetShape,
  SUPERBLOCK_BYTES,
  UNDEFINED,
  chunkNode,
  datasetHeader,
  rootGroup,
} from './structures.js';

export type WriteAt = (bytes: Uint8Array, position: number) => void;

export interface Dataset {
  /** `stored` must decode to a whole chunk. Only the last may hold fewer `elements` than that. They come in any order. */
  putChunk(index: number, stored: Uint8Array, elements: number): void;
}

interface DatasetState {
  name: string;
  shape: DatasetShape;
  elements: number;
  chunks: ChunkEntry[];
}

export class Hdf5Writer {
  private readonly datasets: DatasetState[] = [];
  private end = SUPERBLOCK_BYTES;

  constructor(private readonly writeAt: WriteAt) {}

  createDataset(name: string, shape: DatasetShape): Dataset {
    const state: DatasetState = { name, shape, elements: 0, chunks: [] };
    this.datasets.push(state);
    return {
      putChunk: (index, stored, elements) => {
        const firstElement = index * shape.chunkElements;
        state.chunks[index] = { address: this.append(stored), storedBytes: stored.length, firstElement };
        state.elements += elements;
      },
    };
  }

  finish(): void {
    const members = this.datasets.map((dataset) => ({
      name: dataset.name,
      header: this.append(datasetHeader(dataset.shape, dataset.elements, this.appendChunkTree(dataset))),
    }));
    const { group, superblock } = rootGroup(members, this.end);
    this.append(group);
    this.writeAt(superblock, 0);
  }

  private append(bytes: Uint8Array): number {
    this.writeAt(bytes, this.end);
    this.end += bytes.length;
    return this.end - bytes.length;
  }

  /** Builds the B-tree from its leaves up, and returns the address of its root. */
  private appendChunkTree({ name, chunks, shape, elements }: DatasetState): number {
    if (chunks.length !== Math.ceil(elements / shape.chunkElements)) throw new Error(`${name} has a gap`);
    if (chunks.length === 0) return UNDEFINED;
    const end = { storedBytes: 0, firstElement: chunks.length * shape.chunkElements };
    for (let level = 0, entries = chunks; ; level++) {
      const nodes: ChunkEntry[] = [];
      for (let first = 0; first < entries.length; first += CHUNKS_PER_NODE) {
        const next = entries[first + CHUNKS_PER_NODE];
        const left = nodes.at(-1)?.address ?? UNDEFINED;
        const right = next ? this.end + CHUNK_NODE_BYTES : UNDEFINED;
        const node = chunkNode(level, entries.slice(first, first + CHUNKS_PER_NODE), next ?? end, left, right);
        nodes.push({ ...entries[first]!, address: this.append(node) });
      }
      if (nodes.length === 1) return nodes[0]!.address;
      entries = nodes;
    }
  }
}
