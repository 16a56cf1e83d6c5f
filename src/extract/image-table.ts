/** `extract image`: the intensity of an m/z range or a channel in each pixel. */
import { type Image, findImages } from '../imaging/find-images.js';
import { describeImage, imageLabel } from '../imaging/image-words.js';
import type { Range } from '../model/spectrum.js';
import { hasChannels } from '../raw/function-scans.js';
import { type RawFunction, acquisitionOf, pointCount } from '../raw/raw-function.js';
import { channelOrder } from '../spectra/spectrum-reader.js';
import { chooseChannels, describeChannels, listChannels } from './chosen-channels.js';
import { png } from './png.js';
import { EVERYTHING, unionOf } from './points.js';
import type { Request } from './request.js';
import type { OpenRun, RunScans, Scan } from './scans.js';
import { isDiodeArray, massScans, plannedFunctionsOf, readFor, scansOfOneKind, wholeBinRange } from './selection.js';
import { RangeSum, withinDrift } from './sums.js';
import type { Table } from './table.js';

export interface Pixel extends Scan {
  /** Row × width + column, both from zero. */
  pixel: number;
}

/** Those of the scans that lie in the image. */
export function pixelsOf({ pieces }: Image, scans: Scan[]): Pixel[] {
  const pixelsByFunction = new Map(pieces.map(({ fn, pixelOfScan }) => [fn, pixelOfScan]));
  const pixels: Pixel[] = [];
  for (const { planned, scan, entry, time, binned } of scans) {
    const pixel = pixelsByFunction.get(planned.fn)?.[scan] ?? -1;
    // Zeros for channels that were not stored would pass for a measurement.
    if (pixel < 0 || (hasChannels(planned.fn) && pointCount(planned.fn, scan) === 0)) continue;
    // Spelt out, since a spread object takes several times the memory and an image has millions.
    pixels.push({ planned, scan, entry, time, binned, pixel });
  }
  return pixels;
}

/** Where a channel stands among the points of its function's spectra. */
export const pointOf = (fn: RawFunction, offset: number): number =>
  channelOrder(fn).findIndex(({ channel }) => channel === offset);

/** An image of `cells` pixels for each m/z range or channel, to be filled by a walk over `pixels`. The others stay NaN. */
export function pixelSum(parts: (Range | number)[], pixels: Pixel[], cells: number): RangeSum {
  const sum = new RangeSum(parts, cells, ({ row }) => pixels[row]!.pixel);
  for (const image of sum.sums) {
    image.fill(NaN);
    for (const { pixel } of pixels) image[pixel] = 0;
  }
  return sum;
}

interface Choice {
  scans: Scan[];
  /** m/z ranges, or a channel's place among the points of a spectrum. */
  parts: (Range | number)[];
}

function chooseChannel(run: RunScans, request: Request): Choice {
  const { minIntensity } = request.reading;
  if (minIntensity !== undefined)
    run.refuse('is an image of channels, which --min-intensity cannot drop from single pixels');
  const plannedFunctions = run.plannedFunctions.filter(({ fn }) => hasChannels(fn));
  if (request.mz.length + request.channels.length === 0)
    return { scans: scansOfOneKind(run, plannedFunctions, 'channels'), parts: [EVERYTHING] };
  const chosen = chooseChannels(run, listChannels(run.channels()), request);
  const { fn, offset } = chosen[0]!;
  if (chosen.some((other) => acquisitionOf(other.fn) !== acquisitionOf(fn) || other.offset !== offset))
    run.refuse(`has several such channels; choose one with --channel: ${describeChannels(chosen)}`);
  return {
    scans: run.scansOf(plannedFunctions.filter((planned) => acquisitionOf(planned.fn) === acquisitionOf(fn))),
    parts: [pointOf(fn, offset)],
  };
}

async function chooseImage(run: RunScans, scans: Scan[], region: number | undefined): Promise<Image> {
  const functions = new Set(plannedFunctionsOf(scans).map(({ fn }) => fn));
  const { pixels, salvage } = run.plan.spectrumList.settings;
  const { images, warnings } = await findImages(run.run, { pixels, salvage, wanted: (fn) => functions.has(fn) });
  for (const warning of warnings) run.warn(warning);
  const [image, other] = images.filter(({ info }) => region === undefined || region === (info.region ?? 1));
  if (image && !other) return image;
  const all = images.map(({ info }) => imageLabel(info)).join('; ');
  return run.refuse(
    image
      ? `has several images, which are never summed; choose with --functions or --region: ${all}`
      : `has no region ${region}, only: ${all}`,
  );
}

export interface ImageTable extends Table {
  info: Image['info'];
  /** Row by row. NaN where nothing was measured. */
  cells: Float64Array;
}

export async function imageTable(open: OpenRun, request: Request): Promise<ImageTable> {
  const { mz, channels, drift, region } = request;
  const run = await readFor(open, request, { srmAsSpectra: true });
  const onlyChannels =
    !drift &&
    run.plannedFunctions.length > 0 &&
    run.plannedFunctions.every((planned) => hasChannels(planned.fn) || isDiodeArray(planned));
  const { scans, parts } =
    channels.length > 0 || onlyChannels
      ? chooseChannel(run, request)
      : { scans: massScans(run, request), parts: mz.length > 0 ? unionOf(mz) : [EVERYTHING] };
  const image = await chooseImage(run, scans, region);
  const { width, height, pitch, repeatedPixels, unplacedScans } = image.info;
  if (repeatedPixels + unplacedScans > 0) run.warn(describeImage(image.info));
  const pixels = pixelsOf(image, scans);
  if (pixels.length === 0) run.refuse('gives no image: the filters leave no pixel');
  const sum = pixelSum(parts, pixels, width * height);
  await run.walk(pixels, withinDrift(wholeBinRange(run, drift), sum));

  const cells = sum.together();
  const measured = Float64Array.from(pixels, ({ pixel }) => pixel).sort();
  const values = [
    measured.map((pixel) => (pixel % width) + 1),
    measured.map((pixel) => Math.floor(pixel / width) + 1),
    measured.map((pixel) => cells[pixel]!),
  ];
  return {
    header: ['x', 'y', 'intensity'],
    blocks: [{ names: [], values }],
    picture: () => png(cells, width, pitch),
    info: image.info,
    cells,
  };
}
