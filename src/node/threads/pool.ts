/** The worker threads of one conversion, or of all those in a batch. */
import { type WorkerPool } from '../../model/worker.js';
import { onRemovingAll } from '../temporary.js';
import { roomForWorkers } from './limits.js';
import { WorkerHandle } from './worker-handle.js';

/** A worker obeys between two batches, unless a disk holds it up. */
const HALT_MILLISECONDS = 5000;

export class Pool implements WorkerPool {
  private readonly workers: WorkerHandle[] = [];
  private room?: number;
  private forget?: () => void;

  workersFor(count: number): WorkerHandle[] {
    try {
      while (this.workers.length < count && this.workers.length < (this.room ??= roomForWorkers()))
        this.workers.push(new WorkerHandle());
    } catch {
      // A limit on processes or memory has been reached, and the threads that there are can do the work.
      this.room = this.workers.length;
    }
    return this.workers.filter((worker) => !worker.ended).slice(0, count);
  }

  /** For workers that write files of their own, which a signal must remove like those of the main thread. */
  haltOnSignal(): void {
    this.forget ??= onRemovingAll(() => {
      const deadline = Date.now() + HALT_MILLISECONDS;
      for (const wait of this.workers.map((worker) => worker.halt())) wait(deadline);
    });
  }

  async close(): Promise<void> {
    this.forget?.();
    await Promise.all(this.workers.map((worker) => worker.stop()));
  }
}

let shared: Pool | undefined;

/** Lends `action` a pool: that of the batch under way, or one of its own. */
export async function withPool<T>(action: (pool: Pool) => Promise<T>): Promise<T> {
  if (shared) return action(shared);
  const pool = new Pool();
  try {
    return await action(pool);
  } finally {
    await pool.close();
  }
}

/** For the command, which has the process to itself: every conversion until `action` ends uses the same pool. */
export function withSharedPool<T>(action: (pool: Pool) => Promise<T>): Promise<T> {
  return withPool((pool) => action((shared = pool)).finally(() => (shared = undefined)));
}
