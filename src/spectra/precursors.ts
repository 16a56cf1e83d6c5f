/** What was selected and fragmented to give a scan. */
import { InputError } from '../errors.js';
import type { Signal } from '../model/signal.js';
import type { Precursor, Range } from '../model/spectrum.js';
import { asTyped } from '../numbers.js';
import { type DriftCurve, correctionAt, scaleMasses } from '../process/drift-curve.js';
import { type SelectedIon, findSelectedIon } from '../process/selected-ion.js';
import type { Channel } from '../raw/channels.js';
import { type RawFunction, isCalibrated, statistic } from '../raw/raw-function.js';
import { statesSetMass } from '../raw/roles.js';
import { type SpectrumList, type Source, type Survey, spectrumId, surveyScanAt } from './spectrum-list.js';
import { ScanReader } from './scan-reader.js';

/** A statistic as it was set, or nothing if it is zero. */
export function setting(value: number | undefined): number | undefined {
  return value ? asTyped(value) : undefined;
}

export function setMassOf(fn: RawFunction, scan: number): number | undefined {
  const typed = fn.statistics.setMass || !statesSetMass(fn) ? undefined : fn.method?.setMass;
  return [statistic(fn, 'setMass', scan), fn.setMass, typed].find((mass) => mass !== undefined && mass > 0);
}

/** The lock-mass factor for a scan, or 1. A scan stored as calibrated already carries its correction. */
export function correctionFor(
  fn: RawFunction,
  curve: DriftCurve | undefined,
  scan: number,
  time = fn.times[scan]!,
): number {
  return curve && !isCalibrated(fn, scan) ? correctionAt(curve, time) : 1;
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
  const shared = channels.every(
    (each) => each.firstMass === channels[0]!.firstMass && each.collisionEnergy === channels[0]!.collisionEnergy,
  );
  return channels.slice(0, shared ? 1 : undefined).map(({ firstMass, collisionEnergy }) => ({
    isolationTarget: firstMass,
    isolationOffset: isolationWidth && isolationWidth / 2,
    selectedMz: firstMass,
    activation: 'CID',
    collisionEnergy,
  }));
}

/** An ion that has fallen to this share by the latest survey scan was chosen from the one before. */
const FADED_SHARE = 0.2;

interface SurveySlot {
  reader: ScanReader;
  survey?: Survey;
  scan?: number;
  peaks?: Signal;
}

export class PrecursorFinder {
  /** The peaks of an even and an odd survey scan, which the MS/MS scans of one cycle share. */
  private readonly recent: SurveySlot[] = [{ reader: new ScanReader() }, { reader: new ScanReader() }];

  constructor(private readonly spectrumList: SpectrumList) {}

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

    const { isolationWidth, dda } = this.spectrumList.settings;
    const offsets = isolationWidth === undefined ? source.isolationOffsets : undefined;
    const setMass = setMassOf(fn, scan);
    const surveyScan = surveyScanAt(source, fn.times[scan]!);
    const factor = source.measuredSetMass ? correctionFor(fn, source.curve, scan, survey?.fn.times[surveyScan]) : 1;
    const selectedMz = setMass === undefined || factor === 1 ? setMass : Math.fround(setMass * factor);
    const found = dda && survey && selectedMz ? this.searchSurveys(survey, surveyScan, selectedMz) : undefined;
    const surveyEntry = survey?.entryOfScan[found?.scan ?? surveyScan] ?? -1;
    return [
      {
        ...activation,
        isolationTarget: setMass,
        isolationOffset: offsets ? (offsets.lower + offsets.upper) / 2 : isolationWidth && isolationWidth / 2,
        ...(offsets && { isolationOffsets: offsets }),
        selectedMz,
        ...found?.ion,
        spectrumId: surveyEntry < 0 ? undefined : spectrumId(this.spectrumList, surveyEntry),
      },
    ];
  }

  close(): void {
    for (const { reader } of this.recent) reader.close();
  }

  /** An instrument may choose its precursors from one survey scan while it acquires the next. */
  private searchSurveys(
    survey: Survey,
    latestScan: number,
    mz: number,
  ): { scan: number; ion: SelectedIon } | undefined {
    const [latest, earlier] = [latestScan, latestScan - 1].map((scan) => {
      const peaks = scan < 0 ? undefined : this.surveyPeaks(survey, scan);
      const ion = peaks && findSelectedIon(peaks, mz);
      return ion && { scan, ion };
    });
    return latest && latest.ion.intensity > FADED_SHARE * (earlier?.ion.intensity ?? 0) ? latest : earlier;
  }

  private surveyPeaks(survey: Survey, scan: number): Signal | undefined {
    const slot = this.recent[scan % 2]!;
    if (slot.survey === survey && slot.scan === scan) return slot.peaks;
    Object.assign(slot, { survey, scan, peaks: undefined }).reader.scratch.reset();
    try {
      slot.peaks = slot.reader.peaks(survey.fn, scan);
      scaleMasses(slot.peaks.mz, correctionFor(survey.fn, survey.curve, scan));
    } catch (error) {
      if (!(error instanceof InputError && this.spectrumList.settings.salvage)) throw error;
    }
    return slot.peaks;
  }
}
