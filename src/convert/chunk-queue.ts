import { CHUNK_BYTES, type ChunkQueue } from '../formats/format.js';
import type { Executor } from '../threads/executor.js';
import { OrderedQueue } from '../threads/ordered-queue.js';
import type { ConversionTasks } from './batch-tasks.js';

/** Room for a chunk that deflate makes larger. */
const BUFFER_BYTES = CHUNK_BYTES + (1 << 14);

/** Has a format's chunks packed by the conversion's threads. */
export function chunkQueue(executor: Executor<ConversionTasks>): ChunkQueue {
  const queue = new OrderedQueue(executor.window);
  const spare: SharedArrayBuffer[] = [];
  return {
    takeBuffer: () => new Uint8Array(spare.pop() ?? new SharedArrayBuffer(BUFFER_BYTES), 0, CHUNK_BYTES),
    add: ({ buffer, length }, width, deliver) =>
      queue.add(executor.run('chunk', { buffer, length, width }), async (packedLength) => {
        await deliver(new Uint8Array(buffer, 0, packedLength));
        spare.push(buffer);
      }),
    drain: () => queue.drain(),
  };
}
