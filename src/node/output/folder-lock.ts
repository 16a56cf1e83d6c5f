/** Lets one conversion at a time rename a set of files in a folder, so that two sets of the same names cannot mix. */
import { closeSync, openSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { statusOf } from '../input/disk.js';

const LOCK_NAME = '.waters2mzml.lock';
const PAUSE_MS = 10;
/** Ten seconds, which is three times the longest that one rename is tried for. */
const PAUSES_UNTIL_STALE = 1000;

/** Sleeps without yielding, so that no signal handler runs between one rename and the next. */
export function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Another user's lock file may not be ours to touch or remove, which does the outputs no harm. */
function ifAllowed(action: () => void): void {
  try {
    action();
  } catch {
    // At worst, the next conversion waits until the lock is stale.
  }
}

const touch = (lock: string): void => ifAllowed(() => utimesSync(lock, new Date(), new Date()));

/** A lock that does not change was left by a crash. Its age would not tell, since a share has a clock of its own. */
function acquire(lock: string): void {
  let seen: string | undefined;
  for (let unchanged = 0; ; unchanged++) {
    try {
      return closeSync(openSync(lock, 'wx'));
    } catch (error) {
      // Windows answers EPERM while the last holder's file is being deleted.
      if (!['EEXIST', 'EPERM'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
    }
    const status = statusOf(lock);
    const state = `${status?.ino} ${status?.mtimeMs}`;
    if (state !== seen) [seen, unchanged] = [state, 0];
    // Touching it takes it over, and has any others that wait for it start counting again.
    if (unchanged === PAUSES_UNTIL_STALE) return touch(lock);
    pause(PAUSE_MS);
  }
}

export interface FolderLock {
  /** Shows those who wait that the holder is alive. */
  renew(): void;
  release(): void;
}

export function lockFolder(folder: string): FolderLock {
  const lock = join(folder, LOCK_NAME);
  acquire(lock);
  return { renew: () => touch(lock), release: () => ifAllowed(() => rmSync(lock)) };
}
