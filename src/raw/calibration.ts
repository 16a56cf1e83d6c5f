/** The header's `Cal Function n` polynomials. */
import { LIMITS } from '../input/limits.js';
import { parseDecimal } from '../input/text-file.js';

export interface Calibration {
  /** T1: a polynomial in the root of the mass, squared. T0: one in the mass. */
  inRoot: boolean;
  coefficients: number[];
}

const IDENTITY: Calibration = { inRoot: false, coefficients: [0, 1] };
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
  const calibration = { inRoot: type === 'T1', coefficients };
  const moved = Float64Array.of(typicalMass);
  calibrate(moved, calibration);
  if (Math.abs(moved[0]! - typicalMass) > 2 + MAX_RELATIVE_SHIFT * typicalMass) {
    throw new Error(`would move mass ${typicalMass} to ${moved[0]}`);
  }
  return calibration;
}

/** Most calibrations have no more terms than this, and a loop with them in registers is faster. */
const usual = new Float64Array(6);

function applyUsual(mz: Float64Array, inRoot: boolean): void {
  const c0 = usual[0]!;
  const c1 = usual[1]!;
  const c2 = usual[2]!;
  const c3 = usual[3]!;
  const c4 = usual[4]!;
  const c5 = usual[5]!;
  for (let point = 0; point < mz.length; point++) {
    const x = inRoot ? Math.sqrt(mz[point]!) : mz[point]!;
    const y = c0 + x * (c1 + x * (c2 + x * (c3 + x * (c4 + x * c5))));
    mz[point] = Math.fround(inRoot ? y * y : y);
  }
}

/** Calibrates in place, and rounds to 32 bits as the vendor's library does. */
export function calibrate(mz: Float64Array, { inRoot, coefficients }: Calibration = IDENTITY): void {
  if (coefficients.length <= usual.length) {
    usual.fill(0).set(coefficients);
    return applyUsual(mz, inRoot);
  }
  for (let point = 0; point < mz.length; point++) {
    const x = inRoot ? Math.sqrt(mz[point]!) : mz[point]!;
    const y = coefficients.reduceRight((sum, coefficient) => sum * x + coefficient);
    mz[point] = Math.fround(inRoot ? y * y : y);
  }
}
