/** Lays scans out by the stage positions in their statistics. */
import { asTyped } from '../numbers.js';
import type { Area, Raster } from '../raw/raster.js';
import { statistic } from '../raw/raw-function.js';
import { counted } from '../text.js';
import { type Axis, fitAxis, indexOn } from './lattice.js';
import { type Acquisition, type Layout, NO_PIXEL, NoLayout, micrometres, originAt } from './layout.js';
import { type Pitch, type PlannedPixels, STEP_ROUNDING, isWithin, pixelsIn } from './planned-pixels.js';

/** The share by which a stage, which moves in steps of its own, may miss the method's pitch. */
const PITCH_TOLERANCE = 0.02;

/** Millimetres, for each scan of an acquisition. Both are NaN where the position is lost. */
export interface Positions {
  x: number[];
  y: number[];
  lost: number;
}

interface Lattice {
  x: Axis;
  y: Axis;
}

/** The lattice of each region. Functions that visit the same places share it, so that their images can be overlaid. */
export type Lattices = Map<number, Lattice>;

export function stagePositions({ functions }: Acquisition): Positions | undefined {
  if (!functions.some(({ statistics }) => statistics.stageX ?? statistics.stageY)) return undefined;
  const along = (name: 'stageX' | 'stageY'): number[] =>
    functions.flatMap((fn) => {
      // The statistics leave out a coordinate that is zero throughout.
      const absent = !fn.statistics[name] && fn.hasStatistics ? 0 : NaN;
      return Array.from(fn.times, (_, scan) => statistic(fn, name, scan) ?? absent);
    });
  const [x, y] = [along('stageX'), along('stageY')];
  // A blank record reads as (0, 0). That is a real position only if other scans lie on x = 0 or y = 0.
  const passesZero = x.some((each, scan) => each * y[scan]! === 0 && each !== y[scan]);
  let lost = 0;
  for (let scan = 0; scan < x.length; scan++) {
    if (!Number.isNaN(x[scan]! + y[scan]!) && (passesZero || x[scan] !== 0 || y[scan] !== 0)) continue;
    x[scan] = y[scan] = NaN;
    lost++;
  }
  return { x, y, lost };
}

/** How many steps a position lies from the nearest pixel that the area plans. */
function distanceFrom(area: Area, { xStep, yStep }: Raster, x: number, y: number): number {
  const beyond = (offset: number, length: number, step: number): number =>
    Math.max(0, -offset, offset - Math.max(0, length - step)) / step;
  return Math.max(beyond(x - area.xStart!, area.xLength, xStep), beyond(y - area.yStart!, area.yLength, yStep));
}

/** Where regions overlap, a scan stays in the region of the one before it. */
function scansByRegion({ x, y }: Positions, raster: Raster | undefined): number[][] {
  if (!raster || raster.areas.length < 2) return [[...x.keys()]];
  const regions = raster.areas.map((): number[] => []);
  let current = 0;
  for (let scan = 0; scan < x.length; scan++) {
    const distance = (region: number): number => distanceFrom(raster.areas[region]!, raster, x[scan]!, y[scan]!);
    if (distance(current) > 0.01) {
      for (const region of regions.keys()) if (distance(region) < distance(current)) current = region;
      if (distance(current) > 1.5) {
        const place = `(${asTyped(x[scan]!)}, ${asTyped(y[scan]!)}) mm`;
        throw new NoLayout(`the stage position ${place} lies in none of the method's ${regions.length} regions`);
      }
    }
    regions[current]!.push(scan);
  }
  return regions;
}

function compareWithMethod({ x, y }: Lattice, planned: PlannedPixels, area: Area | undefined): Partial<Layout> {
  const fits = ({ pitch }: Axis, { value, uncertainty }: Pitch): boolean =>
    pitch === undefined || Math.abs(pitch - value) <= uncertainty + STEP_ROUNDING + PITCH_TOLERANCE * value;
  const xPitch = planned.xPitches.find((pitch) => fits(x, pitch));
  if (!xPitch || !fits(y, planned.yPitch)) {
    const [name, axis, { value }] = xPitch ? ['y', y, planned.yPitch] : ['x', x, planned.xPitches[0]!];
    const pitches = `${micrometres(axis.pitch!, 2)} µm apart in ${name}, but the method plans ${micrometres(value)} µm`;
    return { disagreement: `its stage positions are ${pitches}` };
  }
  // A MALDI area is only the box around a shape.
  if (!area || planned.raster.source === 'MALDI') return {};
  const [columns, rows] = [pixelsIn(area.xLength, xPitch), pixelsIn(area.yLength, planned.yPitch)];
  if (y.count > rows.to + 1 || x.count > columns.to + 1 || (y.count > 1 && !isWithin(columns, x.count, 1))) {
    const sizes = `${x.count} × ${y.count} pixels, but the method plans ${columns.to} × ${rows.to}`;
    return { disagreement: `its stage positions span ${sizes}` };
  }
  return y.count < rows.from ? { shortfall: `${y.count} of the ${rows.from} rows that the method plans` } : {};
}

export function layOutByStage(positions: Positions, planned: PlannedPixels | undefined, known: Lattices): Layout[] {
  if (positions.x.every(Number.isNaN)) throw new NoLayout('no scan has a whole stage position', false);
  const regions = scansByRegion(positions, planned?.raster);
  return regions.flatMap((scans, region): Layout[] => {
    const placed = scans.filter((scan) => !Number.isNaN(positions.x[scan]));
    if (placed.length === 0) return [];
    const pixelOn = ({ x, y }: Lattice, scan: number): number => {
      const [column, row] = [indexOn(x, positions.x[scan]!), indexOn(y, positions.y[scan]!)];
      return column === undefined || row === undefined ? NO_PIXEL : row * x.count + column;
    };
    const fit = (name: 'x' | 'y'): Axis =>
      fitAxis(
        placed.map((scan) => positions[name][scan]!),
        name,
      );
    const other = known.get(region);
    const shares = other && placed.every((scan) => pixelOn(other, scan) !== NO_PIXEL);
    const lattice = shares ? other : { x: fit('x'), y: fit('y') };
    const { x, y } = lattice;
    const pixels = scans.map((scan) => pixelOn(lattice, scan));

    const places = new Set(pixels.filter((pixel) => pixel !== NO_PIXEL)).size;
    if (2 * places < placed.length || (x.count * y.count === 1 && regions.length === 1)) {
      const where = places === 1 ? 'the stage stays in one place' : `the stage stops at only ${places} places`;
      throw new NoLayout(`${where} for its ${counted(placed.length, 'scan')}`, false);
    }
    if (!other) known.set(region, lattice);
    const pitchOf = (value?: number): number | undefined => value && micrometres(value);
    const pitch = { x: pitchOf(x.pitch ?? planned?.xPitches[0]!.value), y: pitchOf(y.pitch ?? planned?.yPitch.value) };
    return [
      {
        grid: { width: x.count, height: y.count, pitch, origin: originAt(x.start, y.start), source: 'stage' },
        region: regions.length > 1 ? region + 1 : undefined,
        scans,
        pixels,
        ...(planned && compareWithMethod(lattice, planned, planned.raster.areas[region])),
      },
    ];
  });
}
