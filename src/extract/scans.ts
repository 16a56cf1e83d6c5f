/** The scans of a run as a conversion would write them, handed out one by one to be summed. */
import { InputError } from '../errors.js';
import type { Chromatogram, Spectrum } from '../model/spectrum.js';
import type { ReadOptions } from '../options/read-options.js';
import { emptyTotals, readChromatograms } from '../plan/chromatograms.js';
import type { Plan } from '../plan/plan.js';
import type { RawFunction } from '../raw/raw-function.js';
import type { RawRun } from '../raw/raw-run.js';
import { describeMismatches } from '../spectra/doubts.js';
import { ScanReader, walkScans } from '../spectra/scan-reader.js';
import type { PlannedFunction } from '../spectra/spectrum-list.js';
import { SpectrumReader } from '../spectra/spectrum-reader.js';

export type { PlannedFunction };

/** A scan, or one bin of it. Its arrays live until the next scan is read. */
export interface Slice {
  spectrum: Spectrum;
  /** Its scan's index in the list given to `walk`. */
  row: number;
  /** Zero in a scan without bins. */
  bin: number;
}

export interface Sum {
  add(slice: Slice): void;
}

export interface Scan {
  planned: PlannedFunction;
  /** The scan's index in its function, from zero. */
  scan: number;
  /** Its index among the plan's entries. */
  entry: number;
  /** Minutes. */
  time: number;
  /** Whether it is read bin by bin. */
  binned: boolean;
}

export interface Channels {
  /** A trace for each channel of each MRM or SIR function. */
  functions: { fn: RawFunction; traces: Chromatogram[] }[];
  analog: Chromatogram[];
}

export interface WalkOptions {
  onWarning: (message: string) => void;
  /** With this, a scan that cannot be read is skipped and does not end the reading. */
  onDamage?: (error: InputError) => void;
  /** Called with the share of a walk that is done. */
  onProgress?: (done: number) => void;
  abort?: AbortSignal;
  threads?: number;
}

/** An open run, to be read with the caller's filters and these options on top. */
export interface OpenRun {
  name: string;
  read: (options: ReadOptions) => Promise<RunScans>;
}

export class RunScans {
  constructor(
    readonly run: RawRun,
    readonly plan: Plan,
    readonly options: WalkOptions,
  ) {}

  get plannedFunctions(): PlannedFunction[] {
    return this.plan.spectrumList.plannedFunctions;
  }

  /** By rising time. */
  scansOf(wanted: PlannedFunction[]): Scan[] {
    const { plannedFunctions, entries } = this.plan.spectrumList;
    const isWanted = plannedFunctions.map((planned) => wanted.includes(planned));
    const scans: Scan[] = [];
    for (let entry = 0; entry < entries.count; entry++) {
      if (!isWanted[entries.functionIndex[entry]!]) continue;
      const planned = plannedFunctions[entries.functionIndex[entry]!]!;
      const scan = entries.scan[entry]!;
      scans.push({ planned, scan, entry, time: planned.fn.times[scan]!, binned: entries.binned[entry] === 1 });
    }
    return scans;
  }

  /** Reads each scan once, and adds it to each of the sums. */
  async walk(scans: Scan[], ...sums: Sum[]): Promise<void> {
    const reader = new SpectrumReader(this.plan.spectrumList);
    const { onDamage, onProgress, abort } = this.options;
    let added = -1;
    function* rows(): Generator<number> {
      for (let row = 0; row < scans.length && (onDamage || added === row - 1); row++) yield row;
    }
    const add = (row: number): void => {
      let bin = 0;
      for (const spectrum of reader.read(scans[row]!.entry)) {
        const slice = { spectrum, row, bin: bin++ };
        for (const sum of sums) sum.add(slice);
      }
      added = row;
      onProgress?.((row + 1) / scans.length);
    };
    try {
      for (const { error } of await walkScans(rows(), add, abort)) {
        if (!onDamage) throw error;
        onDamage(error);
      }
    } finally {
      for (const message of describeMismatches(reader.close())) this.warn(message);
    }
  }

  channels(): Channels {
    const { plan } = this;
    if (plan.channelFunctions.length + plan.analogChannels.length === 0) return { functions: [], analog: [] };
    const reader = new ScanReader();
    try {
      const all = [...readChromatograms(plan, emptyTotals(plan.spectrumList.entries.count), reader)];
      const traces = all.filter(({ kind }) => kind !== 'tic' && kind !== 'bpc');
      const functions = plan.channelFunctions.map(({ fn }) => ({ fn, traces: traces.splice(0, fn.channels.length) }));
      return { functions, analog: traces };
    } finally {
      for (const message of describeMismatches(reader.close())) this.warn(message);
    }
  }

  warn(message: string): void {
    this.options.onWarning(message);
  }

  refuse(reason: string): never {
    throw new InputError(this.run.directory.shownAs, reason);
  }
}
