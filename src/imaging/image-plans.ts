/** Divides a conversion's plan into one for each image. The lock mass is thus measured once for all. */
import { sharedArray } from '../bytes.js';
import { InputError } from '../errors.js';
import type { ImagePlacement } from '../model/image.js';
import { BINNED, SUMMED, listEntries } from '../plan/list-entries.js';
import type { Plan } from '../plan/plan.js';
import { type Step, countScans, processingSteps } from '../plan/steps.js';
import { hasChannels } from '../raw/function-scans.js';
import { type RawFunction, isProfile, pointCount } from '../raw/raw-function.js';
import type { RawRun } from '../raw/raw-run.js';
import type { PlannedFunction, SpectrumList } from '../spectra/spectrum-list.js';
import { channelAxis } from './channel-axis.js';
import { type Image, findImages } from './find-images.js';
import { NO_PIXEL } from './layout.js';

export interface ImagePlan {
  plan: Plan;
  placement: ImagePlacement;
}

/** The spectra of the whole plan that are pixels of the image, with the pixel of each. */
function spectraOf(whole: SpectrumList, { pieces }: Image): { spectrumList: SpectrumList; pixels: Int32Array } {
  const pixelsOf = new Map(pieces.map(({ fn, pixelOfScan }) => [fn, pixelOfScan]));
  const chosen = whole.plannedFunctions.map(({ fn }) =>
    pixelsOf.has(fn) ? new Uint8Array(fn.times.length) : undefined,
  );
  whole.entries.scan.forEach((scan, entry) => {
    const functionIndex = whole.entries.functionIndex[entry]!;
    const { fn } = whole.plannedFunctions[functionIndex]!;
    // A scan without its channels cannot share their axis, and zeros would pass for a measurement.
    if (
      !chosen[functionIndex] ||
      pixelsOf.get(fn)![scan] === NO_PIXEL ||
      (hasChannels(fn) && pointCount(fn, scan) === 0)
    )
      return;
    chosen[functionIndex][scan] = whole.entries.binned[entry] ? BINNED : SUMMED;
  });
  // The survey scans go to another file, and cannot be referred to.
  const plannedFunctions = whole.plannedFunctions
    .filter((_, at) => chosen[at])
    .map(({ survey, ...planned }): PlannedFunction => ({
      ...planned,
      survey: survey && { ...survey, entryOfScan: sharedArray(Int32Array, survey.entryOfScan.length).fill(-1) },
    }));
  const entries = listEntries(
    plannedFunctions,
    chosen.filter((each) => each !== undefined),
    // The whole plan has already applied the filter on indexes.
    { ...whole.settings, indexes: undefined },
  );
  const pixels = sharedArray(Int32Array, entries.count);
  entries.scan.forEach(
    (scan, entry) => (pixels[entry] = pixelsOf.get(plannedFunctions[entries.functionIndex[entry]!]!.fn)![scan]!),
  );
  return { spectrumList: { ...whole, plannedFunctions, entries }, pixels };
}

/** The whole plan's steps that apply to this image. Those that count scans are worked out again for its own. */
function stepsOf(whole: Plan, spectrumList: SpectrumList): Step[] {
  const recounted = new Set([...processingSteps(whole.spectrumList)].map(({ type }) => type));
  const functions = spectrumList.plannedFunctions.map(({ fn }) => fn);
  const applies = (step: Step): boolean =>
    step.type === 'lock mass'
      ? step.result.polarity === functions[0]!.polarity
      : !('functionNumber' in step) || functions.some(({ number }) => number === step.functionNumber);
  return [
    ...whole.steps.filter((step) => !recounted.has(step.type) && applies(step)),
    ...processingSteps(spectrumList),
  ];
}

function imagePlan(run: RawRun, whole: Plan, image: Image): ImagePlan | undefined {
  const { spectrumList, pixels } = spectraOf(whole.spectrumList, image);
  if (pixels.length === 0) return undefined;
  const { plannedFunctions, settings } = spectrumList;
  const { fn } = plannedFunctions[0]!;
  if (hasChannels(fn) && (settings.minIntensity ?? settings.thresholds ?? settings.mz) !== undefined) {
    const reason = `function ${fn.number} is an image of channels, which all its pixels share, so no filter may drop points`;
    throw new InputError(run.directory.shownAs, reason);
  }
  const profiles = countScans(spectrumList, (planned, scan) => !planned.centroids && isProfile(planned.fn, scan));
  const binned = spectrumList.entries.binned.indexOf(1);
  const bins = binned < 0 ? undefined : plannedFunctions[spectrumList.entries.functionIndex[binned]!]!.bins!;
  return {
    plan: { ...whole, spectrumList, channelFunctions: [], analogChannels: [], steps: stepsOf(whole, spectrumList) },
    placement: {
      info: { ...image.info, missingPixels: image.info.width * image.info.height - pixels.length },
      pixels,
      hasCentroids: profiles < pixels.length,
      hasProfiles: profiles > 0,
      bins: bins && (bins.windows ? 'sonar' : 'drift'),
      axis: hasChannels(fn) ? channelAxis(fn) : undefined,
    },
  };
}

/** A plan for each image, or an `InputError` if there is none. The whole plan must give one spectrum for each scan. */
export async function planImages(run: RawRun, whole: Plan): Promise<{ images: ImagePlan[]; warnings: string[] }> {
  const { plannedFunctions, settings } = whole.spectrumList;
  const wanted = (fn: RawFunction): boolean => plannedFunctions.some((planned) => planned.fn === fn);
  const found = await findImages(run, { pixels: settings.pixels, salvage: settings.salvage, wanted });
  const images = found.images.flatMap((image) => imagePlan(run, whole, image) ?? []);
  if (images.length === 0) throw new InputError(run.directory.shownAs, 'gives no image: the filters leave no pixel');
  return { images, warnings: found.warnings };
}
