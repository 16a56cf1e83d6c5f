/** Reads MGF from any writer, sharing no code with ours. */
import { createHash } from 'node:crypto';
import { parseDecimal } from '../../input/text-file.js';

export interface MgfSpectrum {
  kind: 'spectrum';
  /** Where it begins, from 1. */
  line: number;
  fields: Map<string, string>;
  mz: number[];
  intensity: number[];
}

export interface MgfComment {
  kind: 'comment';
  name: string;
  text: string;
  /** The SHA-1 of every byte before the comment. */
  checksum: string;
}

const LINE_FEED = 10;
/** Longer than any title, and a bound on memory for a file that is not text. */
const MAX_LINE_BYTES = 1 << 24;

/** Whole lines, each with its ending, a few thousand at a time. */
async function* linesOf(pieces: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): AsyncGenerator<string[]> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const piece of pieces) {
    const bytes = Buffer.concat([rest, piece]);
    const end = bytes.lastIndexOf(LINE_FEED) + 1;
    rest = bytes.subarray(end);
    if (rest.length > MAX_LINE_BYTES) throw new Error('a line has no end');
    if (end > 0) yield bytes.toString('latin1', 0, end).split(/(?<=\n)/);
  }
  if (rest.length > 0) yield [rest.toString('latin1')];
}

const utf8 = (text: string): string => Buffer.from(text, 'latin1').toString();

/** Throws at the first line that does not belong where it is. */
export async function* readMgf(
  pieces: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
): AsyncGenerator<MgfSpectrum | MgfComment> {
  const hash = createHash('sha1');
  let open: MgfSpectrum | undefined;
  let number = 0;
  for await (const lines of linesOf(pieces)) {
    let hashed = 0;
    const hashUpTo = (at: number): void => void hash.update(lines.slice(hashed, (hashed = at)).join(''), 'latin1');
    for (const [at, whole] of lines.entries()) {
      const line = (++number === 1 ? whole.replace(/^\xef\xbb\xbf/, '') : whole).replace(/^[ \t]+|\r?\n$/g, '');
      if (open && /^[\d.+-]/.test(line)) {
        const [mz, intensity] = line.split(/[ \t]+/, 2).map(parseDecimal);
        if (mz === undefined || intensity === undefined)
          throw new Error(`line ${number} is not an m/z and an intensity`);
        open.mz.push(mz);
        open.intensity.push(intensity);
      } else if (line.trimEnd() === (open ? 'END IONS' : 'BEGIN IONS')) {
        if (open) yield open;
        open = open ? undefined : { kind: 'spectrum', line: number, fields: new Map(), mz: [], intensity: [] };
      } else if (/^[#;!/]/.test(line)) {
        const [, name, text] = /^# (.+?): (.*)$/s.exec(line) ?? [];
        if (name === undefined) continue;
        hashUpTo(at);
        yield { kind: 'comment', name, text: utf8(text!), checksum: hash.copy().digest('hex') };
      } else if (line.includes('=')) {
        const split = line.indexOf('=');
        open?.fields.set(line.slice(0, split).toUpperCase(), utf8(line.slice(split + 1)));
      } else if (line !== '') {
        throw new Error(`line ${number} has no place ${open ? 'in a spectrum' : 'between spectra'}`);
      }
    }
    hashUpTo(lines.length);
  }
  if (open) throw new Error(`the spectrum at line ${open.line} has no END IONS`);
}
