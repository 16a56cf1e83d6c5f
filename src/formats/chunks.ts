/** gzip and mzMLb compress across the bounds of batches. Their bytes are cut into chunks, which the threads compress in parallel. */
import { deflateTextPiece } from '../codecs/deflate.js';
import { copyBytes } from '../bytes.js';
import type { WriteBytes } from '../model/output.js';
import { platform } from '../platform.js';
import { CHUNK_BYTES, type ChunkQueue, type FormatSettings, type WriterContext } from './format.js';

/** Cuts a stream of bytes into chunks, and passes on each with how much of it is filled. */
export class ChunkCutter {
  private chunk?: Uint8Array;
  bytes = 0;

  constructor(
    private readonly queue: ChunkQueue,
    private readonly pass: (chunk: Uint8Array, filled: number) => Promise<void>,
  ) {}

  async append(bytes: Uint8Array): Promise<void> {
    for (let from = 0; from < bytes.length;) {
      const filled = this.bytes % CHUNK_BYTES;
      const piece = bytes.subarray(from, from + CHUNK_BYTES - filled);
      copyBytes(piece, (this.chunk ??= this.queue.takeBuffer()), filled);
      this.bytes += piece.length;
      from += piece.length;
      if (this.bytes % CHUNK_BYTES === 0) await this.flush();
    }
  }

  /** Nothing may be appended after a partly filled chunk has gone. */
  async flush(): Promise<void> {
    const { chunk } = this;
    this.chunk = undefined;
    if (chunk) await this.pass(chunk, this.bytes % CHUNK_BYTES || CHUNK_BYTES);
  }
}

/** Base64 gains next to nothing from higher levels. */
const GZIP_LEVEL = 1;
/** No name and no time, so that the bytes do not depend on where or when. */
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 255);
const EMPTY_LAST_BLOCK = [3, 0];

export function packGzip(chunk: Uint8Array, _width: number, { encoding }: FormatSettings): Uint8Array {
  // The kernel passes over base64, which is right only if the arrays are compressed already.
  if (encoding.zlib && encoding.level === undefined) return deflateTextPiece(chunk);
  return platform.zlib.deflatePiece(chunk, encoding.level ?? GZIP_LEVEL);
}

/** Writes to the first file, through gzip if the settings ask for it. */
export function textStream({ settings, files, chunks }: WriterContext): {
  write: WriteBytes;
  finish: () => Promise<void>;
} {
  const { write } = files[0]!;
  if (!settings.gzip) return { write, finish: () => Promise.resolve() };
  const cutter = new ChunkCutter(chunks, (chunk, filled) => chunks.add(chunk.subarray(0, filled), 1, write));
  let checksum = 0;
  return {
    async write(bytes) {
      if (bytes.length === 0) return;
      if (cutter.bytes === 0) await write(GZIP_HEADER);
      checksum = platform.zlib.crc32(bytes, checksum);
      await cutter.append(bytes);
    },
    async finish() {
      await cutter.flush();
      await chunks.drain();
      const trailer = Uint32Array.of(checksum, cutter.bytes % 2 ** 32);
      await write(Uint8Array.of(...EMPTY_LAST_BLOCK, ...new Uint8Array(trailer.buffer)));
    },
  };
}
