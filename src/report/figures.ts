/** The data behind the HTML page's figures. A long run is sampled, so that the page takes seconds at any size. */
import type { Chromatogram } from '../model/chromatogram.js';
import { summarizePeaks } from '../model/peak-summary.js';
import type { Range } from '../model/spectrum.js';
import { countUpTo } from '../numbers.js';
import { emptyTotals, readChromatograms } from '../plan/chromatograms.js';
import { type Source, driftTimeOf } from '../spectra/spectrum-list.js';
import { type LockOutcome, lockFunctions, measureLockMass } from '../plan/lock-mass.js';
import { walkScans } from '../spectra/walk-scans.js';
import { resolveSettings } from '../options/settings.js';
import { planConversion } from '../plan/plan.js';
import { ScanReader } from '../spectra/scan-reader.js';
import { type RawFunction, scansByTic } from '../raw/raw-function.js';
import type { RawRun } from '../raw/raw-run.js';

const MAX_SCANS = 800;
const MAX_FRAMES = 100;
const MAP_COLUMNS = 500;
/** The share of the intensity that a map may leave beyond its m/z range at each end. */
const MAP_MARGIN = 0.002;

export interface FunctionTrace {
  fn: RawFunction;
  time: number[];
  tic: number[];
  basePeak: number[];
}

export interface MobilityMap {
  fn: RawFunction;
  sonar: boolean;
  frames: number;
  mzRange: Range;
  /** Milliseconds, or bins for SONAR. */
  binRange: Range;
  columns: number;
  /** A row for each bin. */
  cells: Float64Array;
}

export interface Figures {
  traces: FunctionTrace[];
  chromatograms: Chromatogram[];
  lockMass: LockOutcome[];
  maps: MobilityMap[];
}

async function traceOf(fn: RawFunction): Promise<FunctionTrace> {
  const trace: FunctionTrace = { fn, time: [], tic: [], basePeak: [] };
  await walkScans(
    scansByTic(fn, MAX_SCANS).map(({ scan }) => scan),
    (scan, reader) => {
      const { total, basePeakIntensity } = summarizePeaks(reader.summed(fn, scan));
      trace.time.push(fn.times[scan]!);
      trace.tic.push(total);
      trace.basePeak.push(basePeakIntensity);
    },
  );
  return trace;
}

/** Where nearly all of the intensity lies; a scan range is often mostly empty. */
async function occupiedRange(fn: RawFunction, frames: number[]): Promise<Range> {
  const top = fn.massRange?.to ?? 10_000;
  const sums = new Float64Array(4096);
  const slot = (mz: number): number => Math.min(sums.length - 1, Math.floor((mz / top) * sums.length));
  await walkScans(frames, (frame, reader) => {
    const { mz, intensity } = reader.summed(fn, frame);
    mz.forEach((value, point) => (sums[slot(value)]! += intensity[point]!));
  });
  for (let at = 1; at < sums.length; at++) sums[at]! += sums[at - 1]!;
  const mzAt = (share: number, edge: number): number =>
    ((countUpTo(sums, share * sums.at(-1)!) + edge) * top) / sums.length;
  return { from: mzAt(MAP_MARGIN, 0), to: mzAt(1 - MAP_MARGIN, 1) };
}

async function mapOf({ fn, bins }: Source): Promise<MobilityMap> {
  const { store, windows } = bins!;
  const frames = scansByTic(fn, MAX_FRAMES)
    .map(({ scan }) => scan)
    .filter((frame) => frame < bins!.frames);
  const mzRange = await occupiedRange(fn, frames);
  const cells = new Float64Array(MAP_COLUMNS * store.index.bins);
  await walkScans(frames, (frame, reader) => {
    const { mz, intensity, starts } = reader.binned(store, frame, reader.summed(fn, frame));
    for (let point = 0, bin = 0; point < mz.length; point++) {
      while (point >= starts[bin + 1]!) bin++;
      const column = Math.floor(((mz[point]! - mzRange.from) / (mzRange.to - mzRange.from)) * MAP_COLUMNS);
      if (column >= 0 && column < MAP_COLUMNS) cells[bin * MAP_COLUMNS + column]! += intensity[point]!;
    }
  });
  const step = windows ? 1 : driftTimeOf(fn, bins!, 0)(1);
  const binRange = { from: -step / 2, to: (store.index.bins - 0.5) * step };
  return { fn, sonar: windows !== undefined, frames: frames.length, mzRange, binRange, columns: MAP_COLUMNS, cells };
}

export async function gatherFigures(run: RawRun): Promise<Figures> {
  const settings = resolveSettings({ salvage: true, keepLockSpray: true, uv: true });
  const plan = await planConversion(run, settings, { withPoints: false });
  const figures: Figures = { traces: [], chromatograms: [], lockMass: [], maps: [] };
  const reader = new ScanReader();
  try {
    for (const fn of [...plan.spectrumList.sources, ...plan.channelFunctions]
      .map((each) => each.fn)
      .sort((a, b) => a.number - b.number)) {
      // A single channel's trace is its TIC and its BPC.
      if (fn.channels.length !== 1) figures.traces.push(await traceOf(fn));
    }
    for (const source of plan.spectrumList.sources)
      if (source.bins && !source.fn.lockSpray) figures.maps.push(await mapOf(source));
    const chromatograms = [...readChromatograms(plan, emptyTotals(plan.spectrumList.entries.count), reader)];
    figures.chromatograms = chromatograms.filter(({ kind }) => kind !== 'tic' && kind !== 'bpc');
  } finally {
    reader.close();
  }
  for (const polarity of new Set(lockFunctions(run).map((fn) => fn.polarity!)))
    figures.lockMass.push(await measureLockMass(run, polarity, settings));
  return figures;
}
