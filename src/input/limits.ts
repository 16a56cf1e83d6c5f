/** Bounds far above real data, so that a damaged count cannot exhaust memory. docs/input.md lists them. */
export const LIMITS = {
  functions: 9999,
  textBytes: 16 * 2 ** 20,
  /** An index, analog channel or Apex3D list, which are read whole. */
  tableBytes: 2 ** 29,
  calibrationCoefficients: 32,
  bins: 4096,
  framePoints: 2 ** 26,
  flightPositions: 2 ** 24,
  archiveEntries: 200_000,
  unpackedBytes: 2 ** 40,
  /** Applies above `freelyUnpackedBytes`: small runs are mostly zeros and pack far better than large ones. */
  expansion: 200,
  freelyUnpackedBytes: 2 ** 26,
} as const;
