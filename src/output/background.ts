/** Keeps the main thread from waiting for the system, which for imzML would otherwise be most of its time. */
import { write } from 'node:fs';
import { open } from 'node:fs/promises';

/** A smaller write is over before another thread could be woken. */
export const BACKGROUND_BYTES = 1 << 19;
const FLUSH_BYTES = 1 << 26;

export async function writeInBackground(descriptor: number, bytes: Uint8Array, position: number): Promise<void> {
  for (let done = 0; done < bytes.length;) {
    done += await new Promise<number>((resolve, reject) =>
      write(descriptor, bytes, done, bytes.length - done, position + done, (error, count) =>
        error ? reject(error) : resolve(count),
      ),
    );
  }
}

/**
 * Makes a function that is told the file's size as it grows, and sends it to the disk meanwhile, so that the last sync
 * has little left to do. It opens the file anew, so that a failure is still that sync's to report.
 */
export function earlyFlusher(path: string): (size: number) => void {
  let due = FLUSH_BYTES;
  return (size) => {
    if (size < due) return;
    due = Infinity;
    void open(path, 'r+')
      .then((file) => file.datasync().finally(() => file.close()))
      .catch(() => undefined)
      .then(() => (due = size + FLUSH_BYTES));
  };
}
