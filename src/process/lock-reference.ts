import type { Polarity } from '../model/spectrum.js';

/** Monoisotopic m/z of the usual lock-spray ion, by the names that methods give the compound. */
const COMPOUNDS: ({ pattern: RegExp } & Record<Polarity, number>)[] = [
  // Leucine enkephalin, singly charged.
  { pattern: /leu(cine)?[\W_]*enk|(?<![a-z])(lenk|le)(?![a-z])/i, positive: 556.2766, negative: 554.262 },
  // [Glu1]-fibrinopeptide B, doubly charged.
  { pattern: /(?<![a-z])gfp|glu1?[\W_]*fib|(?<![a-z])gfb/i, positive: 785.8421, negative: 783.8275 },
];

export function referenceMzOf(compound: string, polarity: Polarity): number | undefined {
  // A lock on one of the compound's fragments has another mass.
  return /frag|ms\/?ms/i.test(compound)
    ? undefined
    : COMPOUNDS.find(({ pattern }) => pattern.test(compound))?.[polarity];
}
