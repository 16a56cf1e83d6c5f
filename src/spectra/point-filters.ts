/** The filters that drop points from a spectrum, in their order. */
import { applyThreshold } from '../algorithms/threshold.js';
import { dropBelow, keepWhere } from '../algorithms/zeros.js';
import type { Scratch, Signal } from '../model/signal.js';
import { inSet } from '../options/option.js';
import type { Settings } from '../options/settings.js';
import type { PlannedFunction } from './spectrum-list.js';

export function filterPoints(
  whole: Signal,
  { kind, msLevel = 0 }: PlannedFunction,
  settings: Settings,
  scratch: Scratch,
): Signal {
  const { mz, minIntensity, thresholds = [], mobility } = settings;
  let signal = whole;
  const applyThresholds = (early: boolean): void => {
    for (const each of thresholds) {
      if ((each.beforeMz ?? false) === early && inSet(each.msLevels ?? '1-', msLevel))
        signal = applyThreshold(signal, each, scratch, mobility === 'bins');
    }
  };
  applyThresholds(true);
  if (kind !== 'diode-array') {
    if (mz) {
      // Masses are 32-bit, so a limit copied from a printed one must be rounded alike.
      const from = Math.min(mz.from ?? 0, Math.fround(mz.from ?? 0));
      const to = Math.max(mz.to ?? Infinity, Math.fround(mz.to ?? Infinity));
      const masses = signal.mz;
      signal = keepWhere(signal, scratch, (point) => masses[point]! >= from && masses[point]! <= to);
    }
    if (minIntensity !== undefined) signal = dropBelow(signal, minIntensity, scratch);
  }
  applyThresholds(false);
  return signal;
}
