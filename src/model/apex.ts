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
