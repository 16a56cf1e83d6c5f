/** msconvert's `threshold` filter. */
import type { Scratch, Signal } from '../model/signal.js';
import { keepWhere } from './zeros.js';

export interface Threshold {
  by: 'absolute';
  value: number;
}

export function isThreshold(value: unknown): value is Threshold {
  const { by, value: limit } = (value ?? {}) as Partial<Threshold>;
  return by === 'absolute' && Number.isFinite(limit);
}

export function applyThreshold(signal: Signal, { value }: Threshold, scratch: Scratch): Signal {
  return keepWhere(signal, scratch, (point) => signal.intensity[point]! > value);
}
