/** What the head of a converted file says of the run that it was made from. */
import { SOURCE_COMMENT } from '../formats/mgf/mgf-text.js';
import { TERMS } from '../formats/mzml/terms.js';
import { runName } from '../input/run-names.js';
import { GZIPPED_MGF, MGF } from './mgf/mgf-check.js';
import { readMgf } from './mgf/mgf-reader.js';
import { type Container, openGzip, openPlain } from './mzml/containers.js';
import { DocumentParser } from './mzml/document-parser.js';
import { openHdf5 } from './mzml/hdf5-container.js';
import { GZIPPED_MZML, MZMLB } from './mzml/mzml-check.js';
import { needsOwnProcess } from './own-process.js';
import { kindOf } from './verification.js';

export interface Origin {
  /** Without `.raw`. MGF has none, and nor has a file whose locations were stripped. */
  name?: string;
  /** The SHA-1 of each source file. */
  checksums: Set<string>;
}

async function readXmlHead(container: Container, origin: Origin): Promise<void> {
  const parser = new DocumentParser();
  try {
    for await (const bytes of container.xml()) {
      for (const parsed of parser.feed(bytes)) {
        if (parsed.kind === 'root' || parsed.kind === 'fileContent') continue;
        if (parsed.kind !== 'sourceFile') return;
        const { location = '' } = parsed.attributes;
        const sha1 = parsed.params.get(TERMS.sha1.accession)?.[0];
        if (sha1 !== undefined) origin.checksums.add(sha1);
        if (/^[^/]+$/.test(location)) origin.name ??= runName(decodeURIComponent(location));
      }
    }
  } finally {
    container.close();
  }
}

async function readMgfHead(container: Container, { checksums }: Origin): Promise<void> {
  for await (const item of readMgf(container.xml())) {
    if (item.kind !== 'comment') return;
    if (item.name === SOURCE_COMMENT) checksums.add(item.text.split(' ')[0]!);
  }
}

/** As much as can be read. What is wrong with the file is for its check to say. */
export async function originOf(path: string): Promise<Origin> {
  const origin: Origin = { checksums: new Set() };
  try {
    const kind = kindOf(path);
    if (kind === MGF || kind === GZIPPED_MGF) await readMgfHead((kind === MGF ? openPlain : openGzip)(path), origin);
    else if (kind !== MZMLB) await readXmlHead((kind === GZIPPED_MZML ? openGzip : openPlain)(path), origin);
    else if (!needsOwnProcess()) await readXmlHead(await openHdf5(path), origin);
  } catch {
    // Its own name may still lead to its run.
  }
  return origin;
}
