import { OptionError } from '../errors.js';
import type { Format } from '../formats/format.js';
import type { ReadOptions } from './read-options.js';

const NO_PIXEL = 'those spectra lie on no pixel; mzML can hold them';

/** An image has one spectrum for each pixel, and no others. */
export function checkImageOptions(options: ReadOptions, { name, holdsImages }: Format): void {
  if (!holdsImages) {
    if (options.pixels !== undefined)
      throw new OptionError(`--pixels lays out an image, so it needs imzML and not ${name}`);
    return;
  }
  const refusals: [asked: boolean | undefined, flag: string, why: string][] = [
    [
      options.mobility === 'bins',
      '--mobility bins',
      'a pixel is one spectrum; --mobility frames keeps the drift times',
    ],
    [options.dda, '--dda', 'that merges the scans of different pixels'],
    [options.keepLockSpray, '--keep-lockspray', NO_PIXEL],
    [options.uv, '--uv', NO_PIXEL],
    [options.processed, '--processed', NO_PIXEL],
  ];
  const [, flag, why] = refusals.find(([asked]) => asked) ?? [];
  if (flag) throw new OptionError(`${name} cannot be written with ${flag}, since ${why}`);
}
