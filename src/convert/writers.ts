/** Connects each format's writer to the output, with compression done by the executor. */
import { crc32 } from 'node:zlib';
import type { DocumentWriter, Spool, WriteBytes } from '../formats/mzml/document-writer.js';
import { IndexedMzmlWriter, plainMzmlWriter } from '../formats/mzml/mzml-writer.js';
import { CHUNK_BYTES } from '../formats/mzmlb/chunk-filter.js';
import { type ChunkQueue, MzmlbWriter } from '../formats/mzmlb/mzmlb-writer.js';
import { type Executor, OrderedQueue } from '../threads/executor.js';
import type { OutputSettings } from '../options/settings.js';
import type { Output } from '../output/output.js';

/** Room for a chunk that deflate makes larger. */
const BUFFER_BYTES = CHUNK_BYTES + (1 << 14);
/** No name and no time, so that the bytes do not depend on where or when. */
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 255);
const EMPTY_LAST_BLOCK = [3, 0];

function chunkQueue(executor: Executor): ChunkQueue {
  const queue = new OrderedQueue(executor.window);
  const spare: SharedArrayBuffer[] = [];
  return {
    takeBuffer: () => new Uint8Array(spare.pop() ?? new SharedArrayBuffer(BUFFER_BYTES), 0, CHUNK_BYTES),
    add: (chunk, width, deliver) =>
      queue.add(executor.run('chunk', { buffer: chunk.buffer, width }), ({ buffer, length }) => {
        deliver(new Uint8Array(buffer, 0, length));
        spare.push(buffer);
      }),
    drain: () => queue.drain(),
  };
}

/** One gzip member, from pieces deflated side by side. */
function gzipStream(write: WriteBytes, executor: Executor): { write: WriteBytes; finish(): Promise<void> } {
  const queue = new OrderedQueue(executor.window);
  const spare: SharedArrayBuffer[] = [];
  let piece = new SharedArrayBuffer(BUFFER_BYTES);
  let filled = 0;
  let size = 0;
  let checksum = 0;
  const flush = async (): Promise<void> => {
    if (size === 0) await write(GZIP_HEADER);
    size += filled;
    await queue.add(executor.run('gzip', { buffer: piece, length: filled }), async ({ buffer, length }) => {
      await write(new Uint8Array(buffer, 0, length));
      spare.push(buffer);
    });
    piece = spare.pop() ?? new SharedArrayBuffer(BUFFER_BYTES);
    filled = 0;
  };
  return {
    async write(bytes) {
      for (let from = 0; from < bytes.length;) {
        const part = bytes.subarray(from, from + CHUNK_BYTES - filled);
        checksum = crc32(part, checksum);
        new Uint8Array(piece).set(part, filled);
        filled += part.length;
        from += part.length;
        if (filled === CHUNK_BYTES) await flush();
      }
    },
    async finish() {
      if (filled > 0) await flush();
      await queue.drain();
      await write(
        Uint8Array.of(...EMPTY_LAST_BLOCK, ...new Uint8Array(Uint32Array.of(checksum, size % 2 ** 32).buffer)),
      );
    },
  };
}

export function documentWriter(
  settings: OutputSettings,
  output: Output,
  spool: Spool,
  executor: Executor,
): DocumentWriter {
  if (settings.format === 'mzMLb') return new MzmlbWriter(output.writeAt, chunkQueue(executor), settings.encoding);
  const gzip = settings.gzip ? gzipStream(output.write, executor) : undefined;
  const write = gzip?.write ?? output.write;
  const writer = settings.index ? new IndexedMzmlWriter(write, spool) : plainMzmlWriter(write);
  return {
    writeText: (xml) => writer.writeText(xml),
    writeFragment: (list, fragment) => writer.writeFragment(list, fragment),
    endList: (list) => writer.endList(list),
    async finish() {
      await writer.finish();
      await gzip?.finish();
    },
  };
}
