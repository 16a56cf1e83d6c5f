/** What the ways of laying scans out on a grid have in common. */
import type { PixelGrid } from '../model/image.js';
import type { RawFunction } from '../raw/raw-function.js';

/** A function and those that continue it. Its scans are counted through all of them. */
export interface Acquisition {
  functions: RawFunction[];
  scans: number;
}

/** One region of an acquisition. */
export interface Layout {
  grid: PixelGrid;
  /** From 1, where the method has several. */
  region?: number;
  /** The acquisition's scans that belong here, rising. */
  scans: number[];
  /** For each of them, row × width + column, both from 0, or `NO_PIXEL`. */
  pixels: number[];
  /** How it differs from what the method plans. */
  disagreement?: string;
  /** How much of what the method plans is there, if it ends early. */
  shortfall?: string;
}

export const NO_PIXEL = -1;

/** Why scans cannot be laid out, in words that follow the run's name. */
export class NoLayout extends Error {
  constructor(
    reason: string,
    /** Whether the run looks like an image all the same. */
    readonly seemsImage = true,
  ) {
    super(reason);
  }
}

export function attempt<T>(layOut: () => T): T | NoLayout {
  try {
    return layOut();
  } catch (error) {
    if (error instanceof NoLayout) return error;
    throw error;
  }
}

/** From millimetres, without the noise of binary fractions. */
export const micrometres = (millimetres: number, decimals = 4): number =>
  Number((1000 * millimetres).toFixed(decimals)) + 0;

/** Rounds to the method's four decimals of a millimetre, so that the method and the stage give the same origin. */
export const originAt = (x: number, y: number): PixelGrid['origin'] => ({ x: micrometres(x, 1), y: micrometres(y, 1) });
