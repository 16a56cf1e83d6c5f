/** Encodes a batch of pixels: their arrays as they go into the ibd, and their XML but for the offsets. */
import { ByteList } from '../../model/byte-list.js';
import { summarizePeaks } from '../../model/peak-summary.js';
import type { Scratch } from '../../model/signal.js';
import type { BatchEncoder, EncodedBatch, FormatSettings } from '../format.js';
import { type ArrayWriter, bytesOf } from '../mzml/arrays.js';
import { spectrumXml } from '../mzml/spectrum-xml.js';
import { flat, paramWriter } from '../mzml/xml.js';
import { arrayGroups } from './array-groups.js';
import { pixelSpectra } from './pixel-spectrum.js';
import { IMS } from './imaging-terms.js';

export const UUID_BYTES = 16;
/** Stands for an offset, which depends on the batches before. No text in XML has this byte. */
export const SLOT = 0;

/** The buffer holds the m/z and intensity arrays, then the late ones, and then the XML. */
export interface PixelBatch extends EncodedBatch {
  arraysEnd: number;
  lateEnd: number;
  xmlEnd: number;
  /** For each slot, where its array starts in the buffer if it is an early one, or else -1 less where it starts among the late. */
  slots: number[];
}

const positionX = paramWriter(IMS.x);
const positionY = paramWriter(IMS.y);
const offset = paramWriter(IMS.offset);
const length = paramWriter(IMS.length);
const encodedLength = paramWriter(IMS.encodedLength);
const OFFSET_SLOT = flat(offset('#').replace('#', String.fromCharCode(SLOT)));

export function pixelEncoder(
  settings: FormatSettings,
  scratch: Scratch,
): (buffer?: SharedArrayBuffer) => BatchEncoder<PixelBatch> {
  const image = settings.image!;
  const { pixels, axis, info } = image;
  const asPixel = pixelSpectra(axis, scratch);
  const groups = new Map(
    arrayGroups(image, settings.encoding).map((group, at) => {
      const opening = flat(`<binaryDataArray encodedLength="0">\n<referenceableParamGroupRef ref="${group.id}"/>\n`);
      return [group.term, { ...group, opening, shared: at === 0 && axis !== undefined }];
    }),
  );
  const [xml, late] = [new ByteList(), new ByteList()];

  return (buffer) => {
    const bytes = new ByteList(buffer);
    const slots: number[] = [];
    xml.length = late.length = 0;
    const writeArray: ArrayWriter = ({ term }, values) => {
      const group = groups.get(term)!;
      if (!group.shared) {
        slots.push(group.late ? -1 - late.length : bytes.length);
        (group.late ? late : bytes).addBytes(bytesOf(values, group.width, scratch));
      }
      return (
        group.opening +
        length(values.length) +
        (group.shared ? offset(UUID_BYTES) : OFFSET_SLOT) +
        encodedLength(values.length * group.width) +
        '<binary/>\n</binaryDataArray>\n'
      );
    };
    return {
      add(read, peaks) {
        const spectrum = asPixel(read);
        const pixel = pixels[spectrum.index]!;
        const position = positionX((pixel % info.width) + 1) + positionY(Math.floor(pixel / info.width) + 1);
        const summary = spectrum === read ? peaks : summarizePeaks(spectrum);
        // The pixel and the image's offsets say where the stage was.
        xml.addText(spectrumXml({ ...spectrum, stagePosition: undefined }, summary, writeArray, position));
      },
      finish() {
        const arraysEnd = bytes.length;
        bytes.addBytes(late.view());
        bytes.addBytes(xml.view());
        return { buffer: bytes.buffer, arraysEnd, lateEnd: arraysEnd + late.length, xmlEnd: bytes.length, slots };
      },
    };
  };
}
