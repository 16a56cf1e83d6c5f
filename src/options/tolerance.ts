/** Tolerances in m/z or ppm. */
import { parseDecimal } from '../input/text-file.js';

/** A number of m/z, or a text such as "50ppm". Nothing if the text is no positive tolerance. */
export function parseTolerance(text: string): number | string | undefined {
  const [, amount, unit] = /^(.*?)\s*(ppm|da)?$/is.exec(text.trim())!;
  const value = parseDecimal(amount);
  if (value === undefined || value <= 0) return undefined;
  return unit?.toLowerCase() === 'ppm' ? `${value}ppm` : value;
}

/** In m/z, at `mz`. */
export function toleranceAt(tolerance: number | string, mz: number): number {
  const parsed = parseTolerance(String(tolerance))!;
  return typeof parsed === 'number' ? parsed : parseFloat(parsed) * 1e-6 * mz;
}
