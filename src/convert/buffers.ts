/** The shared buffers that batches fill, used again and again. */
import { sharedBuffer } from '../bytes.js';

/** Holds a usual batch without growing. Pages cost nothing until they are used. */
const BUFFER_BYTES = 3 << 20;
/** This many buffers are kept for the thread's next conversion. */
const KEPT = 4;

const kept: ArrayBufferLike[] = [];

export class Buffers {
  private readonly spare = kept.splice(0);

  take(): ArrayBufferLike {
    return this.spare.pop() ?? sharedBuffer(BUFFER_BYTES);
  }

  /** Takes back a buffer, or a larger one in its place, that no thread uses any more. */
  give(buffer: ArrayBufferLike): void {
    this.spare.push(buffer);
  }

  close(): void {
    kept.push(...this.spare.filter(({ byteLength }) => byteLength === BUFFER_BYTES).slice(0, KEPT - kept.length));
  }
}
