/** Images in words: their descriptions, their lines in the summary, and the names of their files. */
import type { ChannelAxis, ImageInfo } from '../model/image.js';
import { counted, functionList } from '../text.js';
import type { ImagePlan } from './image-plans.js';

const GRID_SOURCES: Record<ImageInfo['source'], string> = {
  stage: 'from the stage positions',
  pauses: 'from the pauses between rows',
  option: 'as --pixels says',
};

/** "function 2, negative, region 1". */
export function imageLabel({ functions, polarity, region }: ImageInfo): string {
  return [functionList(functions), polarity, region && `region ${region}`].filter(Boolean).join(', ');
}

/** "105 × 113 pixels of 50 × 50 µm, from the stage positions; 1 pixel missing". */
export function describeImage(image: ImageInfo): string {
  const { width, height, pitch, missingPixels, repeatedPixels, unplacedScans } = image;
  const size = (pitch.x ?? pitch.y) ? `${pitch.x ?? '?'} × ${pitch.y ?? '?'} µm` : 'unknown size';
  return [
    `${width} × ${height} pixels of ${size}, ${GRID_SOURCES[image.source]}`,
    missingPixels > 0 && `${counted(missingPixels, 'pixel')} missing`,
    repeatedPixels > 0 && `${counted(repeatedPixels, 'repeated pixel')}, where the first scan is kept`,
    unplacedScans > 0 && `${counted(unplacedScans, 'scan')} on no pixel, left out`,
  ]
    .filter(Boolean)
    .join('; ');
}

/** For the summary of a conversion that loses the pixels. */
export function imzmlAdvice([first, ...others]: ImageInfo[]): string[] {
  if (!first) return [];
  const what =
    others.length > 0 ? `holds ${others.length + 1} images` : `is an image of ${first.width} × ${first.height} pixels`;
  return [`this run ${what}; --format imzML keeps the pixels`];
}

const MAX_CHANNELS_SHOWN = 12;
const AXES: Record<ChannelAxis['kind'], string> = {
  precursor: "each channel's precursor m/z",
  product: "each channel's product m/z, since precursors repeat",
  channel: 'channel numbers, since the masses repeat',
};

/**
 * What goes between a name and its ending, such as ".negative.region2": only what tells the images apart, and so
 * nothing for a single one. Dots, since the name of another run is unlikely to have them.
 */
export function imageSuffixes(images: ImageInfo[]): string[] {
  const count = (value: (image: ImageInfo) => unknown): number => new Set(images.map(value)).size;
  const polarities = count(({ polarity }) => polarity);
  const needsFunction =
    count(({ functions }) => functions[0]) > polarities || (polarities > 1 && images.some(({ polarity }) => !polarity));
  return images.map(({ functions, polarity, region }) =>
    [
      needsFunction && `.function${functions[0]}`,
      polarities > 1 && polarity && `.${polarity}`,
      images.length > 1 && region && `.region${region}`,
    ]
      .filter(Boolean)
      .join(''),
  );
}

function describeAxis({ kind, channels }: ChannelAxis): string {
  const shown = channels.slice(0, MAX_CHANNELS_SHOWN).map(({ position, precursorMz, productMz, compound }) => {
    const transition = productMz === undefined ? precursorMz : `${precursorMz} > ${productMz}`;
    return `${position} is ${transition}${compound ? ` (${compound})` : ''}`;
  });
  const more = channels.length > shown.length ? ['the file lists the others'] : [];
  return `the m/z axis holds ${AXES[kind]}: ${[...shown, ...more].join('; ')}`;
}

/** `files` has the imzML file of each image. */
export function imageSummary(images: ImagePlan[], files: string[]): string[] {
  return images.flatMap(({ placement: { info, axis } }, at) => [
    `${images.length > 1 ? `${files[at]} (${imageLabel(info)})` : 'image'}: ${describeImage(info)}`,
    ...(axis ? [describeAxis(axis)] : []),
  ]);
}
