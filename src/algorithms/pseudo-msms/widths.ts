/** How wide an ion is along m/z, time and drift. Every tolerance of the search is a multiple of these widths. */

/** Whole bins cannot show a narrower peak. */
const NARROWEST_BINS = 2;

/** All widths are at half height. */
export interface Widths {
  /** The intensity that one ion gives, which sets the counting noise. */
  ion: number;
  /** The square of the width at m/z `m` is `(share × m)² + pulse × m`: a TOF's resolution, and its detector's pulse. */
  mz: { share: number; pulse: number };
  /** Minutes. Absent in an infusion. */
  time?: number;
  /** Minutes from one low-energy scan to the next. */
  cycle: number;
  /** The width at bin `b` is `constant + share × b`, and fragments arrive `lead` bins before their precursor. */
  bins?: { constant: number; share: number; lead: number };
}

export function mzWidth({ mz: { share, pulse } }: Pick<Widths, 'mz'>, mz: number): number {
  return Math.sqrt(share * mz * share * mz + pulse * mz);
}

/** Infinite without bins, so that drift then tells no two ions apart. */
export function binWidth({ bins }: Pick<Widths, 'bins'>, bin: number): number {
  return bins ? Math.max(NARROWEST_BINS, bins.constant + bins.share * bin) : Infinity;
}
