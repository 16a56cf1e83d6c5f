/**
 * Writes the imzML and its ibd side by side, and at the end fills in the ibd's checksum and the mobility arrays' offsets.
 *
 * Readers need more than the standard asks (see also array-groups.ts). pyimzML needs positions directly on the scan;
 * METASPACE each spectrum's total ion current and observed range; MALDIquantForeign arrays in the order of the spectra,
 * and a version 4 UUID; M2aia one element on each line; and imzMLValidator a lower-case SHA-1.
 */
import { hex, utf8 } from '../../bytes.js';
import { ByteList } from '../../model/byte-list.js';
import type { DocumentHead } from '../../model/document.js';
import type { ImagePlacement } from '../../model/image.js';
import type { Sink, Spool } from '../../model/output.js';
import { Scratch } from '../../model/signal.js';
import { platform } from '../../platform.js';
import type { Assembler, WriterContext } from '../format.js';
import { hashAndWrite } from '../hashed-output.js';
import { bytesOf } from '../mzml/arrays.js';
import { PROCESSING_ID, XML_DECLARATION, headXml } from '../mzml/head.js';
import { openingTag } from '../mzml/xml.js';
import { type ArrayGroup, arrayGroups } from './array-groups.js';
import { imageAdditions } from './image-head.js';
import { IMS } from './imaging-terms.js';
import { type PixelBatch, UUID_BYTES } from './pixel-encoder.js';
import { axisValues } from './pixel-spectrum.js';

const BLANK_SHA1 = '?'.repeat(40);
/** Room for an offset that is filled in at the end: enough for a hundred terabytes. */
const MOBILITY_OFFSET_DIGITS = 14;

/**
 * The UUID is a hash of the content, so that a conversion can be repeated byte for byte. It is the first thing in the ibd,
 * and cannot wait for the checksums of the large source files. So it covers the rest of the head, which has the checksum
 * of the scan index and so of every scan's total, and the first batch's arrays.
 */
function uuidOf(head: DocumentHead, xmlOf: (head: DocumentHead) => Uint8Array, firstArrays: Uint8Array): Uint8Array {
  const sourceFiles = head.sourceFiles.filter(({ holdsScans, name }) => !holdsScans && !/\.cdt$/i.test(name));
  const hash = platform.hash('sha256');
  hash.update(xmlOf({ ...head, sourceFiles }));
  hash.update(firstArrays);
  const uuid = hash.digest();
  // Readers demand version 4.
  uuid[6] = (uuid[6]! & 0x0f) | 0x40;
  uuid[8] = (uuid[8]! & 0x3f) | 0x80;
  return uuid.subarray(0, UUID_BYTES);
}

export class ImzmlWriter implements Assembler<PixelBatch> {
  private readonly document: Sink;
  private readonly ibd: Sink;
  private readonly image: ImagePlacement;
  private readonly groups: ArrayGroup[];
  private readonly checksum = platform.hash('sha1');
  private readonly xml = new ByteList();
  private documentLength = 0;
  private ibdLength = 0;
  private head?: DocumentHead;
  private uuid = '';
  private readonly mobilityArrays: Spool;
  private mobilityLength = 0;
  /** In pairs: where in the document an offset goes, and where its array starts among the mobility arrays. */
  private readonly mobilityOffsets: number[] = [];

  constructor(context: WriterContext) {
    this.image = context.settings.image!;
    this.groups = arrayGroups(this.image, context.settings.encoding);
    [this.document, this.ibd] = context.files as [Sink, Sink];
    this.mobilityArrays = this.document.spool();
  }

  start(head: DocumentHead): Promise<void> {
    return Promise.resolve(this.amend(head));
  }

  amend(head: DocumentHead): void {
    this.head = head;
  }

  async addBatch({ buffer, arraysEnd, mobilityEnd, xmlEnd, places }: PixelBatch): Promise<void> {
    const { xml } = this;
    const bytes = new Uint8Array(buffer, 0, xmlEnd);
    if (!this.uuid) await this.writeHeads(bytes.subarray(0, mobilityEnd));
    xml.length = 0;
    let from = mobilityEnd;
    for (const { position, start, mobility } of places) {
      xml.addBytes(bytes.subarray(from, (from = mobilityEnd + position)));
      if (mobility) this.mobilityOffsets.push(this.documentLength + xml.length, this.mobilityLength + start);
      xml.addText(mobility ? '0'.repeat(MOBILITY_OFFSET_DIGITS) : String(this.ibdLength + start));
    }
    xml.addBytes(bytes.subarray(from));
    await this.writeDocument(xml.view());
    await this.writeIbd(bytes.subarray(0, arraysEnd));
    this.mobilityArrays.add(bytes.subarray(arraysEnd, mobilityEnd));
    this.mobilityLength += mobilityEnd - arraysEnd;
  }

  async finish(): Promise<void> {
    const { document, mobilityOffsets } = this;
    await this.writeDocument(utf8('</spectrumList>\n</run>\n</mzML>\n'));
    for (let at = 0; at < mobilityOffsets.length; at += 2) {
      const offset = String(this.ibdLength + mobilityOffsets[at + 1]!).padStart(MOBILITY_OFFSET_DIGITS, '0');
      document.writeAt(utf8(offset), mobilityOffsets[at]!);
    }
    await this.mobilityArrays.copyTo((bytes) => this.writeIbd(bytes));
    // The checksums are as long as their blanks were.
    document.writeAt(this.headBytes(this.head!, hex(this.checksum.digest())), 0);
  }

  private headBytes(head: DocumentHead, sha1 = BLANK_SHA1): Uint8Array {
    const additions = imageAdditions(this.image, this.groups, this.uuid, sha1);
    return utf8(
      XML_DECLARATION +
        headXml({ ...head, chromatogramKinds: [] }, IMS.conversion, additions) +
        openingTag('spectrumList', { count: head.spectrumCount, defaultDataProcessingRef: PROCESSING_ID }),
    );
  }

  private async writeHeads(firstArrays: Uint8Array): Promise<void> {
    const uuid = uuidOf(this.head!, (head) => this.headBytes(head), firstArrays);
    this.uuid = hex(uuid);
    await this.writeDocument(this.headBytes(this.head!));
    await this.writeIbd(uuid);
    const { axis } = this.image;
    if (axis) await this.writeIbd(bytesOf(axisValues(axis), this.groups[0]!.width, new Scratch()));
  }

  private writeDocument(bytes: Uint8Array): Promise<void> {
    this.documentLength += bytes.length;
    return this.document.write(bytes);
  }

  private writeIbd(bytes: Uint8Array): Promise<void> {
    this.ibdLength += bytes.length;
    return hashAndWrite(bytes, (piece) => this.checksum.update(piece), this.ibd.write);
  }
}
