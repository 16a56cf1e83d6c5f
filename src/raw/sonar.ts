/** SONAR: the m/z that the quadrupole lets through in each bin. */
import { InputError } from '../errors.js';
import { parseDecimal, readText } from '../input/text-file.js';
import type { RunFile } from '../model/run-directory.js';
import type { Range } from '../model/spectrum.js';
import type { SonarMethod } from './extern.js';

/** No m/z that a quadrupole passes, and no bin, is this large. */
const MAX_NUMBER = 1e5;

/** An m/z, and the first and last bin in which it passes. */
interface CalibrationPoint {
  mz: number;
  first: number;
  last: number;
}

interface SonarCalibration extends SonarMethod {
  points: CalibrationPoint[];
}

const SETTINGS = new Map<string, keyof SonarMethod>([
  ['start m/z', 'startMass'],
  ['end m/z', 'stopMass'],
  ['quadrupole window', 'width'],
]);

function readCalibrations(file: RunFile): SonarCalibration[] {
  const calibrations: SonarCalibration[] = [{ points: [] }];
  for (const line of readText(file).split('\n')) {
    if (/^\s*\[SONAR/i.test(line)) calibrations.push({ points: [] });
    const [rawKey = '', value = ''] = line.split('=');
    const key = rawKey.trim().toLowerCase();
    const current = calibrations.at(-1)!;
    const setting = SETTINGS.get(key);
    if (setting) current[setting] = parseDecimal(value);
    if (key !== 'calibration') continue;
    const [mz, first, , last, ...extra] = value
      .split(',')
      .map(parseDecimal)
      .map((number) => (Math.abs(number ?? 0) > MAX_NUMBER ? undefined : number));
    if (mz === undefined || first === undefined || last === undefined || extra.length > 0) {
      throw new InputError(file.shownAs, `"${line.slice(0, 80)}" is not an m/z and three bins`);
    }
    current.points.push({ mz, first, last });
  }
  return calibrations.filter(({ points }) => points.length > 0);
}

function interpolate(points: CalibrationPoint[], edge: 'first' | 'last', bin: number): number {
  let upper = 1;
  while (upper < points.length - 1 && points[upper]![edge] < bin) upper++;
  const [low, high] = [points[upper - 1]!, points[upper]!];
  return low.mz + ((bin - low[edge]) * (high.mz - low.mz)) / (high[edge] - low[edge]);
}

/** From `_sonar.inf`. Of several calibrations, the one made with the method's settings is used. */
export function calibratedWindows(file: RunFile, method: SonarMethod, bins: number): Range[] {
  const all = readCalibrations(file);
  const fitting =
    all.length === 1 ? all : all.filter((each) => [...SETTINGS.values()].every((key) => each[key] === method[key]));
  if (fitting.length !== 1)
    throw new InputError(file.shownAs, `has ${fitting.length} calibrations that fit the method`);
  const points = fitting[0]!.points.sort((a, b) => a.mz - b.mz);
  const rises = points.every((point, at) => {
    const before = points[at - 1];
    return point.first < point.last && (!before || (point.first > before.first && point.last > before.last));
  });
  if (points.length < 2 || !rises) throw new InputError(file.shownAs, 'needs two or more rising calibration points');
  return Array.from({ length: bins }, (_, bin) => ({
    from: interpolate(points, 'last', bin),
    to: interpolate(points, 'first', bin),
  }));
}

/** From the method alone, supposing an even sweep. */
export function nominalWindows({ startMass, stopMass, width }: SonarMethod, bins: number): Range[] | undefined {
  if (!startMass || !stopMass || !width) return undefined;
  return Array.from({ length: bins }, (_, bin) => {
    const centre = startMass + ((stopMass - startMass) * (bin + 0.5)) / bins;
    return { from: centre - width / 2, to: centre + width / 2 };
  });
}
