/** The order of the parts of the `mzML` element, which mzML and mzMLb have in common. */
import type { DocumentHead } from '../../model/document.js';
import { Scratch } from '../../model/signal.js';
import type { Assembler, BatchEncoder } from '../format.js';
import { addChromatogram } from './chromatogram-xml.js';
import { type ArrayStore, type DocumentWriter, type XmlBatch, XmlBatchBuilder } from './xml-batch.js';
import { type HeadAdditions, PROCESSING_ID, headXml } from './head.js';
import { addSpectrum } from './spectrum-xml.js';
import type { Term } from './terms.js';
import { openingTag } from './xml.js';

export function spectrumEncoder(arrays: ArrayStore): (buffer?: ArrayBufferLike) => BatchEncoder<XmlBatch> {
  return (buffer) => {
    const builder = new XmlBatchBuilder(arrays, buffer);
    return {
      add: (spectrum, peaks) => addSpectrum(builder.start(spectrum.id), spectrum, peaks, arrays.write),
      finish: () => builder.finish(),
    };
  };
}

const listTag = (name: string, count: number): string =>
  openingTag(name, { count, defaultDataProcessingRef: PROCESSING_ID });

/** The first chromatogram closes the spectrum list, so there must be one. Every plan has at least the TIC. */
export function documentAssembler(
  writer: DocumentWriter,
  conversion: Term,
  chromatogramArrays: (scratch: Scratch) => ArrayStore,
  additions?: HeadAdditions,
): Assembler<XmlBatch> {
  const scratch = new Scratch();
  const arrays = chromatogramArrays(scratch);
  let betweenLists = '';
  let chromatograms = 0;
  let buffer: ArrayBufferLike | undefined;
  const { amendHead } = writer;
  const beforeSpectra = (head: DocumentHead): string =>
    headXml(head, conversion, additions) + (head.spectrumCount > 0 ? listTag('spectrumList', head.spectrumCount) : '');
  return {
    async start(head, provisional) {
      const { spectrumCount: count } = head;
      betweenLists = (count > 0 ? '</spectrumList>\n' : '') + listTag('chromatogramList', head.chromatogramCount);
      await writer.writeHead(beforeSpectra(head), provisional);
    },
    amend: amendHead && ((head) => amendHead(beforeSpectra(head))),
    addBatch: (batch) => writer.writeBatch('spectrum', batch),
    async addChromatogram(chromatogram) {
      if (chromatograms === 0) {
        await writer.endList('spectrum');
        await writer.writeText(betweenLists);
      }
      scratch.reset();
      const builder = new XmlBatchBuilder(arrays, buffer);
      addChromatogram(builder.start(chromatogram.id), chromatogram, chromatograms++, arrays.write);
      const batch = builder.finish();
      await writer.writeBatch('chromatogram', batch);
      buffer = batch.buffer;
    },
    async finish() {
      await writer.endList('chromatogram');
      await writer.writeText('</chromatogramList>\n</run>\n</mzML>\n');
      await writer.finish();
    },
  };
}
