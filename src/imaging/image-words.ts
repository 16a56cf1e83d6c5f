/** An image in words, for `info` and a conversion's summary. */
import type { ImageInfo } from '../model/image.js';
import { counted, functionList } from '../text.js';

const SOURCES: Record<ImageInfo['source'], string> = {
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
    `${width} × ${height} pixels of ${size}, ${SOURCES[image.source]}`,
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
