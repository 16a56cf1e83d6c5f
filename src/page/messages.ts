/** What the page and its Workers send each other. */

export interface ChosenFile {
  /** From the folder that was chosen, joined by `/`. */
  path: string;
  blob: Blob;
}

export interface RunFolder {
  name: string;
  shownAs: string;
  /** One that was not unpacked has no `blob`. */
  files: { name: string; size: number; blob?: Blob; problem?: string }[];
}

export interface FoundRun {
  /** What the command would be given for it. */
  path: string;
  /** What the names of its outputs start with. */
  stem: string;
  bytes: number;
  /** `inner` is its path in a zip file that holds several runs. */
  place: RunFolder | { zip: ChosenFile; inner: string };
}

/** Bytes of an output. They follow its earlier ones, or replace some of them. */
export interface Piece {
  name: string;
  position: number;
  bytes: Uint8Array<ArrayBuffer>;
}

export type ToWorker = { id: number; task: string; args: unknown[] } | { cancel: number } | 'stored' | 'forget';

export type FromWorker =
  { id: number; done: number } | { id: number; result: unknown } | { id: number; error: string } | { piece: Piece };

/** What each task is given before its own arguments. */
export interface Running {
  abort: AbortSignal;
  onProgress: (done: number) => void;
}

/** Follows a file's name. */
export const TOO_LARGE = 'is more than this browser can hold; use the waters2mzml command, which has no such limit';
