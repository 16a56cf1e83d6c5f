/** Reads the ibd beside an imzML file, with code that the writer does not share. */
import { createHash } from 'node:crypto';
import { createReadStream, statSync } from 'node:fs';
import { basename } from 'node:path';
import { IMS } from '../../formats/imzml/imaging-terms.js';
import { TERMS, type Term } from '../../formats/mzml/terms.js';
import { FileReader } from '../../input/files.js';
import type { RunFile } from '../../model/run-directory.js';
import { grouped } from '../../text.js';
import type { Report } from '../inspection.js';
import { type DecodedArray, EXACT } from '../mzml/array-decoder.js';
import type { Params } from '../mzml/document-parser.js';

const UUID_BYTES = 16;
const CHECKSUMS = { 'IMS:1000090': 'md5', [IMS.sha1.accession]: 'sha1', 'IMS:1000092': 'sha256' };
/** Other writers also store integers. */
const TYPES = [
  [TERMS.float32.accession, Float32Array],
  [TERMS.float64.accession, Float64Array],
  ['MS:1000519', Int32Array],
  ['MS:1000522', BigInt64Array],
  ['IMS:1000141', Int32Array],
  ['IMS:1000142', BigInt64Array],
] as const;

/** Nothing unless it is there once, as a whole number. */
export function wholeValue(params: Params, { accession }: Term): number | undefined {
  const values = params.get(accession) ?? [];
  return values.length === 1 && /^\d+$/.test(values[0]!) ? Number(values[0]) : undefined;
}

export class IbdFile {
  private readonly reader = new FileReader();
  private readonly file: RunFile;
  /** The bytes that each array takes, but for those that repeat the one before of their kind. */
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];

  /** Throws if there is none. */
  constructor(document: string) {
    const stem = document.replace(/\.[^./\\]*$/, '');
    const paths = [`${stem}.ibd`, `${stem}.IBD`];
    const path = paths.find((each) => statSync(each, { throwIfNoEntry: false })?.isFile());
    if (!path) throw new Error(`${basename(paths[0]!)}, which holds its arrays, is not beside it`);
    this.file = { name: basename(path), path, shownAs: path, size: statSync(path).size };
  }

  /** Throws what is wrong with the array. With `shared`, other spectra may point at the same bytes. */
  array(params: Params, shared: boolean): DecodedArray {
    const type = TYPES.find(([accession]) => params.has(accession))?.[1];
    if (!type) throw new Error('it does not say what kind of number it holds');
    if (params.has(TERMS.zlib.accession)) throw new Error('it is compressed, which most imaging software cannot read');
    const [offset, length, bytes] = [IMS.offset, IMS.length, IMS.encodedLength].map((term) => {
      const value = wholeValue(params, term);
      if (value === undefined) throw new Error(`its ${term.name} is missing or no whole number`);
      return value;
    }) as [number, number, number];
    if (bytes !== length * type.BYTES_PER_ELEMENT) throw new Error(`its ${length} values cannot take ${bytes} bytes`);
    if (bytes > 0 && (offset < UUID_BYTES || offset + bytes > this.file.size))
      throw new Error(`it lies outside the arrays of ${this.file.name}, which has ${grouped(this.file.size)} bytes`);
    if (bytes > 0 && !shared) {
      this.starts.push(offset);
      this.ends.push(offset + bytes);
    }
    const stored = new type(length);
    this.reader.read(this.file, offset, new Uint8Array(stored.buffer));
    const isFloat = stored instanceof Float32Array || stored instanceof Float64Array;
    return {
      terms: params,
      values: isFloat ? stored : Float64Array.from<number | bigint>(stored, Number),
      bound: EXACT,
    };
  }

  /** Whether it is the ibd that the XML was written with. `content` are the params of `fileContent`. */
  async checkIdentity(content: Params, report: Report): Promise<void> {
    const { name, path, size } = this.file;
    const uuid = content.get(IMS.uuid.accession)?.[0]?.replace(/[{}-]/g, '').toLowerCase();
    const own = Buffer.from(this.reader.read(this.file, 0, new Uint8Array(Math.min(size, UUID_BYTES)))).toString('hex');
    if (uuid === undefined) report('it has no UUID');
    else if (uuid !== own) report(`its UUID is not that of ${name}, which belongs to another file`);

    const stated = Object.entries(CHECKSUMS).filter(([accession]) => content.has(accession));
    if (stated.length === 0) report(`it has no checksum of ${name}`);
    for (const [accession, algorithm] of stated) {
      const hash = createHash(algorithm);
      for await (const piece of createReadStream(path, { highWaterMark: 1 << 20 })) hash.update(piece as Buffer);
      if (content.get(accession)![0]!.toLowerCase() !== hash.digest('hex')) report(`the checksum of ${name} is wrong`);
    }
  }

  /** After the last array. */
  checkOverlap(report: Report): void {
    const starts = Float64Array.from(this.starts).sort();
    const ends = Float64Array.from(this.ends).sort();
    const overlap = starts.find((start, at) => at > 0 && start < ends[at - 1]!);
    if (overlap !== undefined) report(`two arrays overlap at byte ${grouped(overlap)} of ${this.file.name}`);
  }

  close(): void {
    this.reader.close();
  }
}
