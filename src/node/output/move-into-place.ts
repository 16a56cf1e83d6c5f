/** Renames finished files over their targets, all or none. */
import { lstatSync, renameSync } from 'node:fs';
import { dirname } from 'node:path';
import { OutputError, causeOf, writing } from '../../errors.js';
import { removeAllTemporary, removeTemporary, temporaryPath } from '../temporary.js';
import { type FolderLock, lockFolder, pause } from './folder-lock.js';

/** The rename that makes a finished file appear. */
export interface Move {
  /** For messages. */
  name: string;
  from: string;
  to: string;
}

/** What Windows and its shares answer while a virus scanner, an indexer or a viewer has the file open. */
const BUSY = ['EPERM', 'EBUSY', 'EACCES'];
const PAUSES_MS = [10, 20, 50, 100, 200, 400, 800, 1400];
const HELD_SIGNALS: NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP'];

function rename({ name, from, to }: Move): void {
  for (let attempt = 0; ; attempt++) {
    try {
      return renameSync(from, to);
    } catch (error) {
      if (!BUSY.includes((error as NodeJS.ErrnoException).code ?? '')) throw new OutputError(name, causeOf(error));
      if (attempt === PAUSES_MS.length)
        throw new OutputError(name, 'cannot be put in place: another program has it open, or permission is denied');
      pause(PAUSES_MS[attempt]!);
    }
  }
}

/** A signal without a listener ends a program that uses the library at once. This puts it off until we yield. */
function holdSignals(): void {
  for (const signal of HELD_SIGNALS.filter((each) => process.listenerCount(each) === 0)) {
    const raise = (): void => {
      if (process.listenerCount(signal) > 0) return;
      removeAllTemporary();
      process.kill(process.pid, signal);
    };
    process.once(signal, raise);
    // Two turns, since a whole one must pass for a signal to be delivered.
    setImmediate(() => setImmediate(() => process.off(signal, raise)));
  }
}

/** Reverses the renames that are `done`. Returns a message for each that cannot be reversed. */
function undo(done: Move[], earlier: Move[], lock: FolderLock): string[] {
  return done.toReversed().flatMap((move) => {
    try {
      lock.renew();
      rename({ name: move.name, from: move.to, to: move.from });
      return [];
    } catch {
      return [earlier.includes(move) ? `the earlier ${move.name} is now ${move.to}` : `the new ${move.name} remains`];
    }
  });
}

/**
 * Moves the earlier files aside and the new ones in. The main file, `moves[0]`, leaves first and arrives last, so that not
 * even a crash leaves it beside the files of another conversion. Returns where the earlier files went.
 */
function exchange(moves: Move[], lock: FolderLock): Move[] {
  const earlier = moves.flatMap(({ name, to }) => {
    const status = writing(name, () => lstatSync(to, { throwIfNoEntry: false }));
    if (status?.isDirectory()) throw new OutputError(name, 'is a directory');
    return status ? [{ name, from: to, to: temporaryPath(dirname(to)) }] : [];
  });
  const done: Move[] = [];
  for (const move of [...earlier, ...moves.toReversed()]) {
    try {
      lock.renew();
      rename(move);
    } catch (error) {
      throw new OutputError(move.name, [causeOf(error), ...undo(done, earlier, lock)].join('; '));
    }
    done.push(move);
  }
  return earlier;
}

export function moveIntoPlace(moves: Move[]): void {
  if (moves.length < 2) return moves.forEach(rename);
  holdSignals();
  const lock = writing(moves[0]!.name, () => lockFolder(dirname(moves[0]!.to)));
  let earlier: Move[];
  try {
    earlier = exchange(moves, lock);
  } finally {
    lock.release();
  }
  for (const { to } of earlier) removeTemporary(to);
}
