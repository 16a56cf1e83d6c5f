/** How the output is stored, and how the conversion runs. These change no value, and `verify` does not need them. */
import { ENDINGS, type FormatEnding } from '../formats/registry.js';
import { SWITCH, type ValuesOf, check, defaulted, flag, hasOnly, oneOf, optional, wholeNumber } from './option.js';

export const OUTPUT_OPTIONS = {
  /** By default from the output's name. */
  format: optional(
    oneOf<FormatEnding>(...ENDINGS),
    flag('Output', '--format <FORMAT>', "where the output's name does not say"),
  ),
  /** By default if the output's name ends in `.gz`. */
  gzip: optional(SWITCH),
  /** `numpress` is zlib after `{ linear: true, intensity: 'slof' }`. */
  compression: defaulted(
    oneOf('zlib', 'none', 'numpress'),
    'zlib',
    flag('Output', '--compression <KIND>', 'of the arrays; zlib by default'),
  ),
  numpress: optional(
    check<{ linear?: boolean; intensity?: 'slof' | 'pic' }>(
      (value) =>
        hasOnly(value, 'linear', 'intensity') &&
        SWITCH.test(value.linear ?? false) &&
        oneOf('slof', 'pic').test(value.intensity ?? 'slof'),
      '{ linear, intensity }',
    ),
  ),
  /** Use zlib at this level, 0 to 9, instead of the faster built-in encoder. */
  level: optional(
    wholeNumber(0, 9),
    flag('Output', '--level <N>', 'use zlib at level 0-9 instead of the faster built-in encoder'),
  ),
  mzBits: defaulted(oneOf(32, 64), 64, flag('Output', '--mz-bits <BITS>', '64 by default')),
  intensityBits: defaulted(oneOf(32, 64), 32, flag('Output', '--intensity-bits <BITS>', '32 by default')),
  /** `false` writes mzML without its index. */
  index: defaulted(SWITCH, true),
};

export const RUNNING_OPTIONS = {
  /** By default the cores that the process may use. */
  threads: optional(
    wholeNumber(1, 1024),
    flag('Running', '--threads <N>', 'how many threads to use (default: the cores available)'),
  ),
  /** `false` lists the run's files without their SHA-1, so that they are read only once. */
  sourceChecksums: optional(
    SWITCH,
    flag('Running', '--no-source-checksums', "leave out the SHA-1 of the run's files, which reads them a second time"),
  ),
  signal: optional(check<AbortSignal>((value) => value instanceof AbortSignal, 'an AbortSignal')),
  /** Called with the share done, from 0 to 1. */
  onProgress: optional(check<(done: number) => void>((value) => typeof value === 'function', 'a function')),
};

export type OutputOptions = ValuesOf<typeof OUTPUT_OPTIONS>;
export type RunningOptions = ValuesOf<typeof RUNNING_OPTIONS>;
