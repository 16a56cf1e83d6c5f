/** Turns an entry of the plan into its spectra: read, merge, centroid, correct, filter. */
import { stepAt } from '../algorithms/grid.js';
import { joinCentroids } from '../algorithms/join-centroids.js';
import { scaleMasses } from '../algorithms/lock-mass/mass-error.js';
import { mergeSignals } from '../algorithms/merge.js';
import { centroid, centroidFrame } from '../algorithms/peaks/picker.js';
import { makeTitle } from '../algorithms/title.js';
import { dropZeros, flankWithZeros, trimZeros } from '../algorithms/zeros.js';
import { summarizePeaks } from '../model/peak-summary.js';
import type { Scratch, Signal } from '../model/signal.js';
import type { Spectrum } from '../model/spectrum.js';
import { hasChannels } from '../raw/function-scans.js';
import { type RawFunction, holdsNeutralMasses, isProfile, statistic } from '../raw/raw-function.js';
import { type BaselineShares, addBaseline } from './baseline-shares.js';
import { type Mismatches, addMismatch } from './doubts.js';
import { filterPoints } from './point-filters.js';
import { PrecursorFinder, activationOf, channelPrecursors, isolating, setMassOf, setting } from './precursors.js';
import { readPseudoSpectrum } from './pseudo-msms.js';
import { ScanReader, correctionFor, gridOf } from './scan-reader.js';
import {
  type PlannedBins,
  type PlannedFunction,
  type SpectrumList,
  driftTimeOf,
  nativeSpectrumId,
  scanNumberOf,
  spectrumId,
  spectrumIndex,
} from './spectrum-list.js';

const NO_MZ = new Float64Array(0);
const NO_INTENSITY = new Float32Array(0);

/** The channels in the order of the mass that they detect. */
export function channelOrder({ channels, type }: RawFunction): { channel: number; mz: number }[] {
  const detected = channels.map((each, channel) => ({
    channel,
    mz: type.kind === 'srm' ? each.secondMass : each.firstMass,
  }));
  return detected.sort((a, b) => a.mz - b.mz);
}

/** Gives every point the value of its bin. */
function valuesByBin({ mz, starts }: Signal, valueOf: (bin: number) => number, scratch: Scratch): Float64Array {
  const values = scratch.float64(mz.length);
  for (let bin = 0; bin + 1 < starts.length; bin++) {
    if (starts[bin + 1]! > starts[bin]!) values.fill(valueOf(bin), starts[bin], starts[bin + 1]);
  }
  return values;
}

export class SpectrumReader {
  private readonly scans = new ScanReader();
  private readonly precursors: PrecursorFinder;
  /** The baseline left out of the spectra read so far. The caller may empty it. */
  readonly baselines: BaselineShares = new Map();
  /** Reset for each entry. */
  readonly scratch = this.scans.scratch;

  constructor(private readonly spectrumList: SpectrumList) {
    this.precursors = new PrecursorFinder(spectrumList);
  }

  /** The spectra's arrays are overwritten when the next entry is read. */
  *read(entry: number): Generator<Spectrum, void, void> {
    const { plannedFunctions, entries, settings } = this.spectrumList;
    const planned = plannedFunctions[entries.functionIndex[entry]!]!;
    const scan = entries.scan[entry]!;
    const bins = entries.binned[entry] ? planned.bins : undefined;
    if (planned.pseudoSpectra) return yield* this.readPseudoSpectra(planned, entry);
    this.scratch.reset();
    const signal = this.process(planned, scan, entries.span[entry]!, bins);
    const whole = this.describe(planned, entry, signal);
    if (!bins) return yield this.withIds(whole, entry, 0);

    const { windows } = bins;
    const driftTime = driftTimeOf(planned.fn, bins, scan);
    if (settings.mobility === 'frames') {
      const edge = (side: 'from' | 'to'): Float64Array =>
        valuesByBin(signal, (bin) => windows![bin]![side], this.scratch);
      if (windows) whole.quadrupoleWindows = { from: edge('from'), to: edge('to') };
      else whole.driftTimes = valuesByBin(signal, driftTime, this.scratch);
      if (settings.frameDriftTime && !windows) whole.driftTime = driftTime(bins.store.index.bins >> 1);
      return yield this.withIds(whole, entry, 0);
    }
    for (
      let bin = entries.firstBin[entry]!;
      spectrumIndex(entries, entry, bin) < entries.firstIndex[entry + 1]!;
      bin++
    ) {
      const from = signal.starts[bin]!;
      const to = signal.starts[bin + 1]!;
      const spectrum = { ...whole };
      spectrum.mz = from === to ? NO_MZ : signal.mz.subarray(from, to);
      spectrum.intensity = from === to ? NO_INTENSITY : signal.intensity.subarray(from, to);
      if (windows) {
        spectrum.quadrupoleWindow = windows[bin];
        spectrum.precursors = whole.precursors.map((precursor) =>
          Object.assign({}, precursor, isolating(windows[bin]!)),
        );
      } else {
        spectrum.driftTime = driftTime(bin);
      }
      yield this.withIds(spectrum, entry, bin);
    }
  }

  /** Every spectrum of the plan, with its entry. */
  *readAll(): Generator<[Spectrum, number]> {
    for (let entry = 0; entry < this.spectrumList.entries.count; entry++) {
      for (const spectrum of this.read(entry)) yield [spectrum, entry];
    }
  }

  /** See `ScanReader.close`. */
  close(): Mismatches {
    const mismatches = this.scans.close();
    for (const mismatch of this.precursors.close()) addMismatch(mismatches, mismatch);
    return mismatches;
  }

  private *readPseudoSpectra(planned: PlannedFunction, entry: number): Generator<Spectrum, void, void> {
    const { spectrumList, scratch } = this;
    const { entries, settings } = spectrumList;
    const scan = entries.scan[entry]!;
    const first = entries.firstBin[entry]!;
    for (let nth = first; spectrumIndex(entries, entry, nth) < entries.firstIndex[entry + 1]!; nth++) {
      scratch.reset();
      const { signal, time, scanCount, ion } = readPseudoSpectrum(spectrumList, planned.pseudoSpectra!, scan, nth);
      const spectrum = this.describe(planned, entry, filterPoints(signal, planned, settings, scratch));
      const precursors = [Object.assign(activationOf(planned, scan), ion)];
      yield this.withIds(Object.assign(spectrum, { time, scanCount, precursors, pseudoMsms: true }), entry, nth);
    }
  }

  private process(planned: PlannedFunction, scan: number, span: number, bins: PlannedBins | undefined): Signal {
    const { fn, centroids, zeros } = planned;
    const { scratch, scans } = this;
    const { settings } = this.spectrumList;
    const profile = isProfile(fn, scan);
    const sums = Array.from({ length: span }, (_, at) => scans.summed(fn, scan + at));
    if (planned.kind === 'diode-array') return filterPoints(sums[0]!, planned, settings, scratch);
    const parts = bins ? sums.map((summed, at) => scans.binned(bins.store, scan + at, summed)) : sums;
    const needsGrid = profile && (span > 1 || (!centroids && zeros === 'flanked'));
    const grid = needsGrid
      ? gridOf(
          fn,
          sums.reduce((a, b) => (b.mz.length > a.mz.length ? b : a)),
        )
      : undefined;

    const merged = (signals: Signal[]): Signal =>
      grid
        ? mergeSignals(signals, (mz) => stepAt(grid, mz) / 2, scratch)
        : joinCentroids(signals, fn.type.timeOfFlight === true, scratch);
    let signal = merged(parts);
    if (profile && centroids) {
      const shape = planned.shape!;
      const peaks = bins ? centroidFrame(signal, merged(sums), shape, scratch) : centroid(signal, shape, scratch);
      addBaseline(this.baselines, fn.number, summarizePeaks(peaks).total + peaks.baseline, peaks.baseline);
      signal = peaks;
    }
    if (hasChannels(fn) && signal.mz.length > 0) {
      const stored = signal.intensity.slice();
      channelOrder(fn).forEach(({ channel, mz }, point) => {
        signal.mz[point] = mz;
        signal.intensity[point] = stored[channel]!;
      });
    }
    const factor = correctionFor(fn, planned.massError, scan, (fn.times[scan]! + fn.times[scan + span - 1]!) / 2);
    if (factor !== 1) scaleMasses(signal.mz, factor);
    signal = filterPoints(signal, planned, settings, scratch);
    if (!profile || centroids || zeros === 'stored') return signal;
    if (zeros === 'flanked') return flankWithZeros(signal, grid!, scratch);
    return zeros === 'none' ? dropZeros(signal, scratch) : trimZeros(signal, scratch);
  }

  private describe(planned: PlannedFunction, entry: number, { mz, intensity }: Signal): Spectrum {
    const { fn, kind } = planned;
    const { entries, settings } = this.spectrumList;
    const scan = entries.scan[entry]!;
    const { stageX, stageY } = fn.statistics;
    const order = hasChannels(fn) ? channelOrder(fn) : undefined;
    const setMass = kind === 'precursor-ion' || kind.startsWith('neutral') ? setMassOf(fn, scan) : undefined;
    const stage = (name: 'stageX' | 'stageY'): number => setting(statistic(fn, name, scan)) ?? 0;
    return {
      index: 0,
      id: '',
      nativeId: undefined,
      title: undefined,
      functionNumber: fn.number,
      kind,
      msLevel: planned.msLevel,
      polarity: fn.polarity,
      centroided: planned.centroids || !isProfile(fn, scan),
      lockSpray: fn.lockSpray,
      time: fn.times[scan]!,
      scanCount: entries.span[entry]!,
      scanWindow: order ? undefined : fn.massRange,
      axis: kind === 'diode-array' ? 'wavelength' : holdsNeutralMasses(fn, scan) ? 'mass' : 'mz',
      mz,
      intensity,
      driftTime: undefined,
      quadrupoleWindow: undefined,
      precursors:
        kind === 'srm'
          ? channelPrecursors(
              order!.map(({ channel }) => fn.channels[channel]!),
              settings.isolationWidth,
            )
          : order
            ? []
            : this.precursors.find(planned, scan),
      products: kind === 'srm' ? order!.map((each) => each.mz) : kind === 'precursor-ion' && setMass ? [setMass] : [],
      neutralMass: kind === 'precursor-ion' ? undefined : setMass,
      coneVoltage: setting(statistic(fn, 'coneVoltage', scan)),
      faimsVoltage: setting(statistic(fn, 'faimsVoltage', scan)),
      stagePosition: scan < ((stageX ?? stageY)?.length ?? 0) ? { x: stage('stageX'), y: stage('stageY') } : undefined,
    };
  }

  private withIds(spectrum: Spectrum, entry: number, bin: number): Spectrum {
    const { spectrumList } = this;
    spectrum.index = spectrumIndex(spectrumList.entries, entry, bin);
    if (spectrumList.entries.firstPlace) spectrum.scanNumber = scanNumberOf(spectrumList.entries, entry, bin);
    spectrum.id = spectrumId(spectrumList, entry, bin);
    if (spectrumList.settings.scanNumbers === 'unique') spectrum.nativeId = nativeSpectrumId(spectrumList, entry, bin);
    if (spectrumList.settings.title !== undefined)
      spectrum.title = makeTitle(spectrumList.settings.title, spectrum, spectrumList.names);
    return spectrum;
  }
}
