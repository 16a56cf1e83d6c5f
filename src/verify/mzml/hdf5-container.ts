/** Opens mzMLb with the HDF5 library, which the writer does not use. */
import type { Dataset } from 'h5wasm';
import { InputError, causeOf } from '../../errors.js';
import { withForwardSlashes } from '../../node/paths.js';
import { grouped } from '../../text.js';
import { rethrowIfNoFault } from '../no-fault.js';
import { type Container, type Elements, PIECE_BYTES } from './containers.js';

/** For a dataset that is not stored in chunks. */
const WINDOW_ELEMENTS = 1 << 17;

/** Has the same message for everything that lies in the chunk. */
export class DamagedChunk extends Error {}

/** HDF5 reports a whole stack, whose last line says the most. */
function inPlainWords<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    rethrowIfNoFault(path, error);
    const last = causeOf(error)
      .split('\n')
      .findLast((line) => /^\s*#\d+/.test(line));
    throw last ? new Error(last.replace(/^.*\(\): /, ''), { cause: error }) : error;
  }
}

/** Reads whole chunks and keeps the last, since HDF5 would inflate one again for every small array in it. */
class ChunkReader {
  readonly length: number;
  private readonly step: number;
  private none?: Elements;
  private chunk?: { from: number; values: Elements | DamagedChunk };

  constructor(
    private readonly path: string,
    private readonly name: string,
    readonly dataset: Dataset,
  ) {
    this.length = dataset.shape?.[0] ?? 0;
    this.step = dataset.metadata.chunks?.[0] ?? WINDOW_ELEMENTS;
  }

  read(from: number, count: number): Elements {
    if (!(Number.isInteger(from) && Number.isInteger(count) && from >= 0 && count >= 0 && from + count <= this.length))
      throw new Error(`it lies outside the dataset ${this.name}`);
    if (count === 0) return (this.none ??= this.slice(0, 0));
    const first = this.rest(from);
    if (count <= first.length) return first.subarray(0, count);
    const bytes = new Uint8Array(count * first.BYTES_PER_ELEMENT);
    for (let done = 0; done < count;) {
      const part = this.rest(from + done).subarray(0, count - done);
      bytes.set(new Uint8Array(part.buffer, part.byteOffset, part.byteLength), done * part.BYTES_PER_ELEMENT);
      done += part.length;
    }
    return new (first.constructor as new (buffer: ArrayBuffer) => Elements)(bytes.buffer);
  }

  private slice(from: number, to: number): Elements {
    const values = inPlainWords(this.path, () => this.dataset.slice([[from, to]]));
    if (!ArrayBuffer.isView(values)) throw new Error(`the dataset ${this.name} holds no numbers`);
    return values as Elements;
  }

  /** From an element to the end of its chunk. */
  private rest(element: number): Elements {
    const from = element - (element % this.step);
    if (this.chunk?.from !== from) this.chunk = { from, values: this.load(from) };
    if (this.chunk.values instanceof DamagedChunk) throw this.chunk.values;
    return this.chunk.values.subarray(element - from);
  }

  private load(from: number): Elements | DamagedChunk {
    const to = Math.min(this.length, from + this.step);
    try {
      return this.slice(from, to);
    } catch (error) {
      if (error instanceof InputError) throw error;
      const where = `the chunk with values ${grouped(from + 1)} to ${grouped(to)} of the dataset ${this.name}`;
      return new DamagedChunk(`${where} is damaged`, { cause: error });
    }
  }
}

async function loadLibrary(path: string): Promise<typeof import('h5wasm/node')> {
  try {
    const hdf5 = await import('h5wasm/node');
    (await hdf5.ready).activate_throwing_error_handler();
    return hdf5;
  } catch (error) {
    rethrowIfNoFault(path, error);
    throw new InputError(path, `could not be checked, because the HDF5 library did not start: ${causeOf(error)}`);
  }
}

export async function openHdf5(path: string): Promise<Container> {
  const hdf5 = await loadLibrary(path);
  const file = inPlainWords(path, () => new hdf5.File(withForwardSlashes(path), 'r'));
  const readers = new Map<string, ChunkReader>();
  const open = (name: string): ChunkReader =>
    readers.get(name) ??
    inPlainWords(path, () => {
      const dataset = file.keys().includes(name) ? file.get(name) : undefined;
      if (!(dataset instanceof hdf5.Dataset)) throw new Error(`the dataset ${name} is missing`);
      return readers.set(name, new ChunkReader(path, name, dataset)).get(name)!;
    });

  return {
    *xml() {
      const xml = open('mzML');
      if (inPlainWords(path, () => xml.dataset.attrs.version?.value) !== 'mzMLb 1.0')
        throw new Error('the mzML dataset is not marked "mzMLb 1.0"');
      for (let from = 0; from < xml.length; from += PIECE_BYTES) {
        const piece = xml.read(from, Math.min(PIECE_BYTES, xml.length - from));
        yield new Uint8Array(piece.buffer, piece.byteOffset, piece.byteLength);
      }
    },
    datasets: { length: (name) => open(name).length, read: (name, from, count) => open(name).read(from, count) },
    close: () => void file.close(),
  };
}
