/** Where a conversion's bytes go. */

/** The bytes may be reused once the promise has settled. */
export type WriteBytes = (bytes: Uint8Array) => Promise<void>;

/** The part of a Node stream that is used, so that the library's types need no others. */
export interface OutputStream {
  write(bytes: Uint8Array, done: (error?: Error | null) => void): unknown;
  on(event: 'error', listener: (error: Error) => void): unknown;
  off(event: 'error', listener: (error: Error) => void): unknown;
}

/** Holds bytes that are written later than they are made, without holding them in memory. */
export interface Spool {
  add(bytes: Uint8Array): void;
  copyTo(write: WriteBytes): Promise<void>;
}

/** An output as a format sees it. */
export interface Sink {
  write: WriteBytes;
  /** Only a file can do this. The bytes may be reused at once. */
  writeAt: (bytes: Uint8Array, position: number) => void;
  /** Fills `bytes` with what was written. Absent where that cannot be done, as for a stream. */
  readAt?: (bytes: Uint8Array, position: number) => void;
  /** A new spool, which lasts until the output is finished or discarded. */
  spool(): Spool;
}

export interface Output extends Sink {
  /** For messages. */
  name: string;
  /** A file appears only when it is committed. What has gone to a stream or a device cannot be taken back. */
  isFile: boolean;
  bytesWritten(): number;
  /** Closes a file that is whole, without making it appear. Committing does this too. */
  finish(): void | Promise<void>;
  /** Does nothing once the output is committed. */
  discard(): void | Promise<void>;
}
