/** The units of work. Each is a pure function of the spectrumList and its task, so any thread gives the same bytes. */
import { constants, deflateRawSync } from 'node:zlib';
import { summarizePeaks } from '../model/peak-summary.js';
import type { Scratch } from '../model/signal.js';
import { inlineArrayWriter } from '../formats/mzml/arrays.js';
import { type ArrayStore, type Fragment, FragmentBuilder, type ListName } from '../formats/mzml/fragment.js';
import { spectrumXml } from '../formats/mzml/spectrum-xml.js';
import { CHUNK_BYTES, filterChunk } from '../formats/mzmlb/chunk-filter.js';
import { externalArrayStore } from '../formats/mzmlb/external-arrays.js';
import { type EntryTotals, addToTotals, emptyTotals } from '../plan/chromatograms.js';
import type { SpectrumList } from '../spectra/spectrum-list.js';
import type { Mismatches } from '../plan/findings.js';
import type { OutputSettings } from '../options/settings.js';
import { SpectrumReader } from '../spectra/spectrum-reader.js';

/** Base64 gains next to nothing from higher levels. */
const GZIP_LEVEL = 1;

export interface Work {
  spectrumList: SpectrumList;
  output: OutputSettings;
}

export interface BatchResult extends Fragment {
  totals: EntryTotals;
  points: number;
  mismatches: Mismatches;
}

/** Compressed bytes, at the start of the buffer that the task brought. */
export interface Packed {
  buffer: SharedArrayBuffer;
  length: number;
}

export interface Tasks {
  batch: { task: { from: number; to: number; buffer?: SharedArrayBuffer }; result: BatchResult };
  chunk: { task: { buffer: SharedArrayBuffer; width: 1 | 4 | 8 }; result: Packed };
  gzip: { task: Packed; result: Packed };
}

export type TaskRunner = { [Kind in keyof Tasks]: (task: Tasks[Kind]['task']) => Tasks[Kind]['result'] };

export function arrayStoreFor(list: ListName, { format, encoding }: OutputSettings, scratch: Scratch): ArrayStore {
  return format === 'mzMLb'
    ? externalArrayStore(list, encoding, scratch)
    : { write: inlineArrayWriter(encoding, scratch) };
}

function packInto(buffer: SharedArrayBuffer, bytes: Uint8Array): Packed {
  new Uint8Array(buffer).set(bytes);
  return { buffer, length: bytes.length };
}

export function taskRunner({ spectrumList, output }: Work): TaskRunner {
  const reader = new SpectrumReader(spectrumList);
  const arrays = arrayStoreFor('spectrum', output, reader.scratch);
  const { zlib, level } = output.encoding;
  return {
    batch({ from, to, buffer }) {
      const builder = new FragmentBuilder(arrays, buffer);
      const totals = emptyTotals(to - from);
      let points = 0;
      try {
        for (let entry = from; entry < to; entry++) {
          for (const spectrum of reader.read(entry)) {
            const peaks = summarizePeaks(spectrum);
            addToTotals(totals, entry - from, peaks);
            points += spectrum.mz.length;
            builder.add(spectrum.id, spectrumXml(spectrum, peaks, arrays.write));
          }
        }
        return { ...builder.finish(), totals, points, mismatches: reader.close() };
      } finally {
        reader.close();
      }
    },
    chunk: ({ buffer, width }) =>
      zlib
        ? packInto(buffer, filterChunk(new Uint8Array(buffer, 0, CHUNK_BYTES), width, level))
        : { buffer, length: CHUNK_BYTES },
    // A piece that ends in a sync flush can be followed by any other.
    gzip: ({ buffer, length }) =>
      packInto(
        buffer,
        deflateRawSync(new Uint8Array(buffer, 0, length), {
          level: level ?? GZIP_LEVEL,
          finishFlush: constants.Z_SYNC_FLUSH,
        }),
      ),
  };
}
