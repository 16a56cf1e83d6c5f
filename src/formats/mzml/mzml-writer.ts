/** mzML files, with or without the index wrapper. */
import { createHash } from 'node:crypto';
import { escapeMarkup } from '../../text.js';
import type { Spool, WriteBytes } from '../../model/sink.js';
import type { DocumentWriter } from './document-writer.js';
import type { Fragment, ListName } from './fragment.js';
import { XML_DECLARATION, schemaAttributes } from './head.js';
import { openingTag } from './xml.js';

export function plainMzmlWriter(write: WriteBytes): DocumentWriter {
  let prefix = XML_DECLARATION;
  return {
    async writeText(xml) {
      await write(Buffer.from(prefix + xml));
      prefix = '';
    },
    writeFragment: (_, { buffer, xmlLength }) => write(new Uint8Array(buffer, 0, xmlLength)),
    endList: () => Promise.resolve(),
    finish: () => Promise.resolve(),
  };
}

export class IndexedMzmlWriter implements DocumentWriter {
  private readonly checksum = createHash('sha1');
  private readonly indexed = new Set<ListName>();
  private position = 0;

  /** The index goes to `spool` until the end: for a run in drift bins it is larger than the memory we allow. */
  constructor(
    private readonly write: WriteBytes,
    private readonly spool: Spool,
  ) {}

  writeText(xml: string): Promise<void> {
    const prefix =
      this.position === 0 ? XML_DECLARATION + openingTag('indexedmzML', schemaAttributes('mzML1.1.2_idx.xsd')) : '';
    return this.emit(Buffer.from(prefix + xml));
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
    await this.write(Buffer.from(`${this.checksum.digest('hex')}</fileChecksum>\n</indexedmzML>\n`));
  }

  private emit(bytes: Uint8Array): Promise<void> {
    this.checksum.update(bytes);
    this.position += bytes.length;
    return this.write(bytes);
  }
}
