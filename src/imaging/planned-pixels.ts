/** The pixels that a method's steps and lengths stand for. */
import type { Range } from '../model/spectrum.js';
import type { Raster } from '../raw/raster.js';
import type { Acquisition } from './layout.js';

/** Millimetres: half the last decimal of a step. */
export const STEP_ROUNDING = 0.00005 + 1e-9;

/** Millimetres. */
export interface Pitch {
  value: number;
  /** How far off the method's rounding may have put it. */
  doubt: number;
}

export interface PlannedPixels {
  raster: Raster;
  /** The likeliest first. */
  xPitches: Pitch[];
  yPitch: Pitch;
}

const channelsOf = ({ pieces }: Acquisition): number => pieces[0]!.channels.length || 1;

/** A step along a row is one channel's, or one function's where several take turns. */
export function plannedPixels(raster: Raster, acquisition: Acquisition, all: Acquisition[]): PlannedPixels {
  const { xStep, yStep } = raster;
  const stepsPerPixel = new Set([channelsOf(acquisition), all.reduce((sum, each) => sum + channelsOf(each), 0)]);
  // Whether SIR divides the step as MRM does is not known.
  if (acquisition.pieces[0]!.type.kind === 'sim') stepsPerPixel.add(1);
  const xPitches = [...stepsPerPixel].map((steps): Pitch => {
    if (steps === 1) return { value: xStep, doubt: 0 };
    const doubt = steps * STEP_ROUNDING;
    return Math.abs(steps * xStep - yStep) <= doubt ? { value: yStep, doubt: 0 } : { value: steps * xStep, doubt };
  });
  return { raster, xPitches, yPitch: { value: yStep, doubt: 0 } };
}

/** The fewest and most pixels in a length. Without the epsilon, 47.8 / 0.05 would be 955. */
export function pixelsIn(length: number, { value, doubt }: Pitch): Range {
  const count = (pitch: number): number => Math.max(1, Math.floor(length / pitch + 1e-6));
  return { from: count(value + doubt), to: count(value - doubt) };
}

export const isWithin = ({ from, to }: Range, count: number, slack = 0): boolean =>
  count >= from - slack && count <= to + slack;
