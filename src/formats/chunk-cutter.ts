import { copyBytes } from '../bytes.js';
import { CHUNK_BYTES, type ChunkQueue } from './format.js';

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
