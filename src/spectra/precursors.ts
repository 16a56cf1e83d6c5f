/** What was selected and fragmented to give a scan. */
import type { Precursor, Range } from '../model/spectrum.js';
import { asTyped } from '../numbers.js';
import type { Channel } from '../raw/channels.js';
import { type RawFunction, statistic } from '../raw/raw-function.js';
import { statesSetMass } from '../raw/roles.js';
import type { Mismatch } from './doubts.js';
import { correctionFor } from './scan-reader.js';
import { type PlannedFunction, type SpectrumList, surveyId, surveyScanAt } from './spectrum-list.js';
import { SurveySearch } from './survey-search.js';

/** A statistic as it was set, or nothing if it is zero. */
export function setting(value: number | undefined): number | undefined {
  return value ? asTyped(value) : undefined;
}

/** A TOF method with a list of precursors, such as HDMRM, leaves its own set mass at this default. */
const PLACEHOLDER_SET_MASS = 50;

/** The set mass of the function table or the method, for scans whose statistics give none. */
function plannedSetMass(fn: RawFunction): number | undefined {
  if (fn.setMass > 0) return fn.setMass;
  return fn.statistics.setMass || !statesSetMass(fn) ? undefined : fn.method?.setMass;
}

export const hasPlaceholderSetMass = (fn: RawFunction): boolean =>
  fn.type.timeOfFlight === true && plannedSetMass(fn) === PLACEHOLDER_SET_MASS;

export function setMassOf(fn: RawFunction, scan: number): number | undefined {
  return statistic(fn, 'setMass', scan) || (hasPlaceholderSetMass(fn) ? undefined : plannedSetMass(fn));
}

export function isolating({ from, to }: Range): Pick<Precursor, 'isolationTarget' | 'isolationOffset' | 'selectedMz'> {
  return { isolationTarget: (from + to) / 2, isolationOffset: (to - from) / 2, selectedMz: (from + to) / 2 };
}

export function activationOf({ fn, role }: PlannedFunction, scan: number): Precursor {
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

export class PrecursorFinder {
  private readonly surveys: SurveySearch;

  constructor(private readonly spectrumList: SpectrumList) {
    this.surveys = new SurveySearch(spectrumList.settings);
  }

  find(planned: PlannedFunction, scan: number): Precursor[] {
    const { fn, kind, bins, survey } = planned;
    if (kind === 'ms1' || kind === 'diode-array' || kind === 'processed') return [];
    const activation = activationOf(planned, scan);
    if (kind !== 'msn') return [activation];
    if (fn.type.kind === 'ms1') {
      const swept = bins?.windows && { from: bins.windows[0]!.from, to: bins.windows.at(-1)!.to };
      const range = swept ?? fn.massRange;
      return [Object.assign(activation, range && isolating(range))];
    }

    const { isolationWidth, dda } = this.spectrumList.settings;
    const offsets = isolationWidth === undefined ? planned.isolationOffsets : undefined;
    const setMass = setMassOf(fn, scan);
    const surveyScan = surveyScanAt(planned, fn.times[scan]!);
    const factor = planned.measuredSetMass
      ? correctionFor(fn, planned.massError, scan, survey?.fn.times[surveyScan])
      : 1;
    const selectedMz = setMass === undefined || factor === 1 ? setMass : Math.fround(setMass * factor);
    const found = dda && survey && selectedMz ? this.surveys.find(survey, surveyScan, selectedMz) : undefined;
    // A literal that starts with a spread would make V8 build a new hidden class for every spectrum.
    return [
      Object.assign(activation, {
        isolationTarget: setMass,
        isolationOffset: offsets ? (offsets.lower + offsets.upper) / 2 : isolationWidth && isolationWidth / 2,
        ...(offsets && { isolationOffsets: offsets }),
        selectedMz,
        ...found?.ion,
        spectrumId: survey && surveyId(this.spectrumList, survey, found?.scan ?? surveyScan),
      }),
    ];
  }

  close(): Mismatch[] {
    return this.surveys.close();
  }
}
