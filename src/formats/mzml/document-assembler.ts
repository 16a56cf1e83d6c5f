/** The `mzML` element as a whole, for every format that holds one with its arrays in or beside it. */
import type { DocumentHead } from '../../model/document.js';
import { Scratch } from '../../model/signal.js';
import type { Assembler, BatchEncoder } from '../format.js';
import { chromatogramXml } from './chromatogram-xml.js';
import { type ArrayStore, type DocumentWriter, type Fragment, FragmentBuilder } from './fragment.js';
import { PROCESSING_ID, headXml } from './head.js';
import { spectrumXml } from './spectrum-xml.js';
import type { Term } from './terms.js';
import { openingTag } from './xml.js';

export function spectrumEncoder(arrays: ArrayStore): (buffer?: ArrayBufferLike) => BatchEncoder<Fragment> {
  return (buffer) => {
    const builder = new FragmentBuilder(arrays, buffer);
    return {
      add: (spectrum, peaks) => builder.add(spectrum.id, spectrumXml(spectrum, peaks, arrays.write)),
      finish: () => builder.finish(),
    };
  };
}

const listTag = (name: string, count: number): string =>
  openingTag(name, { count, defaultDataProcessingRef: PROCESSING_ID });

/** A document has at least one chromatogram. */
export function documentAssembler(
  writer: DocumentWriter,
  conversion: Term,
  chromatogramArrays: (scratch: Scratch) => ArrayStore,
): Assembler<Fragment> {
  const scratch = new Scratch();
  const arrays = chromatogramArrays(scratch);
  let betweenLists = '';
  let chromatograms = 0;
  let buffer: ArrayBufferLike | undefined;
  const { amendHead } = writer;
  const beforeSpectra = (head: DocumentHead): string =>
    headXml(head, conversion) + (head.spectrumCount > 0 ? listTag('spectrumList', head.spectrumCount) : '');
  return {
    async start(head, provisional) {
      const { spectrumCount: count } = head;
      betweenLists = (count > 0 ? '</spectrumList>\n' : '') + listTag('chromatogramList', head.chromatogramCount);
      await writer.writeHead(beforeSpectra(head), provisional);
    },
    amend: amendHead && ((head) => amendHead(beforeSpectra(head))),
    addBatch: (fragment) => writer.writeFragment('spectrum', fragment),
    async addChromatogram(chromatogram) {
      if (chromatograms === 0) {
        await writer.endList('spectrum');
        await writer.writeText(betweenLists);
      }
      scratch.reset();
      const builder = new FragmentBuilder(arrays, buffer);
      builder.add(chromatogram.id, chromatogramXml(chromatogram, chromatograms++, arrays.write));
      const fragment = builder.finish();
      await writer.writeFragment('chromatogram', fragment);
      buffer = fragment.buffer;
    },
    async finish() {
      await writer.endList('chromatogram');
      await writer.writeText('</chromatogramList>\n</run>\n</mzML>\n');
      await writer.finish();
    },
  };
}
