/** What was selected and fragmented to give a scan. */
import { InputError } from '../errors.js';
import type { Signal } from '../model/signal.js';
import type { Precursor, Range } from '../model/spectrum.js';
import { asTyped } from '../numbers.js';
import { type DriftCurve, correctionAt, scaleMasses } from '../process/drift-curve.js';
import { findSelectedIon } from '../process/selected-ion.js';
import type { Channel } from '../raw/channels.js';
import { type RawFunction, scanFlags, statistic } from '../raw/raw-function.js';
import { hasTypedSetMass } from '../raw/roles.js';
import { SCAN_FLAGS } from '../raw/scan-index.js';
import { surveyScanAt } from './entries.js';
import { type Job, type Source, type Survey, spectrumId } from './job.js';
import { SignalReader } from './signals.js';

/** A statistic as it was set, or nothing if it is zero. */
export function setting(value: number | undefined): number | undefined {
  return value ? asTyped(value) : undefined;
}

export function setMassOf(fn: RawFunction, scan: number): number | undefined {
  const typed = fn.statistics.setMass || !hasTypedSetMass(fn) ? undefined : fn.method?.setMass;
  return [statistic(fn, 'setMass', scan), fn.setMass, typed].find((mass) => mass !== undefined && mass > 0);
}

/** The lock-mass factor for a scan, or 1. A scan stored as calibrated already carries its correction. */
export function correctionFor(fn: RawFunction, curve: DriftCurve | undefined, scan: number, time = fn.times[scan]!): number {
  return curve && !(scanFlags(fn, scan) & SCAN_FLAGS.calibrated) ? correctionAt(curve, time) : 1;
}

export function isolating({ from, to }: Range): Pick<Precursor, 'isolationTarget' | 'isolationOffset' | 'selectedMz'> {
  return { isolationTarget: (from + to) / 2, isolationOffset: (to - from) / 2, selectedMz: (from + to) / 2 };
}

function activationOf({ fn, role }: Source, scan: number): Precursor {
  const ramp = role.energyRamp;
  const transferEnergy = setting(Math.abs(statistic(fn, 'transferEnergy', scan) ?? 0));
  return {
    activation: fn.method?.etd || statistic(fn, 'etdMode', scan) ? 'ETD' : 'CID',
    collisionEnergy: ramp?.from ?? setting(Math.abs(statistic(fn, 'collisionEnergy', scan) ?? fn.collisionEnergy)),
    transferEnergy: transferEnergy === ramp?.from ? undefined : transferEnergy,
    energyRamp: ramp,
  };
}

/** One precursor if the channels share it, and otherwise one for each, in their order. */
export function channelPrecursors(channels: Channel[], isolationWidth: number | undefined): Precursor[] {
  const shared = channels.every((each) => each.firstMass === channels[0]!.firstMass && each.collisionEnergy === channels[0]!.collisionEnergy);
  return channels.slice(0, shared ? 1 : undefined).map(({ firstMass, collisionEnergy }) => ({
    isolationTarget: firstMass,
    isolationOffset: isolationWidth && isolationWidth / 2,
    selectedMz: firstMass,
    activation: 'CID',
    collisionEnergy,
  }));
}

export class PrecursorFinder {
  private readonly reader = new SignalReader();
  /** The MS/MS scans of one cycle share their survey scan. */
  private last?: { survey: Survey; scan: number; peaks: Signal | undefined };

  constructor(private readonly job: Job) {}

  find(source: Source, scan: number): Precursor[] {
    const { fn, kind, bins, survey } = source;
    if (kind === 'ms1' || kind === 'diode-array' || kind === 'processed') return [];
    const activation = activationOf(source, scan);
    if (kind !== 'msn') return [activation];
    if (fn.type.kind === 'ms1') {
      const swept = bins?.windows && { from: bins.windows[0]!.from, to: bins.windows.at(-1)!.to };
      const range = swept ?? fn.massRange;
      return [{ ...activation, ...(range && isolating(range)) }];
    }

    const { isolationWidth, dda } = this.job.settings;
    const setMass = setMassOf(fn, scan);
    const surveyScan = surveyScanAt(source, fn.times[scan]!);
    const surveyEntry = survey?.entryOfScan[surveyScan] ?? -1;
    const factor = source.measuredSetMass ? correctionFor(fn, source.curve, scan, survey?.fn.times[surveyScan]) : 1;
    const selectedMz = setMass === undefined || factor === 1 ? setMass : Math.fround(setMass * factor);
    const peaks = dda && selectedMz && surveyScan >= 0 ? this.surveyPeaks(survey!, surveyScan) : undefined;
    return [
      {
        ...activation,
        isolationTarget: setMass,
        isolationOffset: isolationWidth && isolationWidth / 2,
        selectedMz,
        ...(peaks && findSelectedIon(peaks, selectedMz!)),
        spectrumId: surveyEntry < 0 ? undefined : spectrumId(this.job, surveyEntry),
      },
    ];
  }

  close(): void {
    this.reader.close();
  }

  private surveyPeaks(survey: Survey, scan: number): Signal | undefined {
    if (this.last?.survey === survey && this.last.scan === scan) return this.last.peaks;
    this.reader.scratch.reset();
    this.last = { survey, scan, peaks: undefined };
    try {
      this.last.peaks = this.reader.peaks(survey.fn, scan);
      scaleMasses(this.last.peaks.mz, correctionFor(survey.fn, survey.curve, scan));
    } catch (error) {
      if (!(error instanceof InputError && this.job.settings.salvage)) throw error;
    }
    return this.last.peaks;
  }
}
