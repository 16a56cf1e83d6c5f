/** How much of each function's profile signal the peak picker left out as baseline. */

/** Summed intensities, by function number. */
export type BaselineShares = Map<number, { profile: number; baseline: number }>;

export function addBaseline(shares: BaselineShares, functionNumber: number, profile: number, baseline: number): void {
  const known = shares.get(functionNumber) ?? { profile: 0, baseline: 0 };
  shares.set(functionNumber, { profile: known.profile + profile, baseline: known.baseline + baseline });
}

/** The summary's line, if anything was centroided. */
export function describeBaseline(shares: BaselineShares): string[] {
  const parts = [...shares]
    .filter(([, { profile }]) => profile > 0)
    .sort(([a], [b]) => a - b)
    .map(([number, { profile, baseline }]) => `${((100 * baseline) / profile).toFixed(1)}% of function ${number}`);
  return parts.length > 0 ? [`baseline, which centroids leave out: ${parts.join(', ')}`] : [];
}
