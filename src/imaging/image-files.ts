/** Gives each image of a run a name of its own, and its lines in the summary. */
import type { ChannelAxis, ImageInfo } from '../model/image.js';
import type { ImagePlan } from './image-plans.js';
import { describeImage, imageLabel } from './image-words.js';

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
