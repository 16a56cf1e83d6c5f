/** MS-Numpress, which assembly/numpress.ts encodes. */
import { kernelFor } from '../kernel/kernel.js';

export type NumpressKind = 'linear' | 'slof' | 'pic';

/** Relative to the value, except for `pic`, whose bound is absolute. */
export const NUMPRESS_BOUNDS: Record<NumpressKind, number> = { linear: 2e-9, slof: 2e-4, pic: 0.5 };

const ENCODERS = { linear: 'numpressLinear', slof: 'numpressSlof', pic: 'numpressPic' } as const;

/** Gives `undefined` for values that the kind cannot hold within its bound. There must be at least one. */
export function numpress(kind: NumpressKind, values: Float32Array | Float64Array): Uint8Array | undefined {
  const most = 16 + 5 * values.length;
  const kernel = kernelFor(8 * values.length + most);
  const target = kernel.reserve(most);
  const length = kernel.call[ENCODERS[kind]](kernel.putFloats(values, 8), values.length, NUMPRESS_BOUNDS[kind], target);
  return length === 0 ? undefined : kernel.view(target, length).slice();
}
