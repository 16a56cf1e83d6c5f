/** Checks a document against itself: counts, ids, index and checksum. */
import { createHash } from 'node:crypto';
import { ByteList } from '../../model/byte-list.js';
import type { Report } from '../inspection.js';
import type { Container } from './containers.js';
import type { Parsed } from './document-parser.js';

const LISTS = ['spectrum', 'chromatogram'] as const;
const CHECKSUM_TAG = '<fileChecksum>';
const TAIL_BYTES = 4096;
const INDEX_WINDOW = 1 << 16;
const ENTRY = Buffer.alloc(8);

/** 64 bits of an id, since ten million ids would not fit in memory. */
function fingerprint(id: string): bigint {
  let low = 0x811c9dc5;
  let high = 0x9e3779b9;
  for (let at = 0; at < id.length; at++) {
    low = Math.imul(low ^ id.charCodeAt(at), 0x01000193);
    high = Math.imul(((high << 13) | (high >>> 19)) ^ id.charCodeAt(at), 0x85ebca6b);
  }
  return (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);
}

/** The elements of one list as they were found, to hold the index against. */
class ListRecord {
  private readonly offsets = new ByteList();
  private readonly ids = new ByteList();
  count = 0;
  indexed = 0;
  endOffset?: number;

  add(id: string, offset: number): void {
    ENTRY.writeDoubleLE(offset);
    this.offsets.addBytes(ENTRY);
    ENTRY.writeBigUInt64LE(fingerprint(id));
    this.ids.addBytes(ENTRY);
    this.count++;
  }

  nextEntryFits(id: string, offset: number): boolean {
    const at = 8 * this.indexed++;
    return (
      at < 8 * this.count &&
      new DataView(this.offsets.buffer).getFloat64(at, true) === offset &&
      new DataView(this.ids.buffer).getBigUint64(at, true) === fingerprint(id)
    );
  }

  hasRepeatedIds(): boolean {
    return new BigUint64Array(this.ids.buffer, 0, this.count).toSorted().some((id, at, all) => id === all[at - 1]);
  }
}

export class StructureCheck {
  readonly lists = { spectrum: new ListRecord(), chromatogram: new ListRecord() };
  private readonly hash = createHash('sha1');
  /** Held back from the hash until the end shows where the checksum starts. */
  private tail = Buffer.alloc(0);
  private readonly trailer: { root?: string; indexAt?: number; indexListOffset?: string; fileChecksum?: string } = {};

  constructor(private readonly report: Report) {}

  takeBytes(bytes: Uint8Array): void {
    if (this.trailer.root === 'mzML') return;
    if (bytes.length >= TAIL_BYTES) {
      this.hash.update(this.tail).update(bytes.subarray(0, -TAIL_BYTES));
      this.tail = Buffer.from(bytes.subarray(-TAIL_BYTES));
      return;
    }
    const all = Buffer.concat([this.tail, bytes]);
    const split = Math.max(0, all.length - TAIL_BYTES);
    this.hash.update(all.subarray(0, split));
    this.tail = all.subarray(split);
  }

  take(parsed: Parsed): void {
    switch (parsed.kind) {
      case 'spectrum':
      case 'chromatogram': {
        const list = this.lists[parsed.kind];
        const { id = '', index } = parsed.attributes;
        if (index !== String(list.count)) this.report(`${id}: its index is ${index}, not ${list.count}`);
        return list.add(id, parsed.offset);
      }
      case 'listEnd': {
        const list = this.lists[parsed.list];
        if (parsed.count !== String(list.count))
          this.report(`the ${parsed.list} list has the count ${parsed.count}, but holds ${list.count}`);
        return void (list.endOffset = parsed.offset);
      }
      case 'indexEntry':
        return this.checkIndexEntry(parsed.list === 'spectrum' ? 'spectrum' : 'chromatogram', parsed.id, parsed.offset);
      case 'root':
        if (parsed.name !== 'mzML' && parsed.name !== 'indexedmzML')
          this.report(`the root element is ${parsed.name}, not mzML`);
        return void (this.trailer.root = parsed.name);
      case 'indexList':
        return void (this.trailer.indexAt = parsed.offset);
      case 'indexListOffset':
      case 'fileChecksum':
        return void (this.trailer[parsed.kind] = parsed.text);
      default:
    }
  }

  /** Returns what could be checked. */
  finish({ datasets }: Container): string[] {
    const { root, indexAt, indexListOffset, fileChecksum } = this.trailer;
    const wrapped = root === 'indexedmzML';
    for (const name of LISTS) {
      const list = this.lists[name];
      if (datasets) this.checkDatasetIndex(name, datasets);
      if ((wrapped || datasets) && list.indexed !== list.count)
        this.report(`the ${name} index has ${list.indexed} entries for ${list.count} elements`);
      if (list.hasRepeatedIds()) this.report(`${name} ids repeat`);
    }
    if (!wrapped) return datasets ? ['index'] : [];
    if (indexAt === undefined || indexListOffset !== String(indexAt))
      this.report('indexListOffset does not point at the index');
    this.hash.update(this.tail.subarray(0, this.tail.lastIndexOf(CHECKSUM_TAG) + CHECKSUM_TAG.length));
    if (fileChecksum?.toLowerCase() !== this.hash.digest('hex')) this.report("the file's checksum is wrong");
    return ['index', 'checksum'];
  }

  private checkIndexEntry(list: (typeof LISTS)[number], id: string, offset: number): void {
    if (!this.lists[list].nextEntryFits(id, offset))
      this.report(`${id}: its entry in the ${list} index does not point at it`);
  }

  private checkDatasetIndex(list: (typeof LISTS)[number], datasets: NonNullable<Container['datasets']>): void {
    const [offsets, ids] = [`mzML_${list}Index`, `mzML_${list}Index_idRef`];
    const offsetAt = (entry: number): number => Number(datasets.read(offsets, entry, 1)[0]);
    const entries = datasets.length(offsets) - 1;
    let rest = Buffer.alloc(0);
    let entry = 0;
    for (let from = 0; from < datasets.length(ids); from += INDEX_WINDOW) {
      const piece = datasets.read(ids, from, Math.min(INDEX_WINDOW, datasets.length(ids) - from));
      rest = Buffer.concat([rest, new Uint8Array(piece.buffer, piece.byteOffset, piece.byteLength)]);
      for (let end = rest.indexOf(0); end >= 0; rest = rest.subarray(end + 1), end = rest.indexOf(0), entry++) {
        this.checkIndexEntry(list, rest.toString('utf8', 0, end), entry < entries ? offsetAt(entry) : NaN);
      }
    }
    const { endOffset } = this.lists[list];
    if (entries !== entry || (endOffset !== undefined && offsetAt(entries) !== endOffset))
      this.report(`${offsets} does not end at the end of the list`);
  }
}
