/** The files of a run, as the platform lists them. A `RunFile` is plain data, so worker threads can be handed one. */
import type { Damage } from './run-info.js';

export interface RunFile {
  /** As it is spelled in the run. */
  name: string;
  /** As a clean run would spell it, without the sample's name. In capitals it is a valid XML id. */
  plainName?: string;
  /** What the platform opens it by. */
  path: string;
  /** Where its bytes start there, if it is read from within an archive. */
  offset?: number;
  /** For messages: the path that the user knows, which for a zipped run is not where it is read. */
  shownAs: string;
  size: number;
  /** Its `mtimeMs` when the run was opened. A file from an archive has none. */
  modified?: number;
  /** Why it cannot be read although it is listed. */
  problem?: string;
}

export interface RunDirectory {
  /** The directory's own name, with its `.raw`. */
  name: string;
  shownAs: string;
  /** By `fileKey`. */
  files: Map<string, RunFile>;
  /** Where the files lie, which for a run in an archive may be a temporary copy. */
  path: string;
  isPacked?: boolean;
  /** The files that have changed, gone or come since the run was opened. */
  changes(): Damage[];
  /** Removes a temporary copy. */
  close(): void;
}
