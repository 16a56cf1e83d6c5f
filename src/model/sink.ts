/** Where a format puts its bytes. */

/** The bytes may be reused once the promise has settled. */
export type WriteBytes = (bytes: Uint8Array) => Promise<void>;

/** Holds text or bytes that are written later than they are made, without holding them in memory. */
export interface Spool {
  add(data: string | Uint8Array): void;
  copyTo(write: WriteBytes): Promise<void>;
}

export interface Sink {
  write: WriteBytes;
  /** Only a file can do this. */
  writeAt: (bytes: Uint8Array, position: number) => void;
  /** Fills `bytes` with what was written. Absent for a stream or a device. */
  readAt?: (bytes: Uint8Array, position: number) => void;
}

/** The rename that makes a finished file appear. */
export interface Move {
  /** For messages. */
  name: string;
  from: string;
  to: string;
}

/** A sink as its owner sees it. */
export interface Output extends Sink {
  /** For messages. */
  name: string;
  bytesWritten(): number;
  /** Where a temporary file may go. */
  directory: string;
  /** Closes a file that is whole, without making it appear. `commit` does this too. */
  finish(): void;
  /** What makes it appear; a stream or a device has none. */
  move?: Move;
  commit(): void;
  /** Does nothing after `commit`. */
  discard(): void;
}
