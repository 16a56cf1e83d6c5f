/** Where a format puts its bytes. */

/** The bytes may be reused once the promise has settled. */
export type WriteBytes = (bytes: Uint8Array) => Promise<void>;

/** Holds text that is written later than it is made, without holding it in memory. */
export interface Spool {
  add(text: string): void;
  copyTo(write: WriteBytes): Promise<void>;
}

export interface Sink {
  write: WriteBytes;
  /** Only a file can do this. */
  writeAt: (bytes: Uint8Array, position: number) => void;
}
