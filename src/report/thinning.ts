/** Makes charts small enough for a report that is sent by mail, and loses no peak. */
import { risingOrder } from '../numbers.js';
import type { Chart, MapChart, Numbers, Series } from './charts.js';

/** The lowest and the highest point of each stretch keep the outline, and the strongest of all keep their detail. */
export function thinSeries(series: Series, limit: number): Series {
  const { x, y } = series;
  if (x.length <= limit) return series;
  const keep = new Uint8Array(x.length);
  const stretch = Math.ceil(x.length / Math.max(1, limit / 4));
  for (let from = 0; from < x.length; from += stretch) {
    let [low, high] = [from, from];
    for (let at = from; at < Math.min(x.length, from + stretch); at++) {
      if (y[at]! < y[low]!) low = at;
      if (y[at]! > y[high]!) high = at;
    }
    keep[low] = keep[high] = 1;
  }
  const strong = Float64Array.from(y).sort()[x.length - Math.ceil(limit / 4)]!;
  for (let at = 0; at < x.length; at++) if (y[at]! > strong) keep.fill(1, Math.max(0, at - 1), at + 2);
  keep[0] = keep[x.length - 1] = 1;
  const kept = (values: Numbers): Numbers => Float64Array.from(values).filter((_, at) => keep[at] === 1);
  return { ...series, x: kept(x), y: kept(y) };
}

/** Each block of cells becomes its highest. */
export function thinMap(map: MapChart, limit: number): MapChart {
  const factor = Math.ceil(Math.sqrt(map.cells.length / limit));
  if (factor <= 1) return map;
  const oldRows = map.cells.length / map.columns;
  const [columns, rows] = [Math.ceil(map.columns / factor), Math.ceil(oldRows / factor)];
  const cells = new Float64Array(columns * rows).fill(NaN);
  for (let at = 0; at < map.cells.length; at++) {
    const block = Math.floor(at / map.columns / factor) * columns + Math.floor((at % map.columns) / factor);
    if (Number.isNaN(cells[block]) || map.cells[at]! > cells[block]!) cells[block] = map.cells[at]!;
  }
  const stretched = (axis: MapChart['x'], by: number): MapChart['x'] => ({
    ...axis,
    to: axis.from + (axis.to - axis.from) * by,
  });
  const x = stretched(map.x, (columns * factor) / map.columns);
  return { ...map, x, y: stretched(map.y, (rows * factor) / oldRows), columns, cells };
}

/** The most points that one chart may have, if the small charts keep all of theirs and the large share the rest. */
function fairShare(sizes: number[], budget: number): number {
  let [left, count] = [budget, sizes.length];
  for (const at of risingOrder(Float64Array.from(sizes))) {
    if (sizes[at]! > left / count) return Math.max(4, Math.floor(left / count));
    left -= sizes[at]!;
    count--;
  }
  return Infinity;
}

/** `budget` is for all charts together: that many points, and four times as many cells. */
export function thinCharts(charts: Chart[], budget: number): Chart[] {
  const lengths = charts.flatMap((chart) =>
    chart.kind === 'lines'
      ? chart.series.map(({ x }) => x.length)
      : chart.kind === 'scatter'
        ? chart.points.x.length
        : [],
  );
  const points = fairShare(lengths, budget);
  const cells = fairShare(
    charts.flatMap((chart) => (chart.kind === 'map' ? chart.cells.length : [])),
    4 * budget,
  );
  return charts.map((chart) => {
    if (chart.kind === 'map') return thinMap(chart, cells);
    if (chart.kind === 'lines') return { ...chart, series: chart.series.map((each) => thinSeries(each, points)) };
    const strongest = (values: Numbers): Numbers => Array.from(values).slice(-points);
    const { x, y, value } = chart.points;
    return { ...chart, points: { x: strongest(x), y: strongest(y), value: strongest(value) } };
  });
}
