/** Finds a run's images, and the pixel of each scan, from its indexes and method alone. */
import { sharedArray } from '../bytes.js';
import { InputError } from '../errors.js';
import { METHOD_KEY } from '../input/files.js';
import type { ImageInfo } from '../model/image.js';
import { readXmlRaster } from '../raw/method-xml.js';
import type { Raster } from '../raw/raster.js';
import { type RawFunction, acquisitionOf } from '../raw/raw-function.js';
import type { RawRun } from '../raw/raw-run.js';
import { counted, functionList } from '../text.js';
import { type Acquisition, type Layout, NO_PIXEL, NoLayout, attempt } from './layout.js';
import { type PlannedPixels, plannedPixels } from './planned-pixels.js';
import { layOutByPauses, layOutByWidth } from './row-layout.js';
import { type Lattices, layOutByStage, stagePositions } from './stage-layout.js';

export interface Image {
  info: ImageInfo;
  /** `pixelOfScan` is row × width + column, both from 0, or -1 for a scan that is not in this image. No pixel occurs twice. */
  pieces: { fn: RawFunction; pixelOfScan: Int32Array }[];
}

export interface ImageRequest {
  /** The width, for a run that does not record it. */
  pixels?: number;
  /** Accept an image that ends early or has lost positions. */
  salvage?: boolean;
  /** By default all. An image is found if any of its functions is wanted. */
  wanted?: (fn: RawFunction) => boolean;
}

/** The run has no image, or none that can be trusted. */
class NoImageError extends InputError {
  constructor(
    file: string,
    reason: string,
    /** Whether the run seems to have been acquired as an image. */
    readonly seemsImage: boolean,
  ) {
    super(file, reason);
  }
}

/** The acquisitions that can be images. The lock spray is not measured on the sample, and so is in none. */
function acquisitionsOf({ functions }: RawRun): Acquisition[] {
  const acquisitions = new Map<number, Acquisition>();
  for (const fn of functions) {
    if (fn.lockSpray || fn.collapsed || fn.times.length === 0 || fn.type.kind === 'diode-array') continue;
    const first = acquisitionOf(fn);
    const { functions: earlier = [], scans = 0 } = acquisitions.get(first) ?? {};
    acquisitions.set(first, { functions: [...earlier, fn], scans: scans + fn.times.length });
  }
  return [...acquisitions.values()];
}

async function rasterOfRun({ directory, method }: RawRun): Promise<{ raster?: Raster; fault?: string }> {
  const file = directory.files.get(METHOD_KEY);
  try {
    const fromXml = file && (await readXmlRaster(file));
    return { raster: fromXml?.areas.length ? fromXml : (method.raster ?? fromXml) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { raster: method.raster, fault: `${file!.name}: ${error.reason}; its steps and regions are unknown` };
  }
}

const disagreementIn = (layouts: Layout[]): string | undefined =>
  layouts.find((each) => each.disagreement)?.disagreement;

/** Lays the scans out by the stage positions or, where too many of those are lost, by the pauses between rows. */
function recordedLayouts(
  acquisition: Acquisition,
  planned: PlannedPixels | undefined,
  known: Lattices,
  salvage: boolean,
): Layout[] {
  const positions = stagePositions(acquisition);
  if (!positions) return layOutByPauses(acquisition, planned);
  const isWhole = positions.lost <= 1;
  const byStage = attempt(() => layOutByStage(positions, planned, known));
  // With only one of the two coordinates, the stage seems to stop once for each row or column.
  const hasBoth = acquisition.functions.every(({ statistics }) => statistics.stageX && statistics.stageY);
  if (!isWhole || (!hasBoth && byStage instanceof NoLayout)) {
    const byPauses = attempt(() => layOutByPauses(acquisition, planned));
    if (Array.isArray(byPauses) && !disagreementIn(byPauses)) return byPauses;
  }
  if (byStage instanceof NoLayout) throw byStage;
  if (isWhole || salvage) return byStage;
  throw new NoLayout(`${counted(positions.lost, 'scan')} have lost their stage position; --salvage leaves them out`);
}

function layOut(
  acquisition: Acquisition,
  planned: PlannedPixels | undefined,
  known: Lattices,
  { pixels, salvage = false }: ImageRequest,
  warnings: string[],
): Layout[] {
  const layouts = attempt(() => recordedLayouts(acquisition, planned, known, salvage));
  if (layouts instanceof NoLayout) {
    if (pixels === undefined) throw layouts;
    if (layouts.seemsImage) warnings.push(`the scans are laid out as --pixels says, although ${layouts.message}`);
    return layOutByWidth(acquisition, pixels, planned);
  }
  const { width, source } = layouts[0]!.grid;
  const other = layouts.find(({ grid }) => grid.width !== (pixels ?? grid.width))?.grid.width;
  if (other !== undefined && (pixels !== width || !disagreementIn(layouts))) {
    const evidence = source === 'stage' ? 'its stage positions' : 'the pauses between its scans';
    throw new NoLayout(`--pixels is ${pixels}, but ${evidence} give rows of ${other}`);
  }
  const disagreement = disagreementIn(layouts);
  if (disagreement && pixels === undefined) {
    const seemsImage = source === 'stage' || planned !== undefined;
    throw new NoLayout(`${disagreement}; --pixels ${width} goes by the scans`, seemsImage);
  }
  if (disagreement && planned) warnings.push(disagreement);
  for (const { shortfall } of layouts.filter((each) => each.shortfall)) {
    // Without positions, nothing shows that the rows which are missing are the last.
    if (source === 'pauses' && !salvage && pixels === undefined)
      throw new NoLayout(`it has only ${shortfall}; if it was stopped early, --salvage converts what is there`);
    warnings.push(`the image has only ${shortfall}`);
  }
  return layouts;
}

/** Of the scans on one pixel the first is kept: their sum would be a false bright spot. */
function imageOf(acquisition: Acquisition, { grid, region, scans, pixels }: Layout): Image {
  const pixelOfScan = sharedArray(Int32Array, acquisition.scans).fill(NO_PIXEL);
  const taken = new Set<number>();
  let unplacedScans = 0;
  pixels.forEach((pixel, at) => {
    if (pixel === NO_PIXEL) unplacedScans++;
    else if (!taken.has(pixel)) taken.add((pixelOfScan[scans[at]!] = pixel));
  });
  let end = 0;
  return {
    info: {
      ...grid,
      functions: acquisition.functions.map(({ number }) => number),
      polarity: acquisition.functions[0]!.polarity,
      region,
      missingPixels: grid.width * grid.height - taken.size,
      repeatedPixels: pixels.length - taken.size - unplacedScans,
      unplacedScans,
    },
    pieces: acquisition.functions.map((fn) => ({
      fn,
      pixelOfScan: pixelOfScan.subarray(end, (end += fn.times.length)),
    })),
  };
}

/** At least one image, by function and then region, or else an `InputError` that says why there is none. */
export async function findImages(
  run: RawRun,
  request: ImageRequest = {},
): Promise<{ images: Image[]; warnings: string[] }> {
  const acquisitions = acquisitionsOf(run);
  const { raster, fault } = await rasterOfRun(run);
  const known: Lattices = new Map();
  const images: Image[] = [];
  const warnings = fault ? [fault] : [];
  const failures: { where: string; failure: NoLayout }[] = [];
  // The longest first, since a function that runs only now and then needs its lattice.
  for (const acquisition of acquisitions.toSorted((a, b) => b.scans - a.scans)) {
    const own: string[] = [];
    const layouts = attempt(() =>
      layOut(acquisition, raster && plannedPixels(raster, acquisition, acquisitions), known, request, own),
    );
    if (!acquisition.functions.some(request.wanted ?? (() => true))) continue;
    warnings.push(...own);
    if (Array.isArray(layouts)) images.push(...layouts.map((layout) => imageOf(acquisition, layout)));
    else failures.push({ where: functionList(acquisition.functions.map(({ number }) => number)), failure: layouts });
  }

  const fatal = failures.find(({ failure }) => failure.seemsImage) ?? (images.length > 0 ? undefined : failures[0]);
  if (fatal) {
    const { message, seemsImage } = fatal.failure;
    const reason = seemsImage
      ? `cannot be laid out as an image${acquisitions.length > 1 ? ` in ${fatal.where}` : ''}: ${message}`
      : `is no image: ${message}${message.includes('--pixels') ? '' : '; if it is one, --pixels WIDTH lays it out'}`;
    throw new NoImageError(run.directory.shownAs, fault ? `${reason} (${fault})` : reason, seemsImage);
  }
  if (images.length === 0) {
    const reason = acquisitions.length > 0 ? 'the filters leave no function' : 'it has no scans of a sample';
    throw new NoImageError(run.directory.shownAs, `gives no image: ${reason}`, false);
  }
  // Regions that happen to fit one lattice would pass for one image.
  if (fault && !raster && !request.salvage) {
    const reason = `cannot be laid out as an image: ${fault}; --salvage goes by the scans alone`;
    throw new NoImageError(run.directory.shownAs, reason, true);
  }
  warnings.push(...failures.map(({ where, failure }) => `${where} is no image, and is left out: ${failure.message}`));
  images.sort((a, b) => a.info.functions[0]! - b.info.functions[0]!);
  return { images, warnings: [...new Set(warnings)] };
}

/**
 * The images of any run, without throwing if it has none. `problem` is given only for a run that was acquired as an
 * image.
 */
export async function surveyImages(run: RawRun): Promise<{ images: Image[]; problem?: string }> {
  const hasStage = run.functions.some(({ statistics }) => statistics.stageX ?? statistics.stageY);
  try {
    // This spares other runs the search, and the reading of their XML.
    if (!hasStage && !run.method.raster && !run.directory.files.has(METHOD_KEY)) return { images: [] };
    return { images: (await findImages(run, { salvage: true })).images };
  } catch (error) {
    if (!(error instanceof NoImageError)) throw error;
    return { images: [], problem: error.seemsImage ? error.reason : undefined };
  }
}
