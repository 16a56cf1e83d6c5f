export { InputError, OptionError, OutputError } from './errors.js';
export type { Chromatogram } from './model/chromatogram.js';
export type { FunctionInfo, RunInfo } from './model/run-info.js';
export type { Precursor, Spectrum } from './model/spectrum.js';
export { type ConvertResult, convert } from './pipeline/convert.js';
export type { ConvertOptions, ReadOptions } from './pipeline/options.js';
export { type Run, openRun } from './pipeline/run.js';
export type { ApexIon } from './raw/apex.js';
export { type VerifyResult, verify } from './verify/verify.js';
