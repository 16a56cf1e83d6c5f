/** Has the disk take a file's bytes while more are being made, so that the sync at its end has little left to wait for. */
import { close, fdatasync, open } from 'node:fs';

const SYNC_BYTES = 8 << 20;

/**
 * Returns a function to call with the file's size after each write. Linux tells every open descriptor of a failed write,
 * so a descriptor of our own can ignore one without hiding it from the final sync. Other systems may tell only the first.
 */
export function earlySync(path: string): ((size: number) => void) | undefined {
  if (process.platform !== 'linux') return undefined;
  let synced = 0;
  let busy = false;
  const done = (): void => void (busy = false);
  return (size) => {
    if (busy || size - synced < SYNC_BYTES) return;
    busy = true;
    synced = size;
    open(path, 'r', (error, descriptor) => (error ? done() : fdatasync(descriptor, () => close(descriptor, done))));
  };
}
