/** Encodes a batch of pixels: their arrays as they go into the ibd, and their XML without the offsets. */
import { ByteList } from '../../model/byte-list.js';
import { summarizePeaks } from '../../model/peak-summary.js';
import type { Scratch } from '../../model/signal.js';
import type { BatchEncoder, EncodedBatch, FormatSettings } from '../format.js';
import { type ArrayWriter, bytesOf } from '../mzml/arrays.js';
import { spectrumXml } from '../mzml/spectrum-xml.js';
import { PLACEHOLDER, addXml, flat, paramWriter } from '../mzml/xml.js';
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
const offset = paramWriter(IMS.offset);
const length = paramWriter(IMS.length);
const encodedLength = paramWriter(IMS.encodedLength);
const OPEN_OFFSET = flat(offset('#').replace('#', PLACEHOLDER));

export function pixelEncoder(
  settings: FormatSettings,
  scratch: Scratch,
): (buffer?: ArrayBufferLike) => BatchEncoder<PixelBatch> {
  const image = settings.image!;
  const { pixels, axis, info } = image;
  const asPixel = pixelSpectra(axis, scratch);
  const groups = new Map(
    arrayGroups(image, settings.encoding).map((group, at) => {
      const opening = flat(`<binaryDataArray encodedLength="0">\n<referenceableParamGroupRef ref="${group.id}"/>\n`);
      return [group.term, { ...group, opening, shared: at === 0 && axis !== undefined }];
    }),
  );
  const [xml, mobility] = [new ByteList(), new ByteList()];

  return (buffer) => {
    const bytes = new ByteList(buffer);
    const places: ArrayPlace[] = [];
    let placed = 0;
    xml.length = mobility.length = 0;
    const writeArray: ArrayWriter = ({ term }, values) => {
      const group = groups.get(term)!;
      if (!group.shared) {
        const arrays = group.mobility ? mobility : bytes;
        places.push({ position: 0, start: arrays.length, mobility: group.mobility });
        arrays.addBytes(bytesOf(values, group.width, scratch));
      }
      return (
        group.opening +
        length(values.length) +
        (group.shared ? offset(UUID_BYTES) : OPEN_OFFSET) +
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
        const element = spectrumXml({ ...spectrum, stagePosition: undefined }, summary, writeArray, position);
        addXml(xml, element, () => (places[placed++]!.position = xml.length));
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
