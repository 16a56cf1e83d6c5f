/** The low-energy and high-energy scans of an MSe experiment, read as the search for pseudo-MS/MS spectra takes them. */
import { scaleMasses } from '../algorithms/lock-mass/mass-error.js';
import { centroid, centroidFrame } from '../algorithms/peaks/picker.js';
import { type PeriodResult, type Search, searchPeriod } from '../algorithms/pseudo-msms/pseudo-spectra.js';
import type { Period, ScanSeries } from '../algorithms/pseudo-msms/scans.js';
import { InputError } from '../errors.js';
import { pacer } from '../event-loop.js';
import type { Signal } from '../model/signal.js';
import type { TaskRunner } from '../model/worker.js';
import { isProfile } from '../raw/raw-function.js';
import { type Mismatch, type Mismatches, addMismatch } from './doubts.js';
import { ScanReader, correctionFor } from './scan-reader.js';
import type { Acquisition, SearchedFunction, Survey } from './spectrum-list.js';

export interface MseExperiment {
  low: Acquisition<Survey>;
  high: Acquisition;
  /** Which damage is passed over: none, that of a frame's bins, or any. */
  skips: 'nothing' | 'frames' | 'scans';
}

/** What every thread that searches an experiment is given. */
export interface SearchContext {
  experiment: MseExperiment;
  search: Search;
}

export interface SearchedPeriod extends PeriodResult {
  mismatches: Mismatch[];
}

export type SearchTasks = { period: { task: Period; result: SearchedPeriod } };

export function acquisitionOfPieces<Piece extends SearchedFunction>(pieces: Piece[]): Acquisition<Piece> {
  const scans = pieces.flatMap(({ fn }, piece) =>
    Array.from(fn.times, (time, scan) => ({ time, piece, scan })).filter(({ scan }) => !fn.impossibleScans.has(scan)),
  );
  scans.sort((a, b) => a.time - b.time);
  return {
    pieces,
    times: Float32Array.from(scans, ({ time }) => time),
    piece: Uint16Array.from(scans, ({ piece }) => piece),
    scan: Uint32Array.from(scans, ({ scan }) => scan),
  };
}

export class ExperimentReader {
  readonly low: ScanSeries;
  readonly high: ScanSeries;
  private readonly reader = new ScanReader();
  /** For the scans in a period's margins, whose faults a neighbouring period reports. */
  private readonly marginReader = new ScanReader();
  private readonly skipped: Mismatches = new Map();

  constructor(
    private readonly experiment: MseExperiment,
    abort: AbortSignal | undefined,
    private readonly period?: Period,
  ) {
    const pause = pacer(abort);
    const seriesOf = (acquisition: Acquisition): ScanSeries => ({
      times: acquisition.times,
      read: (at) => this.read(acquisition, at),
      pause,
    });
    this.low = seriesOf(experiment.low);
    this.high = seriesOf(experiment.high);
  }

  /** Returns what was wrong with the scans of the period. */
  close(): Mismatch[] {
    this.marginReader.close();
    return [...this.reader.close().values(), ...this.skipped.values()];
  }

  private read({ pieces, times, piece, scan: scans }: Acquisition, at: number): Signal | undefined {
    const { fn, massError, shape, bins } = pieces[piece[at]!]!;
    const scan = scans[at]!;
    const inPeriod = this.period !== undefined && times[at]! >= this.period.from && times[at]! < this.period.to;
    const reader = inPeriod ? this.reader : this.marginReader;
    reader.scratch.reset();
    let summed: Signal | undefined;
    try {
      summed = reader.summed(fn, scan);
      let signal = bins ? reader.binned(bins.store, scan, summed) : summed;
      if (isProfile(fn, scan))
        signal = bins
          ? centroidFrame(signal, summed, shape!, reader.scratch)
          : centroid(signal, shape!, reader.scratch);
      const factor = correctionFor(fn, massError, scan);
      if (factor !== 1) scaleMasses(signal.mz, factor);
      return signal;
    } catch (error) {
      const { skips } = this.experiment;
      if (!(error instanceof InputError) || skips === 'nothing' || (skips === 'frames' && !summed)) throw error;
      const file = (summed && bins ? bins.store : fn.store).data.name;
      if (inPeriod) addMismatch(this.skipped, { file, doubt: 'unsearched', count: 1, firstScan: scan + 1 });
      return undefined;
    }
  }
}

export function searchRunner({ experiment, search }: SearchContext, abort?: AbortSignal): TaskRunner<SearchTasks> {
  return {
    async period(period) {
      const reader = new ExperimentReader(experiment, abort, period);
      try {
        return { ...(await searchPeriod(reader.low, reader.high, search, period)), mismatches: reader.close() };
      } finally {
        reader.close();
      }
    },
  };
}
