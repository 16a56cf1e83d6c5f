/** mzML files, with or without the index wrapper. */
import { hex, utf8 } from '../../bytes.js';
import { yieldToEvents } from '../../event-loop.js';
import type { Sink, Spool } from '../../model/output.js';
import { platform } from '../../platform.js';
import { escapeMarkup } from '../../text.js';
import type { DocumentWriter, Fragment, ListName } from './fragment.js';
import { XML_DECLARATION, schemaAttributes } from './head.js';
import { openingTag } from './xml.js';

const PIECE_BYTES = 1 << 18;
/** Arrears are made up at this many times the pace of writing, so that the other threads are never left waiting. */
const CATCH_UP_PACE = 3;
const PIECES_PER_PAUSE = 16;

export class FileChecksum {
  /** While this is set nothing is summed. What was passed over is read back afterwards. */
  held = false;
  private readonly hash = platform.hash('sha1');
  private written = 0;
  private summed = 0;
  private piece?: Uint8Array;

  constructor(private readonly readAt: Sink['readAt']) {}

  /** Takes the bytes that will be written next. All earlier ones must be in the file. */
  add(bytes: Uint8Array): void {
    if (!this.held) this.catchUp(CATCH_UP_PACE * bytes.length);
    if (!this.held && this.summed === this.written) this.sum(bytes);
    this.written += bytes.length;
  }

  async digest(): Promise<string> {
    while (this.summed < this.written) {
      this.catchUp(PIECES_PER_PAUSE * PIECE_BYTES);
      await yieldToEvents(undefined);
    }
    return hex(this.hash.digest());
  }

  private catchUp(bytes: number): void {
    for (const end = Math.min(this.written, this.summed + bytes); this.summed < end;) {
      const piece = (this.piece ??= new Uint8Array(PIECE_BYTES)).subarray(0, end - this.summed);
      this.readAt!(piece, this.summed);
      this.sum(piece);
    }
  }

  private sum(bytes: Uint8Array): void {
    this.hash.update(bytes);
    this.summed += bytes.length;
  }
}

/** Only a file that nothing stands before has more than `write`. */
export type Destination = Pick<Sink, 'write'> & Partial<Sink>;

const INDEXED_PREFIX = XML_DECLARATION + openingTag('indexedmzML', schemaAttributes('mzML1.1.2_idx.xsd'));

export function plainMzmlWriter({ write, writeAt, readAt }: Destination): DocumentWriter {
  return {
    writeHead: (xml) => write(utf8(XML_DECLARATION + xml)),
    amendHead: readAt && ((xml) => writeAt!(utf8(XML_DECLARATION + xml), 0)),
    writeText: (xml) => write(utf8(xml)),
    writeFragment: (_, { buffer, xmlLength }) => write(new Uint8Array(buffer, 0, xmlLength)),
    endList: () => Promise.resolve(),
    finish: () => Promise.resolve(),
  };
}

export class IndexedMzmlWriter implements DocumentWriter {
  readonly amendHead?: (xml: string) => void;
  private readonly checksum: FileChecksum;
  private readonly indexed = new Set<ListName>();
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

  writeFragment(list: ListName, { buffer, xmlLength, ids, offsets }: Fragment): Promise<void> {
    let entries = this.indexed.has(list) ? '' : `<index name="${list}">\n`;
    this.indexed.add(list);
    for (const [at, id] of ids.entries()) {
      // Spectrum ids hold no text from the run.
      entries += `<offset idRef="${list === 'spectrum' ? id : escapeMarkup(id)}">${this.position + offsets[at]!}</offset>\n`;
    }
    this.spool.add(entries);
    return this.emit(new Uint8Array(buffer, 0, xmlLength));
  }

  endList(list: ListName): Promise<void> {
    if (this.indexed.has(list)) this.spool.add('</index>\n');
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
    this.checksum.add(bytes);
    this.position += bytes.length;
    return this.destination.write(bytes);
  }
}
