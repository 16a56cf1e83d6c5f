/** Lets signals, aborts and progress through during long work on the main thread. */
export async function breathe(abort: AbortSignal | undefined): Promise<void> {
  await new Promise(setImmediate);
  abort?.throwIfAborted();
}

const BREATH_MILLISECONDS = 20;

/** Breathes now and then between items, since awaiting alone lets no timer run, and so no abort that one would send. */
export async function* abortable<T>(items: Iterable<T>, abort: AbortSignal | undefined): AsyncGenerator<T> {
  let breathed = performance.now();
  abort?.throwIfAborted();
  for (const item of items) {
    yield item;
    abort?.throwIfAborted();
    if (!abort || performance.now() - breathed < BREATH_MILLISECONDS) continue;
    await breathe(abort);
    breathed = performance.now();
  }
}
