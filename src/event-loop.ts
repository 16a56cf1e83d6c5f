/** Long work must pause now and then, or no signal, abort or progress report would get through. */
import { platform } from './platform.js';

const PAUSE_EVERY_MILLISECONDS = 20;

export async function yieldToEvents(abort: AbortSignal | undefined): Promise<void> {
  await platform.yieldToEvents();
  abort?.throwIfAborted();
}

/** Pauses now and then between items, since awaiting alone lets no timer run, and so no abort that one would send. */
export async function* abortable<T>(items: Iterable<T>, abort: AbortSignal | undefined): AsyncGenerator<T> {
  let paused = performance.now();
  abort?.throwIfAborted();
  for (const item of items) {
    yield item;
    abort?.throwIfAborted();
    if (!abort || performance.now() - paused < PAUSE_EVERY_MILLISECONDS) continue;
    await yieldToEvents(abort);
    paused = performance.now();
  }
}

/** Makes a function for a long loop to await on every turn. It pauses only now and then, and is otherwise nearly free. */
export function pacer(abort: AbortSignal | undefined): () => Promise<void> | undefined {
  let paused = -Infinity;
  return () => {
    if (performance.now() - paused < PAUSE_EVERY_MILLISECONDS) return undefined;
    return yieldToEvents(abort).then(() => void (paused = performance.now()));
  };
}
