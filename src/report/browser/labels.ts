/** Labels the strongest peaks in view, wherever a label crosses neither another nor a stronger peak. */
import uPlot from 'uplot';
import type { LineChart, Quantity } from '../charts.js';
import { FONT_PIXELS, clipped, fontAt } from './frame.js';
import { numberText } from './number-text.js';

const MAX_LABELS = 16;
const MAX_TRIES = 300;
/** A peak below this share of the highest in view is noise to the eye. */
const LEAST_SHARE = 0.03;

interface Box {
  left: number;
  right: number;
  top: number;
  bottom: number;
}

const overlap = (a: Box, b: Box): boolean =>
  a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

export function labelPeaks(plot: uPlot, peaks: NonNullable<LineChart['peaks']>, quantity: Quantity): void {
  const { min, max } = plot.scales.x as { min: number; max: number };
  const { bbox } = plot;
  const ratio = uPlot.pxRatio;
  const gap = 2 * ratio;
  const inView = Array.from(peaks.x, (x, at) => ({ x, y: peaks.y[at]! })).filter(({ x }) => x >= min && x <= max);
  const taken: Box[] = [];
  let labels = 0;
  clipped(plot, (context) => {
    Object.assign(context, { font: fontAt(ratio), fillStyle: '#1c2430', textAlign: 'left', textBaseline: 'bottom' });
    for (const { x, y } of inView.slice(0, MAX_TRIES)) {
      if (labels === MAX_LABELS || y < LEAST_SHARE * inView[0]!.y) break;
      const text = numberText(quantity, x);
      const width = context.measureText(text).width + 2 * gap;
      const [centre, apex] = [plot.valToPos(x, 'x', true), plot.valToPos(y, 'y', true)];
      const stem = { left: centre - ratio, right: centre + ratio, top: apex, bottom: Infinity };
      // An isotope that cannot be told from its neighbour on screen would seem to lend it its label.
      const standsAlone = !taken.some(
        (other) => other.bottom === Infinity && Math.abs(other.left - stem.left) < 2 * gap,
      );
      const box = [centre - width / 2, centre - 2 * gap, centre - width + 2 * gap]
        .map((left) => ({ left, right: left + width, top: apex - gap - FONT_PIXELS * ratio, bottom: apex }))
        .find(
          (each) =>
            each.left >= bbox.left &&
            each.right <= bbox.left + bbox.width &&
            !taken.some((other) => overlap(each, other)),
        );
      if (box && standsAlone) {
        context.fillText(text, box.left + gap, apex - ratio);
        taken.push(box);
        labels++;
      }
      taken.push(stem);
    }
  });
}
