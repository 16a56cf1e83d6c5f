/** Chromatograms and spectra. */
import uPlot from 'uplot';
import type { LineChart, Series } from '../charts.js';
import { element, swatch } from './elements.js';
import { type Drawing, type Span, spanOf } from './frame.js';
import { labelPeaks } from './labels.js';
import { numberText, valueText } from './number-text.js';

/** A dark blue, and then Okabe and Ito's colours, which the colour-blind can tell apart. */
const PALETTE = ['#1f5fb0', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#444444'];
const colourOf = (series: number): string => PALETTE[series] ?? `hsl(${series * 137.5} 55% ${series % 2 ? 35 : 55}%)`;
/** The pointer takes the highest point this near, since a peak is often narrower than a pixel. */
const REACH_PIXELS = 4;
const MAX_TIP_LINES = 12;

type Column = (number | null | undefined)[];

const sticks: uPlot.Series.PathBuilder = (plot, series, first, last) => {
  const stroke = new Path2D();
  const [x, y] = [plot.data[0], plot.data[series] as Column];
  for (let at = first; at <= last; at++) {
    if (!y[at]) continue;
    const left = Math.round(plot.valToPos(x[at]!, 'x', true));
    stroke.moveTo(left, plot.valToPos(0, 'y', true));
    stroke.lineTo(left, plot.valToPos(y[at]!, 'y', true));
  }
  return { stroke };
};

function seriesOptions({ style, x }: Series, at: number): uPlot.Series {
  const stroke = colourOf(at);
  const dots = style === 'dots' || (style === 'line' && x.length === 1);
  return {
    stroke,
    width: style === 'sticks' ? 1 : 1.25,
    spanGaps: true,
    points: { show: dots, size: 5, fill: stroke },
    ...(style !== 'line' && { paths: dots ? () => null : sticks }),
  };
}

/** The point of a series that the pointer means. There is none beyond the series' ends. */
function pointNear(plot: uPlot, series: number, left: number): number | null {
  const [x, y] = [plot.data[0], plot.data[series] as Column];
  const distance = (at: number): number => Math.abs(plot.valToPos(x[at]!, 'x') - left);
  const nearest = plot.posToIdx(left);
  const sides = [-1, 1].map((side) => {
    let best: number | undefined;
    for (
      let at = nearest;
      at >= 0 && at < x.length && (best === undefined || distance(at) <= REACH_PIXELS);
      at += side
    ) {
      if (typeof y[at] === 'number' && (best === undefined || y[at]! > y[best]!)) best = at;
    }
    return best;
  });
  const found = sides.filter((at) => at !== undefined);
  const inReach = found.filter((at) => distance(at) <= REACH_PIXELS).sort((a, b) => y[b]! - y[a]!);
  return inReach[0] ?? (found.length === 2 ? found.sort((a, b) => distance(a) - distance(b))[0]! : null);
}

function yRange({ floating, peaks }: LineChart, low: number | null, high: number | null): Span {
  if (floating) return spanOf([[low ?? NaN, high ?? NaN]], 0.08);
  return [Math.min(0, 1.05 * (low ?? 0)), (peaks ? 1.12 : 1.05) * Math.max(0, high ?? 0) || 1];
}

export function lineDrawing(chart: LineChart, named: boolean): Drawing {
  const { series, x, y, peaks } = chart;
  let drawn: uPlot | undefined;
  let alone: number | undefined;
  const key = series.map(({ name }, at) => {
    const button = element('button', '', swatch(colourOf(at)), name);
    button.onclick = () => {
      alone = alone === at ? undefined : at;
      key.forEach((other, each) => {
        const show = (alone ?? each) === each;
        other.ariaPressed = String(show);
        drawn?.setSeries(each + 1, { show });
      });
    };
    return Object.assign(button, { ariaPressed: 'true', title: 'Show this alone, or all again' });
  });
  const ySpan = spanOf(
    series.map((each) => each.y),
    0.12,
  );
  return {
    x,
    y,
    xSpan: spanOf(
      series.map((each) => each.x),
      peaks ? 0.01 : 0,
    ),
    tickLength: Math.max(5, ...ySpan.map((end) => numberText(y, Math.round(end)).length)),
    key: named ? key : [],
    prepare: () => ({
      data: uPlot.join(series.map((each) => [each.x as number[], each.y as number[]])),
      options: {
        series: [{}, ...series.map(seriesOptions)],
        scales: { y: { range: (_, low, high) => yRange(chart, low, high) } },
        cursor: {
          points: { size: 6 },
          dataIdx: (plot, at, nearest) => (at === 0 ? nearest : pointNear(plot, at, plot.cursor.left!)),
        },
        hooks: { init: [(plot) => (drawn = plot)], draw: peaks ? [(plot) => labelPeaks(plot, peaks, x)] : [] },
      },
    }),
    valuesAt(plot, left) {
      const points = series.flatMap(({ name }, at) => {
        const point = plot.series[at + 1]!.show ? pointNear(plot, at + 1, left) : null;
        return point === null ? [] : { name, at, x: plot.data[0][point]!, y: plot.data[at + 1]![point]! };
      });
      return points
        .sort((a, b) => b.y - a.y)
        .slice(0, MAX_TIP_LINES)
        .flatMap((point) =>
          series.length === 1
            ? [[valueText(x, point.x)], [valueText(y, point.y)]]
            : [
                [
                  swatch(colourOf(point.at)),
                  `${valueText(y, point.y, point.name)} at ${numberText(x, point.x)} ${x.unit ?? ''}`,
                ],
              ],
        );
    },
  };
}
