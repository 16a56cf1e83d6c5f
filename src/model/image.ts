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

/** An image that a conversion wrote. */
export interface WrittenImage extends ImageInfo {
  /** The imzML file. */
  file: string;
  /** For MRM and SIR, what stands in the place of m/z. */
  axis?: ChannelAxis['kind'];
}

export interface ImageChannel {
  /** From 1, in the order of the method. */
  number: number;
  /** Its value on the axis. */
  position: number;
  /** The index of its point in a spectrum as read, before sorting along the axis. */
  point: number;
  precursorMz: number;
  productMz?: number;
  compound?: string;
  /** Electronvolts. */
  collisionEnergy?: number;
  coneVoltage?: number;
}

export interface ChannelAxis {
  kind: 'precursor' | 'product' | 'channel';
  /** By strictly rising position. */
  channels: ImageChannel[];
}

/** What a format must know of an image besides its spectra. It is plain data, since it passes between threads. */
export interface ImagePlacement {
  info: ImageInfo;
  /** For each spectrum, row × width + column, both from 0. */
  pixels: Int32Array;
  hasCentroids: boolean;
  hasProfiles: boolean;
  /** What the points have besides m/z and intensity. */
  bins?: 'drift' | 'sonar';
  /** Present for MRM and SIR. */
  axis?: ChannelAxis;
}
