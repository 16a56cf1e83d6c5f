/** Opens mzML, gzipped mzML and mzMLb, with readers that share no code with the writers. */
import { createReadStream } from 'node:fs';
import type { Dataset } from 'h5wasm';
import { Inflate } from 'pako';

const WINDOW_BYTES = 1 << 20;

export type Elements = Int8Array | BigInt64Array | Float32Array | Float64Array;

export interface Container {
  xml(): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  /** Only in mzMLb. */
  datasets?: { length(name: string): number; read(name: string, from: number, count: number): Elements };
  close(): void;
}

async function* gunzip(path: string): AsyncGenerator<Uint8Array> {
  const inflater = new Inflate();
  const pieces: Uint8Array[] = [];
  let ended = false;
  inflater.onData = (piece) => void pieces.push(piece);
  inflater.onEnd = (status) => {
    ended = true;
    if (status !== 0) throw new Error('the gzip data are damaged');
  };
  for await (const piece of createReadStream(path) as AsyncIterable<Buffer>) {
    if (ended) throw new Error('other bytes follow the gzip data');
    inflater.push(piece);
    yield* pieces.splice(0);
  }
  if (!ended) throw new Error('the gzip data are cut short');
}

export async function openHdf5(path: string): Promise<Container> {
  const hdf5 = await import('h5wasm/node');
  (await hdf5.ready).activate_throwing_error_handler();
  const file = new hdf5.File(path, 'r');
  /** HDF5 would inflate a whole chunk again for every small array in it. */
  const windows = new Map<
    string,
    { dataset: Dataset; length: number; width: number; from: number; values?: Elements }
  >();

  const open = (name: string): NonNullable<ReturnType<typeof windows.get>> => {
    if (!windows.has(name)) {
      const dataset = file.keys().includes(name) ? file.get(name) : undefined;
      if (!(dataset instanceof hdf5.Dataset)) throw new Error(`the dataset ${name} is missing`);
      windows.set(name, { dataset, length: dataset.shape?.[0] ?? 0, width: dataset.metadata.size, from: 0 });
    }
    return windows.get(name)!;
  };
  const read = (name: string, from: number, count: number): Elements => {
    const window = open(name);
    if (!(from >= 0 && count >= 0 && from + count <= window.length))
      throw new Error(`it lies outside the dataset ${name}`);
    if (count === 0) return window.width === 4 ? new Float32Array(0) : new Float64Array(0);
    if (!window.values || from < window.from || from + count > window.from + window.values.length) {
      const step = WINDOW_BYTES / window.width;
      const end = Math.min(window.length, Math.ceil((from + count) / step) * step);
      window.values = window.dataset.slice([[from, end]]) as Elements;
      window.from = from;
    }
    return window.values.subarray(from - window.from, from - window.from + count);
  };

  return {
    *xml() {
      const { dataset, length } = open('mzML');
      if (dataset.attrs.version?.value !== 'mzMLb 1.0') throw new Error('the mzML dataset is not marked "mzMLb 1.0"');
      for (let from = 0; from < length; from += WINDOW_BYTES) {
        const piece = read('mzML', from, Math.min(WINDOW_BYTES, length - from));
        yield new Uint8Array(piece.buffer, piece.byteOffset, piece.byteLength);
      }
    },
    datasets: { length: (name) => open(name).length, read },
    close: () => void file.close(),
  };
}

export const openPlain = (path: string): Container => ({ xml: () => createReadStream(path), close: () => undefined });
export const openGzip = (path: string): Container => ({ xml: () => gunzip(path), close: () => undefined });
