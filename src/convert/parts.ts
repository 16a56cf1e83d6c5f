/** Divides a conversion into the sets of files that it writes: one, or one for each image. */
import type { Format } from '../formats/format.js';
import { formatNamed, formatOfName } from '../formats/registry.js';
import { surveyImages } from '../imaging/find-images.js';
import { planImages } from '../imaging/image-plans.js';
import { imageSuffixes, imageSummary, imzmlAdvice } from '../imaging/image-words.js';
import type { WrittenImage } from '../model/image.js';
import type { OutputSettings } from '../options/settings.js';
import type { Plan } from '../plan/plan.js';
import { platform } from '../platform.js';
import type { RawRun } from '../raw/raw-run.js';

export interface Part {
  plan: Plan;
  settings: OutputSettings;
  /** The file that users open, and then its companions. A stream has none. */
  paths: string[];
}

export interface Parts {
  parts: Part[];
  images?: WrittenImage[];
  summary: string[];
  notes: string[];
  warnings: string[];
}

export function pathsOf(path: string | undefined, { companions = [], endings }: Format, suffix = ''): string[] {
  if (path === undefined) return [];
  // Nothing may be made beside /dev/null.
  if (platform.isDevice(path)) return [path, ...companions.map(() => path)];
  const stem = formatOfName(path)?.stem;
  const ending = stem === undefined ? `.${endings[0]}` : path.slice(stem.length);
  // Readers find a companion by replacing the ending, whatever that is.
  const base = stem ?? path.replace(/(?<=[^/\\])\.[^./\\]*$/, '');
  return [suffix ? base + suffix + ending : path, ...companions.map((each) => `${base}${suffix}.${each}`)];
}

export async function splitByImage(
  run: RawRun,
  plan: Plan,
  settings: OutputSettings,
  path: string | undefined,
): Promise<Parts> {
  const format = formatNamed(settings.format);
  if (!format.holdsImages) {
    const notes = imzmlAdvice((await surveyImages(run)).images.map(({ info }) => info));
    return { parts: [{ plan, settings, paths: pathsOf(path, format) }], summary: [], notes, warnings: [] };
  }
  const { images, warnings } = await planImages(run, plan);
  const suffixes = imageSuffixes(images.map(({ placement }) => placement.info));
  const parts = images.map((image, at) => ({
    plan: image.plan,
    settings: { ...settings, image: image.placement },
    paths: pathsOf(path, format, suffixes[at]),
  }));
  const files = parts.map(({ paths }) => paths[0]!);
  return {
    parts,
    images: images.map(({ placement: { info, axis } }, at) => ({ file: files[at]!, ...info, axis: axis?.kind })),
    summary: imageSummary(images, files),
    notes: [],
    warnings,
  };
}
