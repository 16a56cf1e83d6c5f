/** A streaming mzML parser that shares no code with the writer. */
import { isAscii } from 'node:buffer';
import { ElementParser, type Parsed } from './element-parser.js';
import { type Shape, shapeOf } from './spectrum-shape.js';

export type { Item, Params, Parsed, ParsedArray } from './element-parser.js';

const OTHER_ENCODING = /^<\?xml[^>]*\sencoding\s*=\s*["'](?!utf-?8)/i;
const SPECTRUM_END = '</spectrum>';
const SPECTRUM_START = /^\s*<spectrum\s/;
/** A longer spectrum goes to the XML parser piece by piece. */
const MAX_HELD = 1 << 26;
/** A shape costs about as much to make as this many spectra do to parse. */
const SPECTRA_PER_SHAPE = 16;
const MAX_SHAPES = 64;

export class DocumentParser {
  private readonly elements = new ElementParser();
  private readonly utf8 = new TextDecoder('utf-8', { fatal: true });
  private midCharacter = false;
  private isUtf8?: boolean;
  /** The last one to match comes first. */
  private readonly shapes: Shape[] = [];
  private unmatched = 0;
  /** The start of a spectrum whose end has not come yet. */
  private held = '';

  /** Gives what the bytes complete. Throws if the XML is not well formed. */
  *feed(bytes: Uint8Array): Generator<Parsed, void, void> {
    if (bytes.length === 0) return;
    const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
    this.isUtf8 ??= !OTHER_ENCODING.test(text);
    if (this.isUtf8 && (this.midCharacter || !isAscii(bytes))) this.utf8.decode(bytes, { stream: true });
    this.midCharacter = bytes.at(-1)! > 0x7f;

    let from = 0;
    for (let end; (end = text.indexOf(SPECTRUM_END, from)) >= 0;) {
      const piece = this.release() + text.slice(from, (from = end + SPECTRUM_END.length));
      const item = this.byShape(piece);
      if (item) yield item;
      else yield* this.elements.write(piece);
    }
    const rest = text.slice(from);
    const inSpectrum = this.held !== '' || (this.elements.afterSpectrum !== undefined && SPECTRUM_START.test(rest));
    this.held += rest;
    if (!inSpectrum || this.held.length > MAX_HELD) yield* this.elements.write(this.release());
  }

  *end(): Generator<Parsed, void, void> {
    yield* this.elements.write(this.release());
    this.elements.end();
  }

  private release(): string {
    const { held } = this;
    this.held = '';
    return held;
  }

  private byShape(piece: string): Parsed | undefined {
    const { shapes, elements } = this;
    const offset = elements.afterSpectrum;
    if (offset === undefined) return undefined;
    for (let at = 0; at < shapes.length; at++) {
      const shape = shapes[at]!;
      const item = shape.read(piece, offset);
      if (!item) continue;
      if (at > 0) shapes.copyWithin(1, 0, at)[0] = shape;
      elements.skip(piece.length, shape.lines);
      return item;
    }
    if (++this.unmatched % SPECTRA_PER_SHAPE === 0 && shapes.length < MAX_SHAPES) {
      const shape = shapeOf(piece, elements.groups);
      if (shape) shapes.unshift(shape);
    }
    return undefined;
  }
}
