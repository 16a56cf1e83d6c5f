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
  uncertainty: number;
}

export interface PlannedPixels {
  raster: Raster;
  /** The likeliest first. */
  xPitches: Pitch[];
  yPitch: Pitch;
}

const channelsOf = ({ functions }: Acquisition): number => functions[0]!.channels.length || 1;

/**
 * The method's x step is that of one channel, or of one function where several take turns, so a pixel may be several
 * steps.
 */
export function plannedPixels(raster: Raster, acquisition: Acquisition, all: Acquisition[]): PlannedPixels {
  const { xStep, yStep } = raster;
  const stepsPerPixel = new Set([channelsOf(acquisition), all.reduce((sum, each) => sum + channelsOf(each), 0)]);
  // Whether SIR divides the step as MRM does is not known.
  if (acquisition.functions[0]!.type.kind === 'sim') stepsPerPixel.add(1);
  const xPitches = [...stepsPerPixel].map((steps): Pitch => {
    if (steps === 1) return { value: xStep, uncertainty: 0 };
    const uncertainty = steps * STEP_ROUNDING;
    return Math.abs(steps * xStep - yStep) <= uncertainty
      ? { value: yStep, uncertainty: 0 }
      : { value: steps * xStep, uncertainty };
  });
  return { raster, xPitches, yPitch: { value: yStep, uncertainty: 0 } };
}

/** The fewest and most pixels in a length. Without the epsilon, 47.8 / 0.05 would be 955. */
export function pixelsIn(length: number, { value, uncertainty }: Pitch): Range {
  const count = (pitch: number): number => Math.max(1, Math.floor(length / pitch + 1e-6));
  return { from: count(value + uncertainty), to: count(value - uncertainty) };
}

export const isWithin = ({ from, to }: Range, count: number, slack = 0): boolean =>
  count >= from - slack && count <= to + slack;
