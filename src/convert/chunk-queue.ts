import { CHUNK_BYTES, type ChunkQueue } from '../formats/format.js';
import { type Executor, OrderedQueue } from '../threads/executor.js';
import type { ConversionTasks } from './batch-tasks.js';
import type { Buffers } from './buffers.js';

/** Has a format's chunks packed by the conversion's threads. */
export function chunkQueue(executor: Executor<ConversionTasks>, buffers: Buffers): ChunkQueue {
  const queue = new OrderedQueue(executor.window);
  return {
    takeBuffer: () => new Uint8Array(buffers.take(), 0, CHUNK_BYTES),
    add: ({ buffer, length }, width, deliver) =>
      queue.add(executor.run('chunk', { buffer, length, width }), async (packedLength) => {
        await deliver(new Uint8Array(buffer, 0, packedLength));
        buffers.give(buffer);
      }),
    drain: () => queue.drain(),
  };
}
