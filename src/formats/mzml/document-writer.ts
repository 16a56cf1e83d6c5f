import type { Fragment, ListName } from './fragment.js';

/** Takes the `mzML` element piece by piece, in order. A call must have finished before the next is made. */
export interface DocumentWriter {
  /** The first call. If the text is `provisional`, `amendHead` will follow. */
  writeHead(xml: string, provisional: boolean): Promise<void>;
  /** Replaces that text by one as long. Absent if what has been written cannot be changed. */
  amendHead?: (xml: string) => void;
  writeText(xml: string): Promise<void>;
  writeFragment(list: ListName, fragment: Fragment): Promise<void>;
  /** Says that the list's closing tag comes next, or would if the list were there. */
  endList(list: ListName): Promise<void>;
  finish(): Promise<void>;
}
