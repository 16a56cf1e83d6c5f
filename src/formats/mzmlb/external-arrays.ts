/** Arrays that mzMLb keeps in datasets, and the XML that points at them. */
import { utf8 } from '../../bytes.js';
import { ByteList } from '../../model/byte-list.js';
import type { Encoding } from '../../model/document.js';
import type { Scratch } from '../../model/signal.js';
import { type ArrayKind, type NumberType, TYPE_XML, bytesOf, compressionXml, typeOf, widthOf } from '../mzml/arrays.js';
import type { ArrayStore, ExternalArrays, ListName } from '../mzml/xml-batch.js';
import { TERMS } from '../mzml/terms.js';
import { type Blank, blank } from '../mzml/xml-bytes.js';
import { param, paramOpening } from '../mzml/xml.js';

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
  /** The element up to its offset. */
  opening: Uint8Array;
}

const SUFFIXES = { float32: 'float', float64: 'double', int32: 'int32' };

/** The element from its offset on, with a blank for its length. */
const endingOf = (kind: ArrayKind): Blank =>
  blank(
    (length) =>
      `${ROOM_FOR_OFFSET}/>\n${param(TERMS.externalLength, length)}${kind.xml}<binary/>\n</binaryDataArray>\n`,
  );

export function externalArrayStore(list: ListName, encoding: Encoding, scratch: Scratch): ArrayStore {
  const byAccession = new Map<string, PendingDataset>();
  let used: PendingDataset[] = [];
  let references: ExternalArrays['references'] = [];
  const endings = new Map<ArrayKind, Blank>();

  const datasetOf = (kind: ArrayKind): PendingDataset => {
    let dataset = byAccession.get(kind.term.accession);
    if (!dataset) {
      const type = typeOf(kind, encoding);
      const width = widthOf(kind, encoding);
      const name = `${list}_${kind.term.accession.replace(':', '_')}_${SUFFIXES[type]}`;
      const terms = TYPE_XML[type] + compressionXml(encoding) + param(TERMS.externalDataset, name);
      const opening = utf8(`<binaryDataArray encodedLength="0">\n${terms}${paramOpening(TERMS.externalOffset)}`);
      byAccession.set(kind.term.accession, (dataset = { name, type, width, bytes: new ByteList(), opening }));
    }
    return dataset;
  };

  return {
    write(xml, kind, values) {
      const dataset = datasetOf(kind);
      if (!used.includes(dataset)) {
        dataset.bytes.length = 0;
        used.push(dataset);
      }
      if (!endings.has(kind)) endings.set(kind, endingOf(kind));
      xml.add(dataset.opening);
      references.push({
        position: xml.length,
        dataset: used.indexOf(dataset),
        offset: dataset.bytes.length / dataset.width,
      });
      if (values.length > 0) dataset.bytes.addBytes(bytesOf(values, dataset.width, scratch));
      xml.fill(endings.get(kind)!, values.length);
    },
    moveTo(target): ExternalArrays {
      const datasets = used.map(({ name, type, bytes }) => {
        target.addBytes(bytes.view());
        return { name, type, from: target.length - bytes.length, to: target.length };
      });
      const external = { datasets, references };
      [used, references] = [[], []];
      return external;
    },
  };
}
