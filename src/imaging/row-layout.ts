/** Lays scans out row after row, each in the same direction: by the pauses between rows, or by a given width. */
import type { PixelGrid } from '../model/image.js';
import { median, sumOf } from '../numbers.js';
import type { Area } from '../raw/raster.js';
import { counted } from '../text.js';
import { type Acquisition, type Layout, NO_PIXEL, NoLayout, attempt, micrometres, originAt } from './layout.js';
import { type PlannedPixels, isWithin, pixelsIn } from './planned-pixels.js';

/**
 * The pause that ends a row, in scan intervals. The slight one is for slow scans, beside which the stage's return is
 * short.
 */
const CLEAR_PAUSE = 5;
const SLIGHT_PAUSE = 1.5;

/** The number of scans in each row. */
function rowLengths({ functions }: Acquisition, pause: number): number[] {
  const times = functions.flatMap((fn) => [...fn.times]);
  const intervals = times.slice(1).map((time, scan) => time - times[scan]!);
  const limit = pause * median(intervals);
  const ends = [...intervals.flatMap((interval, scan) => (interval > limit ? scan + 1 : [])), times.length];
  const lengths = (all: number[]): number[] => all.map((end, row) => end - (all[row - 1] ?? 0));
  // Opening the next function may take time in the middle of a row.
  const usual = median(lengths(ends));
  let scans = 0;
  const functionEnds = new Set(functions.slice(0, -1).map((fn) => (scans += fn.times.length)));
  return lengths(ends.filter((end, row) => !functionEnds.has(end) || ends[row + 1]! - (ends[row - 1] ?? 0) > usual));
}

function gridOf(
  width: number,
  height: number,
  source: PixelGrid['source'],
  planned: PlannedPixels | undefined,
  area: Area | undefined,
): { grid: PixelGrid; agrees: boolean } {
  const xPitch = area && planned!.xPitches.find((pitch) => isWithin(pixelsIn(area.xLength, pitch), width));
  // A method that plans another width says nothing of these pixels.
  const x = xPitch ?? (area ? undefined : planned?.xPitches[0]);
  const pitch = x ? { x: micrometres(x.value), y: micrometres(planned!.yPitch.value) } : {};
  const { xStart, yStart } = (xPitch && area) ?? {};
  const origin = xStart === undefined || yStart === undefined ? undefined : originAt(xStart, yStart);
  return { grid: { width, height, pitch, origin, source }, agrees: xPitch !== undefined };
}

const sequence = (count: number, from = 0): number[] => Array.from({ length: count }, (_, at) => from + at);

/** `rows` are those of one area. Only the last may be short, or have the one scan more that some runs end with. */
function layOutArea(rows: number[], firstScan: number, planned: PlannedPixels | undefined, area?: Area): Layout {
  const width = rows[0]!;
  const odd = rows.findIndex((length, row) => (row < rows.length - 1 ? length !== width : length > width + 1));
  if (odd >= 0) {
    const lengths = `row 1 has ${counted(width, 'scan')} and row ${odd + 1} has ${rows[odd]}`;
    throw new NoLayout(`the pauses between its scans give no even rows: ${lengths}`, area !== undefined);
  }
  const plannedRows = area && pixelsIn(area.yLength, planned!.yPitch).from;
  const scans = sumOf(rows);
  const height = rows.length - (rows.length - 1 === plannedRows && rows.at(-1) === 1 ? 1 : 0);
  const { grid, agrees } = gridOf(width, height, 'pauses', planned, area);
  const layout: Layout = {
    grid,
    scans: sequence(scans, firstScan),
    pixels: sequence(scans).map((pixel) => (pixel < width * height ? pixel : NO_PIXEL)),
  };
  const found = `the pauses between its scans give ${width} × ${height} pixels`;
  if (!area) {
    layout.disagreement = `${found}, but it has no method with a raster to confirm that`;
  } else if (!agrees || height > plannedRows!) {
    const columns = pixelsIn(area.xLength, planned!.xPitches[0]!).to;
    layout.disagreement = `${found}, but the method plans ${columns} × ${plannedRows}`;
  } else if (scans < width * plannedRows! - 1) {
    layout.shortfall = `${counted(scans, 'scan')} for the ${width} × ${plannedRows} pixels that the method plans`;
  }
  return layout;
}

function layOutRows(rows: number[], planned: PlannedPixels | undefined): Layout[] {
  const areas = planned?.raster.areas ?? [];
  const [first] = areas;
  if (rows.length === 1 && !(first && pixelsIn(first.yLength, planned!.yPitch).from === 1)) {
    throw new NoLayout('it records neither stage positions nor pauses between rows', false);
  }
  if (areas.length < 2) return [layOutArea(rows, 0, planned, first)];
  const layouts: Layout[] = [];
  for (let region = 0, row = 0; row < rows.length; region++) {
    const area = areas[region]!;
    const end = region === areas.length - 1 ? rows.length : row + pixelsIn(area.yLength, planned!.yPitch).from;
    layouts.push({ ...layOutArea(rows.slice(row, end), sumOf(rows.slice(0, row)), planned, area), region: region + 1 });
    row = end;
  }
  return layouts;
}

export function layOutByPauses(acquisition: Acquisition, planned: PlannedPixels | undefined): Layout[] {
  const byPause = (pause: number): Layout[] | NoLayout =>
    attempt(() => layOutRows(rowLengths(acquisition, pause), planned));
  const isConfirmed = (found: Layout[] | NoLayout): found is Layout[] =>
    Array.isArray(found) && found.every(({ disagreement }) => !disagreement);
  const clear = byPause(CLEAR_PAUSE);
  const slight = isConfirmed(clear) || !planned ? clear : byPause(SLIGHT_PAUSE);
  if (isConfirmed(slight)) return slight;
  if (clear instanceof NoLayout) throw clear;
  return clear;
}

export function layOutByWidth({ scans }: Acquisition, width: number, planned: PlannedPixels | undefined): Layout[] {
  const areas = planned?.raster.areas ?? [];
  const { grid } = gridOf(
    width,
    Math.ceil(scans / width),
    'option',
    areas.length > 1 ? undefined : planned,
    areas.length > 1 ? undefined : areas[0],
  );
  return [{ grid, scans: sequence(scans), pixels: sequence(scans) }];
}
