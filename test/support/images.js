/** Generated imaging runs. Each scan's intensities say which pixel it is, so a misplaced one shows. */
import { centroidScan, isotopes, noise, profileScan, seeded } from './peaks.js';
import { series } from './recipes.js';
import { TYPES } from './run-builder.js';

export const mark = (x, y) => 100 * y + x;

/**
 * The visits of a stage to `width` × `height` pixels, numbered from 1, with a pause after each row. Lengths are
 * millimetres and times seconds.
 */
export function raster(
  width,
  height,
  { pitch = [0.05, 0.05], start = [12.3, -4.56], from = 1, pause = 4, interval = 0.25, meander } = {},
) {
  return series(width * height, (at) => {
    const row = Math.floor(at / width);
    const column = meander && row % 2 ? width - 1 - (at % width) : at % width;
    const [stageX, stageY] = [start[0] + column * pitch[0], start[1] + row * pitch[1]];
    return { x: column + 1, y: row + 1, seconds: from + at * interval + row * pause, stageX, stageY };
  });
}

export const withoutStage = (visits) => visits.map(({ x, y, seconds }) => ({ x, y, seconds }));

const markedScan = ({ x, y }) =>
  centroidScan([
    [200 + x / 8, mark(x, y)],
    [700.5, 3],
  ]);

export function tofFunction(visits, { scan = markedScan, ...rest } = {}) {
  const scans = function* () {
    for (const visit of visits) {
      const { seconds, stageX, stageY } = visit;
      yield { time: seconds / 60, statistics: { stageX, stageY }, ...scan(visit) };
    }
  };
  return { scans: scans(), ...rest };
}

/** Channel n holds the pixel's mark plus 10,000 n. A transition without a product is SIR. */
export function channelFunction(visits, transitions, rest = {}) {
  return tofFunction(visits, {
    type: transitions[0].length > 1 ? TYPES.mrm : TYPES.sir,
    layout: 11,
    segments: transitions.map(([precursor, product = 0]) => [precursor, product, 0.02]),
    scan: ({ x, y }) => ({ intensity: transitions.map((_, at) => 10_000 * (at + 1) + mark(x, y)) }),
    ...rest,
  });
}

/** The block of `_extern.inf`, with its four decimals. */
export function desiMethod(xLength, yLength, xStep = 0.05, yStep = 0.05) {
  const values = { XStart: 12.3, YStart: -4.56, XLength: xLength, XStep: xStep, YLength: yLength, YStep: yStep };
  const settings = Object.entries(values).map(([name, value]) => [`Desi${name}`, value.toFixed(4)]);
  return { '[DESI Experiment Parameters]': '', ...Object.fromEntries(settings) };
}

/** A region is [x, y, x length, y length]. */
export function methodXml(settings, regions = []) {
  const lines = (values) =>
    Object.entries(values)
      .map(([name, value]) => `<Setting Name="${name}" Value="${value}"/>`)
      .join('\r\n');
  const rows = regions.map(
    ([MaldiXStart, MaldiYStart, MaldiXLength, MaldiYLength]) =>
      `<Row>${lines({ MaldiXStart, MaldiYStart, MaldiXLength, MaldiYLength })}</Row>`,
  );
  const table = rows.length > 0 ? `<Table Name="MultiRegions">${rows.join('\r\n')}</Table>` : '';
  return `<?xml version="1.0"?>\r\n<MsMethod><Settings>${lines(settings)}${table}</Settings></MsMethod>\r\n`;
}

/**
 * Makes noisy profile scans of about `points` points, whose lipids are strong within an ellipse and weak outside it.
 * Each side has `distinct` scans, since making them takes far longer than converting them.
 */
export function tissueScans(width, height, points, distinct = 50) {
  const random = seeded(6);
  const lipids = series(Math.ceil(points / 100), () => isotopes(600 + 350 * random(), 1, 50 * 200 ** random())).flat();
  const jitter = (height) => (height < 0.3 ? 0 : height + Math.sqrt(height) * random.normal());
  const scanWith = (share) => {
    const peaks = [...lipids.map(([mz, height]) => [mz, share * height]), ...noise(random, points / 4, 8)];
    const { mz, intensity } = profileScan(peaks, { resolution: 20_000, jitter });
    return { mz: mz.slice(-points), intensity: intensity.slice(-points), profile: true };
  };
  const scans = [0.02, 1].map((share) => series(distinct, () => scanWith(share)));
  return ({ x, y }) => scans[Number(Math.hypot(x / width - 0.5, y / height - 0.5) < 0.4)][(x + 7 * y) % distinct];
}
