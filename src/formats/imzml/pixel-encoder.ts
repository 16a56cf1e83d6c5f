/** Encodes a batch of pixels: their arrays as they go into the ibd, and their XML without the offsets. */
import { utf8 } from '../../bytes.js';
import { ByteList } from '../../model/byte-list.js';
import { summarizePeaks } from '../../model/peak-summary.js';
import type { Scratch } from '../../model/signal.js';
import type { BatchEncoder, EncodedBatch, FormatSettings } from '../format.js';
import { type ArrayWriter, bytesOf } from '../mzml/arrays.js';
import { addSpectrum } from '../mzml/spectrum-xml.js';
import { XmlBytes, paramBlank } from '../mzml/xml-bytes.js';
import { paramWriter } from '../mzml/xml.js';
import { arrayGroups } from './array-groups.js';
import { IMS } from './imaging-terms.js';
import { pixelSpectra } from './pixel-spectrum.js';

export const UUID_BYTES = 16;

/** An array's offset in the ibd depends on the batches before, so the writer puts it into the XML. */
interface ArrayPlace {
  /** Where the offset goes, from the start of the batch's XML. */
  position: number;
  /** Where the array starts among the batch's mobility arrays, or among its m/z and intensity arrays. */
  start: number;
  mobility: boolean;
}

/** The buffer holds the m/z and intensity arrays, then the mobility arrays, and then the XML. */
export interface PixelBatch extends EncodedBatch {
  arraysEnd: number;
  mobilityEnd: number;
  xmlEnd: number;
  places: ArrayPlace[];
}

const positionX = paramWriter(IMS.x);
const positionY = paramWriter(IMS.y);
const OFFSET = paramBlank(IMS.offset);
const LENGTH = paramBlank(IMS.length);
const ENCODED_LENGTH = paramBlank(IMS.encodedLength);
const ARRAY_END = utf8('<binary/>\n</binaryDataArray>\n');

export function pixelEncoder(
  settings: FormatSettings,
  scratch: Scratch,
): (buffer?: ArrayBufferLike) => BatchEncoder<PixelBatch> {
  const image = settings.image!;
  const { pixels, axis, info } = image;
  const asPixel = pixelSpectra(axis, scratch);
  const groups = new Map(
    arrayGroups(image, settings.encoding).map((group, at) => {
      const opening = utf8(`<binaryDataArray encodedLength="0">\n<referenceableParamGroupRef ref="${group.id}"/>\n`);
      return [group.term, { ...group, opening, shared: at === 0 && axis !== undefined }];
    }),
  );
  const [xml, mobility] = [new XmlBytes(), new ByteList()];

  return (buffer) => {
    const bytes = new ByteList(buffer);
    const places: ArrayPlace[] = [];
    xml.length = mobility.length = 0;
    const writeArray: ArrayWriter = (_, { term }, values) => {
      const group = groups.get(term)!;
      xml.add(group.opening);
      xml.fill(LENGTH, values.length);
      xml.add(OFFSET.before);
      if (group.shared) {
        xml.addNumber(UUID_BYTES);
      } else {
        const arrays = group.mobility ? mobility : bytes;
        places.push({ position: xml.length, start: arrays.length, mobility: group.mobility });
        arrays.addBytes(bytesOf(values, group.width, scratch));
      }
      xml.add(OFFSET.after);
      xml.fill(ENCODED_LENGTH, values.length * group.width);
      xml.add(ARRAY_END);
    };
    return {
      add(read, peaks) {
        const spectrum = asPixel(read);
        const pixel = pixels[spectrum.index]!;
        const position = positionX((pixel % info.width) + 1) + positionY(Math.floor(pixel / info.width) + 1);
        const summary = spectrum === read ? peaks : summarizePeaks(spectrum);
        // The pixel and the image's offsets say where the stage was.
        addSpectrum(xml, { ...spectrum, stagePosition: undefined }, summary, writeArray, position);
      },
      finish() {
        const arraysEnd = bytes.length;
        bytes.addBytes(mobility.view());
        bytes.addBytes(xml.view());
        return {
          buffer: bytes.buffer,
          arraysEnd,
          mobilityEnd: arraysEnd + mobility.length,
          xmlEnd: bytes.length,
          places,
        };
      },
    };
  };
}
