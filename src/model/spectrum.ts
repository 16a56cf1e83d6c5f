/** Spectra and chromatograms, as the library gives them and the formats take them. */

export type Polarity = 'positive' | 'negative';

/** Both ends are included. */
export interface Range {
  from: number;
  to: number;
}

export type SpectrumKind =
  'ms1' | 'msn' | 'precursor-ion' | 'neutral-loss' | 'neutral-gain' | 'srm' | 'sim' | 'diode-array' | 'processed';

/** How far an isolation window reaches below and above its target, in m/z. */
export interface IsolationOffsets {
  lower: number;
  upper: number;
}

/** Energies are in electronvolts. What the run does not say is absent. */
export interface Precursor {
  isolationTarget?: number;
  /** Half the isolation window's width. */
  isolationOffset?: number;
  /** Where the run records the window, whose sides may differ. */
  isolationOffsets?: IsolationOffsets;
  selectedMz?: number;
  intensity?: number;
  charge?: number;
  /** Milliseconds. */
  driftTime?: number;
  /** The collision cross section in nitrogen, in Å². */
  ccs?: number;
  /** The id of the survey spectrum. */
  spectrumId?: string;
  activation: 'CID' | 'ETD';
  collisionEnergy?: number;
  /** The second collision cell of a Synapt. */
  transferEnergy?: number;
  energyRamp?: Range;
}

export interface Spectrum {
  index: number;
  id: string;
  /** The id that `scanNumbers: 'unique'` replaced. */
  nativeId?: string;
  title?: string;
  /** Its place, from 1, before the filters that follow the title. Absent where that is `index + 1`. */
  scanNumber?: number;
  functionNumber: number;
  kind: SpectrumKind;
  msLevel?: number;
  polarity?: Polarity;
  centroided: boolean;
  lockSpray: boolean;
  /** Minutes. */
  time: number;
  /** Present if it was derived from the scans of an MSe run. No precursor was isolated, and its time is the precursor's apex. */
  pseudoMsms?: true;
  /** How many scans were summed into this spectrum. */
  scanCount: number;
  scanWindow?: Range;
  /** What `mz` holds: m/z, neutral masses in daltons, or wavelengths in nanometres. */
  axis: 'mz' | 'mass' | 'wavelength';
  mz: Float64Array;
  intensity: Float32Array;
  /** Milliseconds, of a drift bin. */
  driftTime?: number;
  /** Milliseconds, for each point of a mobility frame. */
  driftTimes?: Float64Array;
  /** The m/z that the quadrupole let through, of a SONAR bin. */
  quadrupoleWindow?: Range;
  /** The same for each point of a SONAR frame. */
  quadrupoleWindows?: { from: Float64Array; to: Float64Array };
  precursors: Precursor[];
  /** The m/z of each product that was selected. */
  products: number[];
  /** The mass lost or gained, in a neutral-loss or neutral-gain scan. */
  neutralMass?: number;
  coneVoltage?: number;
  faimsVoltage?: number;
  /** Millimetres. */
  stagePosition?: { x: number; y: number };
}

export type ChromatogramKind =
  'tic' | 'bpc' | 'srm' | 'sim' | 'pressure' | 'flow-rate' | 'temperature' | 'absorption' | 'analog';

export interface Chromatogram {
  id: string;
  kind: ChromatogramKind;
  /** Minutes. */
  time: Float64Array;
  intensity: Float32Array;
  /** The function of each point of a TIC, with `ticFunctions`. */
  functionNumbers?: Int32Array;
  polarity?: Polarity;
  precursorMz?: number;
  productMz?: number;
  compound?: string;
  /** Electronvolts. */
  collisionEnergy?: number;
  coneVoltage?: number;
  /** Seconds. */
  dwellTime?: number;
  /** An analog channel's unit as the run spells it. The values are in that unit only if `scale` is 1. */
  unit?: string;
  scale?: number;
}
