/** mzML files, with or without the index wrapper. */
import { utf8 } from '../../bytes.js';
import { escapeMarkup } from '../../text.js';
import type { Sink, Spool } from '../../model/output.js';
import type { DocumentWriter } from './document-writer.js';
import type { Fragment, ListName } from './fragment.js';
import { FileChecksum } from './file-checksum.js';
import { XML_DECLARATION, schemaAttributes } from './head.js';
import { openingTag } from './xml.js';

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
