/** mzML files, with or without the index wrapper. */
import { hex, utf8 } from '../../bytes.js';
import { yieldToEvents } from '../../event-loop.js';
import type { Sink, Spool } from '../../model/output.js';
import { platform } from '../../platform.js';
import { escapeMarkup } from '../../text.js';
import { PIECE_BYTES, hashAndWrite } from '../hashed-output.js';
import type { DocumentWriter, XmlBatch, ListName } from './xml-batch.js';
import { XML_DECLARATION, schemaAttributes } from './head.js';
import { XmlBytes, blank } from './xml-bytes.js';
import { openingTag } from './xml.js';

/** How many skipped bytes are hashed for each new one. Hashing them all at once would leave the other threads waiting. */
const CATCH_UP_PACE = 3;
const PIECES_PER_PAUSE = 16;

/** The SHA-1 of a file whose head may still change while the rest is being written. */
export class FileChecksum {
  /** Set until the head is final. Nothing is hashed meanwhile, and the skipped bytes are read back afterwards. */
  held = false;
  private readonly hash = platform.hash('sha1');
  private written = 0;
  private hashed = 0;
  private piece?: Uint8Array;

  constructor(private readonly readAt: Sink['readAt']) {}

  /** Takes the bytes that will be written next. All earlier ones must be in the file. */
  add(bytes: Uint8Array): void {
    if (!this.held) this.catchUp(CATCH_UP_PACE * bytes.length);
    if (!this.held && this.hashed === this.written) this.update(bytes);
    this.written += bytes.length;
  }

  async digest(): Promise<string> {
    while (this.hashed < this.written) {
      this.catchUp(PIECES_PER_PAUSE * PIECE_BYTES);
      await yieldToEvents(undefined);
    }
    return hex(this.hash.digest());
  }

  private catchUp(bytes: number): void {
    for (const end = Math.min(this.written, this.hashed + bytes); this.hashed < end;) {
      const piece = (this.piece ??= new Uint8Array(PIECE_BYTES)).subarray(0, end - this.hashed);
      this.readAt!(piece, this.hashed);
      this.update(piece);
    }
  }

  private update(bytes: Uint8Array): void {
    this.hash.update(bytes);
    this.hashed += bytes.length;
  }
}

/** A pipe or a gzip stream has only `write`. A plain file can also be read back and amended. */
export type Destination = Pick<Sink, 'write'> & Partial<Sink>;

const INDEXED_PREFIX = XML_DECLARATION + openingTag('indexedmzML', schemaAttributes('mzML1.1.2_idx.xsd'));

const ENTRY_START = utf8('<offset idRef="');
const ENTRY_OFFSET = blank((offset) => `">${offset}</offset>\n`);

export function plainMzmlWriter({ write, writeAt, readAt }: Destination): DocumentWriter {
  return {
    writeHead: (xml) => write(utf8(XML_DECLARATION + xml)),
    amendHead: readAt && ((xml) => writeAt!(utf8(XML_DECLARATION + xml), 0)),
    writeText: (xml) => write(utf8(xml)),
    writeBatch: (_, { buffer, xmlLength }) => write(new Uint8Array(buffer, 0, xmlLength)),
    endList: () => Promise.resolve(),
    finish: () => Promise.resolve(),
  };
}

export class IndexedMzmlWriter implements DocumentWriter {
  readonly amendHead?: (xml: string) => void;
  private readonly checksum: FileChecksum;
  private readonly indexed = new Set<ListName>();
  private readonly entries = new XmlBytes();
  private position = 0;

  /** The index goes to `spool` until the end: for a run in drift bins it is larger than the memory we allow. */
  constructor(
    private readonly destination: Destination,
    private readonly spool: Spool,
  ) {
    const { writeAt, readAt } = destination;
    this.checksum = new FileChecksum(readAt);
    if (!readAt) return;
    this.amendHead = (xml) => {
      writeAt!(utf8(INDEXED_PREFIX + xml), 0);
      this.checksum.held = false;
    };
  }

  writeHead(xml: string, provisional: boolean): Promise<void> {
    this.checksum.held = provisional;
    return this.writeText(INDEXED_PREFIX + xml);
  }

  writeText(xml: string): Promise<void> {
    return this.emit(utf8(xml));
  }

  writeBatch(list: ListName, { buffer, xmlLength, ids, offsets }: XmlBatch): Promise<void> {
    const { entries } = this;
    entries.length = 0;
    if (!this.indexed.has(list)) entries.addText(`<index name="${list}">\n`);
    this.indexed.add(list);
    for (let at = 0; at < ids.length; at++) {
      entries.add(ENTRY_START);
      // Spectrum ids hold no text from the run.
      entries.addText(list === 'spectrum' ? ids[at]! : escapeMarkup(ids[at]!));
      entries.fill(ENTRY_OFFSET, this.position + offsets[at]!);
    }
    this.spool.add(entries.view());
    return this.emit(new Uint8Array(buffer, 0, xmlLength));
  }

  endList(list: ListName): Promise<void> {
    if (this.indexed.has(list)) this.spool.add(utf8('</index>\n'));
    return Promise.resolve();
  }

  async finish(): Promise<void> {
    const indexOffset = this.position;
    await this.writeText(`<indexList count="${this.indexed.size}">\n`);
    await this.spool.copyTo((bytes) => this.emit(bytes));
    await this.writeText(`</indexList>\n<indexListOffset>${indexOffset}</indexListOffset>\n<fileChecksum>`);
    await this.destination.write(utf8(`${await this.checksum.digest()}</fileChecksum>\n</indexedmzML>\n`));
  }

  private emit(bytes: Uint8Array): Promise<void> {
    this.position += bytes.length;
    return hashAndWrite(bytes, (piece) => this.checksum.add(piece), this.destination.write);
  }
}
