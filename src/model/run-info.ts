/** What a run says of itself. */
import type { ImageInfo } from './image.js';
import type { Polarity, Range, SpectrumKind } from './spectrum.js';

export type IonSource = 'EI' | 'CI' | 'FAB' | 'thermospray' | 'ESI' | 'DESI' | 'API' | 'MALDI';

export interface Instrument {
  model?: string;
  serialNumber?: string;
  source?: IonSource;
  analyzers: ('quadrupole' | 'time-of-flight')[];
  massLynxVersion?: string;
}

export interface Sample {
  /** The name that the run was acquired under. */
  name?: string;
  id?: string;
  description?: string;
  vial?: string;
  operator?: string;
  laboratory?: string;
  jobCode?: string;
  taskCode?: string;
  submitter?: string;
  conditions?: string;
  /** The layout of the sample plate, in MassLynx's own notation. */
  plate?: string;
}

export interface Methods {
  ms?: string;
  tune?: string;
  inlet?: string;
  /** The LC method as the run records it. */
  inletText?: string;
}

/** CCS = coefficient · (drift time − edcCoefficient · √(m/z) / 1000 + t0)^exponent · |z| / √(reduced mass) */
export interface CcsCalibration {
  coefficient: number;
  exponent: number;
  t0: number;
  edcCoefficient?: number;
}

/** What describes a run as a whole. */
export interface RunMetadata {
  name: string;
  /** ISO 8601, in the instrument's local time and so without a zone. */
  acquiredAt?: string;
  instrument: Instrument;
  sample: Sample;
  methods: Methods;
  ccsCalibration?: CcsCalibration;
}

/** An MRM transition, or an SIR channel, which has no product. */
export interface TransitionInfo {
  compound?: string;
  precursorMz: number;
  productMz?: number;
  /** Electronvolts. */
  collisionEnergy?: number;
}

export interface FunctionInfo {
  number: number;
  /** The function type in words, such as "TOF MS/MS". */
  type: string;
  /** Absent for a type that cannot be read. */
  kind?: SpectrumKind;
  msLevel?: number;
  polarity?: Polarity;
  centroided?: boolean;
  /** Whole scans; for a mobility function, frames. */
  scans: number;
  points: number;
  /** m/z, or nanometres for a diode array. */
  massRange?: Range;
  /** Minutes. */
  timeRange?: Range;
  /** How many MRM or SIR channels it has. */
  channels?: number;
  transitions?: TransitionInfo[];
  /** Present if every scan has the same precursor. */
  precursorMz?: number;
  /** Electronvolts: the lowest and highest of its scans or channels, or the ends of its ramp. */
  collisionEnergy?: Range;
  /** Likewise, in the second collision cell of a Synapt. */
  transferEnergy?: Range;
  /** The function whose acquisition this one continues. */
  continues?: number;
  mobility?: { kind: 'drift' | 'sonar'; bins: number };
  lockSpray: boolean;
  /** The fragmenting function of MSe, HDMSe or SONAR. */
  highEnergy: boolean;
  /** It repeats another function's ions, summed over time, and is never converted. */
  collapsed: boolean;
  /** The stored total ion current: the highest in each of up to 24 equal groups of scans. */
  ticProfile: number[];
}

export interface AnalogChannelInfo {
  name: string;
  unit?: string;
  scale?: number;
}

/** Part of a run that cannot be read. */
export interface Damage {
  file: string;
  reason: string;
}

/** Minutes. */
export interface EarlyEnd {
  plannedTime: number;
  lastTime: number;
}

export interface RunInfo extends RunMetadata {
  functions: FunctionInfo[];
  /** Present if the run is an image: the first of `images`. */
  image?: ImageInfo;
  /** One for each function, polarity and region. */
  images?: ImageInfo[];
  /** Why a run that was acquired as an image has no pixel grid. */
  imageProblem?: string;
  /** Present if the scans end well before the method does: the run was stopped, or is not yet whole. */
  earlyEnd?: EarlyEnd;
  analogChannels: AnalogChannelInfo[];
  processedFiles: string[];
  apexFiles: string[];
  damage: Damage[];
  warnings: string[];
}

export interface ApexIon {
  functionNumber: number;
  mz: number;
  /** Minutes. */
  time: number;
  intensity: number;
  area: number;
  /** In the unit of the file's drift column, which the format does not state. */
  drift?: number;
}

/** Command-line options by section and name, such as `Calibration.lockMassZ1`. A bare flag has the value "". */
export type ApexParameters = Record<string, Record<string, string>>;
