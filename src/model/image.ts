import type { Polarity } from './spectrum.js';

/** Columns and rows are numbered by rising stage position. Which way is up on the slide is not known. */
export interface PixelGrid {
  width: number;
  height: number;
  /** Micrometres from one pixel to the next. What the run does not say is absent. */
  pitch: { x?: number; y?: number };
  /** The stage position of the first column and row, in micrometres. */
  origin?: { x: number; y: number };
  /** The stage positions, the pauses between rows, or the caller's `pixels`. */
  source: 'stage' | 'pauses' | 'option';
}

/** What one function, with those that continue it, measured in one region. */
export interface ImageInfo extends PixelGrid {
  functions: number[];
  polarity?: Polarity;
  /** From 1, where the method has several. */
  region?: number;
  /** Pixels that no scan lies on. */
  missingPixels: number;
  /** Scans on a pixel that an earlier scan has. They are left out. */
  repeatedPixels: number;
  /** Scans that have no position, or come after the last pixel. They are left out. */
  unplacedScans: number;
}
