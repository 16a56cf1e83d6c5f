/** Writes the imzML and its ibd side by side, and fills in at the end what only the end can tell. */
import { createHash } from 'node:crypto';
import { ByteList } from '../../model/byte-list.js';
import type { DocumentHead } from '../../model/document.js';
import { Scratch } from '../../model/signal.js';
import type { Sink, Spool } from '../../model/sink.js';
import type { Assembler, Workshop } from '../format.js';
import { bytesOf } from '../mzml/arrays.js';
import { PROCESSING_ID, XML_DECLARATION, headXml } from '../mzml/head.js';
import { openingTag } from '../mzml/xml.js';
import { arrayGroups } from './array-groups.js';
import { imageAdditions } from './image-head.js';
import { type PixelBatch, SLOT, UUID_BYTES } from './pixel-encoder.js';
import { axisValues } from './pixel-spectrum.js';
import { IMS } from './terms.js';

const BLANK_SHA1 = '?'.repeat(40);
/** Enough for a hundred terabytes. */
const LATE_OFFSET_DIGITS = 14;

/** From all that decides the content, so that a conversion can be repeated byte for byte. Readers demand version 4. */
function uuidOf(content: string): Buffer {
  const uuid = createHash('sha256').update(content).digest().subarray(0, UUID_BYTES);
  uuid[6] = (uuid[6]! & 0x0f) | 0x40;
  uuid[8] = (uuid[8]! & 0x3f) | 0x80;
  return uuid;
}

export class ImzmlWriter implements Assembler<PixelBatch> {
  private readonly document: Sink;
  private readonly ibd: Sink;
  private readonly checksum = createHash('sha1');
  private readonly xml = new ByteList();
  private documentLength = 0;
  private ibdLength = 0;
  private checksumAt = 0;
  private readonly lateArrays: Spool;
  private lateLength = 0;
  /** In pairs: where in the document an offset goes, and where its array starts among the late ones. */
  private readonly lateSlots: number[] = [];

  constructor(private readonly workshop: Workshop) {
    [this.document, this.ibd] = workshop.files as [Sink, Sink];
    this.lateArrays = workshop.spool();
  }

  async start(head: DocumentHead): Promise<void> {
    const { encoding } = this.workshop.settings;
    const image = this.workshop.settings.image!;
    const groups = arrayGroups(image, encoding);
    const xmlWith = (uuid: string): string =>
      XML_DECLARATION +
      headXml({ ...head, chromatogramKinds: [] }, IMS.conversion, imageAdditions(image, groups, uuid, BLANK_SHA1)) +
      openingTag('spectrumList', { count: head.spectrumCount, defaultDataProcessingRef: PROCESSING_ID });
    const uuid = uuidOf(xmlWith(''));
    const bytes = Buffer.from(xmlWith(uuid.toString('hex')));
    const opening = `name="${IMS.sha1.name}" value="`;
    this.checksumAt = bytes.indexOf(opening) + opening.length;
    await this.writeDocument(bytes);
    await this.writeIbd(uuid);
    if (image.axis) await this.writeIbd(bytesOf(axisValues(image.axis), groups[0]!.width, new Scratch()));
  }

  async addBatch({ buffer, arraysEnd, lateEnd, xmlEnd, slots }: PixelBatch): Promise<void> {
    const { xml } = this;
    const bytes = Buffer.from(buffer, 0, xmlEnd);
    xml.length = 0;
    let from = lateEnd;
    for (const start of slots) {
      const slot = bytes.indexOf(SLOT, from);
      xml.addBytes(bytes.subarray(from, slot));
      if (start < 0) this.lateSlots.push(this.documentLength + xml.length, this.lateLength - 1 - start);
      xml.addText(start < 0 ? '0'.repeat(LATE_OFFSET_DIGITS) : String(this.ibdLength + start));
      from = slot + 1;
    }
    xml.addBytes(bytes.subarray(from));
    await this.writeDocument(xml.view());
    await this.writeIbd(bytes.subarray(0, arraysEnd));
    this.lateArrays.add(bytes.subarray(arraysEnd, lateEnd));
    this.lateLength += lateEnd - arraysEnd;
  }

  async finish(): Promise<void> {
    const { document, lateSlots } = this;
    await this.writeDocument(Buffer.from('</spectrumList>\n</run>\n</mzML>\n'));
    for (let at = 0; at < lateSlots.length; at += 2) {
      const offset = String(this.ibdLength + lateSlots[at + 1]!).padStart(LATE_OFFSET_DIGITS, '0');
      document.writeAt(Buffer.from(offset), lateSlots[at]!);
    }
    await this.lateArrays.copyTo((bytes) => this.writeIbd(bytes));
    document.writeAt(Buffer.from(this.checksum.digest('hex')), this.checksumAt);
  }

  private writeDocument(bytes: Uint8Array): Promise<void> {
    this.documentLength += bytes.length;
    return this.document.write(bytes);
  }

  private writeIbd(bytes: Uint8Array): Promise<void> {
    this.ibdLength += bytes.length;
    // The write first, since it may go on in the background.
    const written = this.ibd.write(bytes);
    this.checksum.update(bytes);
    return written;
  }
}
