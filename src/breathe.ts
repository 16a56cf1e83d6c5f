/** Lets signals, aborts and progress through during long work on the main thread. */
export async function breathe(abort: AbortSignal | undefined): Promise<void> {
  await new Promise(setImmediate);
  abort?.throwIfAborted();
}
