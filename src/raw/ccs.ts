/** `mob_cal.csv`: the travelling-wave calibration from drift time to collision cross section. */
import { InputError } from '../errors.js';
import { parseDecimal, readText } from '../input/text-file.js';
import type { RunFile } from '../model/run-directory.js';
import type { CcsCalibration } from '../model/run-info.js';

const NITROGEN_MASS = 28.0134;

export function readCcsCalibration(file: RunFile, edcCoefficient: number | undefined): CcsCalibration {
  const text = readText(file);
  const setting = (name: string): number => {
    // A spreadsheet quotes these lines and pads them with separators.
    const line = new RegExp(`^[ \\t"]{0,9}\\* {0,9}${name} {0,9}:(.{0,200})`, 'im').exec(text);
    const value = parseDecimal(line?.[1]!.replace(/[",;\s]+$/, '').replace(',', '.'));
    if (value === undefined) throw new InputError(file.shownAs, `has no readable "* ${name}:" line`);
    return value;
  };
  return { coefficient: setting('Coefficient'), exponent: setting('Exponent'), t0: setting('t0'), edcCoefficient };
}

/** Square ångströms in nitrogen, from a drift time in milliseconds. */
export function crossSection(
  calibration: Required<CcsCalibration>,
  driftTime: number,
  mz: number,
  charge: number,
): number {
  const { coefficient, exponent, t0, edcCoefficient } = calibration;
  const corrected = driftTime - (edcCoefficient * Math.sqrt(mz)) / 1000 + t0;
  if (!(mz > 0 && corrected > 0 && Number.isInteger(charge) && charge !== 0)) {
    throw new RangeError(`no cross section exists for drift time ${driftTime}, m/z ${mz} and charge ${charge}`);
  }
  const mass = mz * Math.abs(charge);
  return (
    (coefficient * corrected ** exponent * Math.abs(charge)) /
    Math.sqrt((mass * NITROGEN_MASS) / (mass + NITROGEN_MASS))
  );
}
