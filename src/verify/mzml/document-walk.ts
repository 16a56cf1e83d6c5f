/** One pass over mzML's XML, for every kind of file that has it. */
import { yieldToEvents } from '../../event-loop.js';
import { FORMAT_PARAM, RECIPE_PARAM } from '../../formats/mzml/head.js';
import { TERMS } from '../../formats/mzml/terms.js';
import type { Inspection, Repetition } from '../inspection.js';
import { inflateAhead } from './array-decoder.js';
import type { Container } from './containers.js';
import { DocumentParser, type Params, type Parsed } from './document-parser.js';
import { StructureCheck } from './structure-check.js';

/** How far the parser may run ahead of the checks. */
const ELEMENTS_AHEAD = 6;

export interface Visitor {
  take(parsed: Parsed): void;
  /** Called with the params of `fileContent`, which comes before all else that is checked. */
  begin?(content: Params): Promise<void>;
  /** Called before the first spectrum, if the values can be held against the run. */
  repeat(repetition: Repetition): void | Promise<void>;
}

/** Checks the XML, counts, ids, index, checksum and source files. Returns which of index and checksum there were. */
export async function walkDocument(inspection: Inspection, container: Container, visitor: Visitor): Promise<string[]> {
  const structure = new StructureCheck(inspection.report);
  const parser = new DocumentParser();
  const take = async (elements: Iterable<Parsed>): Promise<void> => {
    for (const parsed of elements) {
      structure.take(parsed);
      if (parsed.kind === 'spectrum') inspection.result.spectra++;
      else if (parsed.kind === 'chromatogram') inspection.result.chromatograms++;
      else if (parsed.kind === 'fileContent') await visitor.begin?.(parsed.params);
      else if (parsed.kind === 'sourceFile')
        inspection.checkSourceFile(parsed.attributes.name ?? '', parsed.params.get(TERMS.sha1.accession)?.[0]);
      else if (parsed.kind === 'dataProcessing' && parsed.params.has(RECIPE_PARAM)) {
        const [version, options] = [FORMAT_PARAM, RECIPE_PARAM].map((name) => parsed.params.get(name)?.[0]);
        const repetition = await inspection.repeatProcessing(version, options!);
        if (repetition) await visitor.repeat(repetition);
      }
      visitor.take(parsed);
    }
  };
  /** What has been parsed but not yet taken, since its arrays are still being inflated. */
  const waiting: { parsed: Parsed; ready?: Promise<unknown> }[] = [];
  const takeAllBut = async (count: number): Promise<void> => {
    while (waiting.length > count || (waiting.length > 0 && !waiting[0]!.ready)) {
      await waiting[0]!.ready;
      const next = waiting.findIndex(({ ready }, at) => at > 0 && ready !== undefined);
      // Out of the list meanwhile, so that nothing more is taken if a check throws.
      const later = waiting.splice(next < 0 ? waiting.length : next);
      await take(waiting.splice(0).map(({ parsed }) => parsed));
      waiting.push(...later);
    }
  };
  try {
    for await (const bytes of container.xml()) {
      structure.takeBytes(bytes);
      for (const parsed of parser.feed(bytes))
        waiting.push({ parsed, ready: 'arrays' in parsed ? inflateAhead(parsed) : undefined });
      await takeAllBut(ELEMENTS_AHEAD);
      await yieldToEvents(undefined);
    }
  } finally {
    await takeAllBut(0);
  }
  parser.end();
  return structure.finish(container);
}
