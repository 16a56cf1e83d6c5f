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
