/** Has the disk take a file's bytes while more are being made, so that the sync at its end has little left to wait for. */
import { open } from 'node:fs/promises';

const SYNC_BYTES = 8 << 20;

/**
 * Returns a function to call with the file's size after each write. Linux tells every open descriptor of a failed write,
 * so a descriptor of our own can ignore one without hiding it from the final sync. Other systems may tell only the first.
 */
export function earlySync(path: string): ((size: number) => void) | undefined {
  if (process.platform !== 'linux') return undefined;
  let synced = 0;
  let busy = false;
  const sync = async (): Promise<void> => {
    const file = await open(path, 'r');
    await file.datasync().finally(() => file.close());
  };
  return (size) => {
    if (busy || size - synced < SYNC_BYTES) return;
    busy = true;
    synced = size;
    void sync()
      .catch(() => undefined)
      .then(() => (busy = false));
  };
}
