/** The report's ion images: the total, and each channel or the strongest peaks. */
import { type Channel, channelNumber } from '../extract/chosen-channels.js';
import type { ExtractOptions } from '../extract/extract-options.js';
import { type Pixel, pixelSum, pixelsOf, pointOf } from '../extract/image-table.js';
import { topOf } from '../extract/png.js';
import type { RunScans } from '../extract/scans.js';
import { groupName } from '../extract/selection.js';
import type { Image } from '../imaging/find-images.js';
import { imageLabel } from '../imaging/image-words.js';
import type { ImageInfo } from '../model/image.js';
import type { Range } from '../model/spectrum.js';
import { hasChannels } from '../raw/function-scans.js';
import { channelText } from './channel-figures.js';
import { type Figure, INTENSITY, type MapAxis } from './charts.js';
import { costOf } from './sampling.js';
import { type ScanGroup, mzQuantity, ticOf } from './scan-figures.js';

/** Points read for all images. */
const BUDGET = 40e6;
const MAX_IMAGES = 12;
const PEAKS_SHOWN = 8;
/** A peak this near a stronger one is most often its isotope, and has the same image. */
const ISOTOPE_REACH = 3.1;
/** On each side of an ion's m/z. */
export const WINDOW = { ppm: 50, quadrupole: 0.5 };

interface Ion {
  title: string;
  detail: string;
  part: Range | number;
  /** The same, as `extract` is asked for it. */
  options: ExtractOptions;
}

function strongestIons({ scans, summed }: ScanGroup): Ion[] {
  const chosen: number[] = [];
  for (const mz of summed?.peaks.mz ?? []) {
    if (chosen.length < PEAKS_SHOWN && chosen.every((other) => Math.abs(mz - other) > ISOTOPE_REACH)) chosen.push(mz);
  }
  const { timeOfFlight } = scans[0]!.planned.fn.type;
  return chosen.map((mz) => {
    const width = timeOfFlight ? WINDOW.ppm * 1e-6 * mz : WINDOW.quadrupole;
    const part = { from: mz - width, to: mz + width };
    return {
      title: `m/z ${mz.toFixed(mzQuantity(scans[0]!).decimals)}`,
      detail: timeOfFlight ? `± ${WINDOW.ppm} ppm` : `± ${width}`,
      part,
      options: { mz: [part] },
    };
  });
}

function channelIon(channel: Channel): Ion {
  const { compound } = channel.trace;
  const transition = channelText(channel);
  return {
    title: compound ?? transition,
    detail: compound ? transition : '',
    part: pointOf(channel.fn, channel.offset),
    options: { channel: [channelNumber(channel)] },
  };
}

/** Each of the `cells` stands for `stride` pixels each way. */
export function imageFigure(
  title: string,
  details: (string | false)[],
  { width, pitch, functions, region }: ImageInfo,
  cells: Float64Array,
  stride: number,
  options: ExtractOptions = {},
): Figure {
  const columns = Math.ceil(width / stride);
  const axis = (name: 'x' | 'y', count: number): MapAxis =>
    pitch.x && pitch.y
      ? { name, unit: 'mm', decimals: 3, from: 0, to: (count * stride * pitch[name]!) / 1000 }
      : { name, unit: 'pixels', decimals: 0, from: 0.5, to: count * stride + 0.5 };
  const [x, y] = [axis('x', columns), axis('y', cells.length / columns)];
  return {
    title,
    detail: details.filter(Boolean).join(' · '),
    size: 'image',
    table: { kind: 'image', options: { functions, region, ...options } },
    chart: { kind: 'map', image: true, x, y, value: INTENSITY, columns, cells, top: topOf(cells), power: 1 },
  };
}

function everyNth(pixels: Pixel[], width: number, stride: number): Pixel[] {
  return pixels.flatMap((each) => {
    const [column, row] = [(each.pixel % width) / stride, Math.floor(each.pixel / width) / stride];
    return Number.isInteger(column) && Number.isInteger(row)
      ? { ...each, pixel: row * Math.ceil(width / stride) + column }
      : [];
  });
}

/** `run` is read with its channels as spectra. */
export async function imageFigures(
  run: RunScans,
  all: Image[],
  groups: ScanGroup[],
  channels: Channel[],
): Promise<Figure[]> {
  const images = all.slice(0, MAX_IMAGES);
  const figures: Figure[] = [];
  for (const image of images) {
    const { info } = image;
    const { width, height } = info;
    const pixels = pixelsOf(
      image,
      run.scansOf(run.plannedFunctions.filter(({ fn }) => info.functions.includes(fn.number))),
    );
    if (pixels.length === 0) continue;
    const { planned } = pixels[0]!;
    const label = all.length > 1 && imageLabel(info);
    const group = groups.find(({ name }) => name === groupName(planned));
    const ions = hasChannels(planned.fn)
      ? channels.filter(({ fn }) => fn === planned.fn).map(channelIon)
      : group
        ? strongestIons(group)
        : [];
    if (planned.fn.channels.length !== 1) {
      const total = new Float64Array(width * height).fill(NaN);
      for (const pixel of pixels) total[pixel.pixel] = ticOf(pixel);
      figures.push(imageFigure('Total ion current', [label], info, total, 1));
    }

    const cost = pixels.reduce((sum, pixel) => sum + costOf(pixel), 0);
    const stride = Math.ceil(Math.sqrt((cost * images.length) / BUDGET));
    const read = everyNth(pixels, width, stride);
    const sum = pixelSum(
      ions.map(({ part }) => part),
      read,
      Math.ceil(width / stride) * Math.ceil(height / stride),
    );
    await run.walk(read, sum);
    const sampled = stride > 1 && `one pixel in ${stride} each way`;
    figures.push(
      ...ions.map(({ title, detail, options }, at) =>
        imageFigure(title, [detail, label, sampled], info, sum.sums[at]!, stride, options),
      ),
    );
  }
  return figures;
}
