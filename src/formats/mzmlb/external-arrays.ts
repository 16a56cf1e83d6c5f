/** Arrays that mzMLb keeps in datasets, and the XML that points at them. */
import { ByteList } from '../../model/byte-list.js';
import type { Encoding } from '../../model/document.js';
import type { Scratch } from '../../model/signal.js';
import { type ArrayKind, type NumberType, TYPE_XML, bytesOf, compressionXml, typeOf, widthOf } from '../mzml/arrays.js';
import type { ArrayStore, ExternalArrays, ListName } from '../mzml/xml-batch.js';
import { TERMS } from '../mzml/terms.js';
import { PLACEHOLDER, addXml, flat, param, paramOpening, paramWriter } from '../mzml/xml.js';

/**
 * An array's offset depends on every batch before it, so the XML leaves room for the number and its closing quote. The
 * blanks that remain lie between attributes, where they mean nothing.
 */
const ROOM_FOR_OFFSET = ' '.repeat(15);

export function writeOffset(xml: Uint8Array, position: number, offset: number): void {
  const text = `${offset}"`;
  for (let at = 0; at < text.length; at++) xml[position + at] = text.charCodeAt(at);
}

/** The values that the current batch adds to one dataset. */
interface PendingDataset {
  name: string;
  type: NumberType;
  width: 4 | 8;
  bytes: ByteList;
  /** The element up to its length. */
  opening: string;
}

const SUFFIXES = { float32: 'float', float64: 'double', int32: 'int32' };
const lengthXml = paramWriter(TERMS.externalLength);

export function externalArrayStore(list: ListName, encoding: Encoding, scratch: Scratch): ArrayStore {
  const byAccession = new Map<string, PendingDataset>();
  let used: PendingDataset[] = [];
  let references: ExternalArrays['references'] = [];
  let placed = 0;

  const datasetOf = (kind: ArrayKind): PendingDataset => {
    let dataset = byAccession.get(kind.term.accession);
    if (!dataset) {
      const type = typeOf(kind, encoding);
      const width = widthOf(kind, encoding);
      const name = `${list}_${kind.term.accession.replace(':', '_')}_${SUFFIXES[type]}`;
      const terms = TYPE_XML[type] + compressionXml(encoding) + param(TERMS.externalDataset, name);
      const opening = flat(
        `<binaryDataArray encodedLength="0">\n${terms}${paramOpening(TERMS.externalOffset)}${PLACEHOLDER}${ROOM_FOR_OFFSET}/>\n`,
      );
      byAccession.set(kind.term.accession, (dataset = { name, type, width, bytes: new ByteList(), opening }));
    }
    return dataset;
  };

  return {
    write(kind, values) {
      const dataset = datasetOf(kind);
      if (!used.includes(dataset)) {
        dataset.bytes.length = 0;
        used.push(dataset);
      }
      references.push({ position: 0, dataset: used.indexOf(dataset), offset: dataset.bytes.length / dataset.width });
      if (values.length > 0) dataset.bytes.addBytes(bytesOf(values, dataset.width, scratch));
      return `${dataset.opening}${lengthXml(values.length)}${kind.xml}<binary/>\n</binaryDataArray>\n`;
    },
    append: (xml, bytes) => addXml(bytes, xml, () => (references[placed++]!.position = bytes.length)),
    moveTo(target): ExternalArrays {
      const datasets = used.map(({ name, type, bytes }) => {
        target.addBytes(bytes.view());
        return { name, type, from: target.length - bytes.length, to: target.length };
      });
      const external = { datasets, references };
      [used, references, placed] = [[], [], 0];
      return external;
    },
  };
}
