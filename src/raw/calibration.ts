/** The header's `Cal Function n` polynomials. */
import { LIMITS } from '../input/files.js';
import { parseDecimal } from '../input/text-file.js';
import type { Address } from '../kernel/exports.js';
import { type Kernel, kernelFor } from '../kernel/kernel.js';

export interface Calibration {
  /** T1: a polynomial in the root of the mass, squared. T0: one in the mass. */
  inRoot: boolean;
  coefficients: number[];
}

export const UNCALIBRATED: Calibration = { inRoot: false, coefficients: [0, 1] };
const DECIMAL_COMMAS = /^([+-]?\d,\d{4,}(e[+-]?\d+)?,)+T\d$/i;
/** Real calibrations move a mass by well under 1%. */
const MAX_RELATIVE_SHIFT = 0.1;

/** Returns `undefined` for "no calibration", and throws the reason when the line cannot be trusted. */
export function parseCalibration(line: string, typicalMass: number): Calibration | undefined {
  const parts = (DECIMAL_COMMAS.test(line) ? line.replace(/(\d),(\d{4,})/g, '$1.$2') : line).split(',');
  const type = /^\s*T\d+\s*$/i.test(parts.at(-1)!) ? parts.pop()!.trim().toUpperCase() : undefined;
  if (parts.every((part) => part.trim() === '' || parseDecimal(part) === 0)) return undefined;
  if (type === undefined) throw new Error('does not end in its type, T0 or T1');
  if (type !== 'T0' && type !== 'T1') throw new Error(`has the unknown type ${type}`);
  const coefficients = parts.map((part) => parseDecimal(part) ?? NaN);
  if (coefficients.length > LIMITS.calibrationCoefficients || coefficients.some(Number.isNaN)) {
    throw new Error('is not a list of coefficients');
  }
  const inRoot = type === 'T1';
  // Not by the kernel, so that a run can be opened and described where that cannot start.
  const variable = inRoot ? Math.sqrt(typicalMass) : typicalMass;
  const moved = coefficients.reduceRight((sum, coefficient) => sum * variable + coefficient, 0) ** (inRoot ? 2 : 1);
  if (Math.abs(moved - typicalMass) > 2 + MAX_RELATIVE_SHIFT * typicalMass) {
    throw new Error(`would move mass ${typicalMass} to ${Math.fround(moved)}`);
  }
  return { inRoot, coefficients };
}

/** Calibrates in place, and rounds to 32 bits as the vendor's library does. */
export function calibrateAt(kernel: Kernel, masses: Address, points: number, calibration: Calibration): void {
  const { inRoot, coefficients } = calibration;
  kernel.call.calibrate(masses, points, kernel.putFloats(coefficients, 8), coefficients.length, inRoot);
}

export function calibrate(mz: Float64Array, calibration = UNCALIBRATED): void {
  const kernel = kernelFor(mz.byteLength);
  const masses = kernel.put(mz);
  calibrateAt(kernel, masses, mz.length, calibration);
  kernel.take(masses, mz);
}
