/** XML that is written for every spectrum goes straight into bytes, which is faster than joining strings. */
import { utf8 } from '../../bytes.js';
import { ByteList } from '../../model/byte-list.js';
import type { Term } from './terms.js';
import { flag, param } from './xml.js';

const ZERO = 0x30;

/** The XML before and after a number. */
export interface Blank {
  before: Uint8Array;
  after: Uint8Array;
}

export function blank(write: (value: number) => string): Blank {
  const [before, after] = write(NaN).split('NaN');
  return { before: utf8(before!), after: utf8(after!) };
}

export const paramBlank = (term: Term, unit?: Term): Blank => blank((value) => param(term, value, unit));
export const flagBytes = (term: Term): Uint8Array => utf8(flag(term));

/** Not in shared memory, into which short copies are slow. */
export class XmlBytes extends ByteList {
  add(piece: Uint8Array): void {
    this.reserve(piece.length);
    this.bytes.set(piece, this.length);
    this.length += piece.length;
  }

  /** Writes nothing if there is no value. */
  fill({ before, after }: Blank, value: number | undefined): void {
    if (value === undefined) return;
    this.add(before);
    this.addNumber(value);
    this.add(after);
  }

  /** Whole numbers never become strings, which V8 would keep for a while at the cost of collecting them later. */
  addNumber(value: number): void {
    if (!(Number.isSafeInteger(value) && value >= 0)) return this.addText(String(value));
    let digits = 1;
    for (let limit = 10; limit <= value; limit *= 10) digits++;
    this.reserve(digits);
    for (let at = this.length + digits - 1, rest = value; at >= this.length; at--) {
      const higher = Math.floor(rest / 10);
      this.bytes[at] = ZERO + (rest - 10 * higher);
      rest = higher;
    }
    this.length += digits;
  }
}

/** For a value that often repeats, as all that the bins of a frame share: its XML is then encoded once. */
export function remembering<Given>(write: (value: Given) => string): (xml: XmlBytes, value: Given) => void {
  let last: { value: Given; text: string; bytes: Uint8Array | undefined } | undefined;
  return (xml, value) => {
    if (last && last.value === value) return xml.add((last.bytes ??= utf8(last.text)));
    last = { value, text: write(value), bytes: undefined };
    xml.addText(last.text);
  };
}
