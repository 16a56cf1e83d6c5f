/** The terms of the imaging vocabulary that are written. A test holds each name to that vocabulary. */
import type { Term } from '../mzml/terms.js';

export const IMAGING_VOCABULARY = {
  id: 'IMS',
  fullName: 'Mass Spectrometry Imaging Ontology',
  version: '1.1.0',
  URI: 'https://raw.githubusercontent.com/imzML/imzML/master/imagingMS.obo',
};

export const MICROMETRE: Term = { accession: 'UO:0000017', name: 'micrometer' };

const ims = (number: number, name: string): Term => ({ accession: `IMS:${number}`, name });

export const IMS = {
  continuous: ims(1000030, 'continuous'),
  processed: ims(1000031, 'processed'),
  uuid: ims(1000080, 'universally unique identifier'),
  sha1: ims(1000091, 'ibd SHA-1'),
  conversion: ims(1000500, 'conversion to imzML'),

  columns: ims(1000042, 'max count of pixels x'),
  rows: ims(1000043, 'max count of pixels y'),
  width: ims(1000044, 'max dimension x'),
  height: ims(1000045, 'max dimension y'),
  // The vocabulary now says "pixel size (x)", but M2aia finds it only by this older name.
  pitchX: ims(1000046, 'pixel size x'),
  pitchY: ims(1000047, 'pixel size y'),
  originX: ims(1000053, 'absolute position offset x'),
  originY: ims(1000054, 'absolute position offset y'),
  x: ims(1000050, 'position x'),
  y: ims(1000051, 'position y'),

  bottomUp: ims(1000400, 'bottom up'),
  topDown: ims(1000401, 'top down'),
  leftRight: ims(1000402, 'left right'),
  rightLeft: ims(1000403, 'right left'),
  noDirection: ims(1000404, 'no direction'),
  meandering: ims(1000410, 'meandering'),
  randomAccess: ims(1000412, 'random access'),
  flyback: ims(1000413, 'flyback'),
  horizontalLines: ims(1000480, 'horizontal line scan'),
  verticalLines: ims(1000481, 'vertical line scan'),
  lineRightLeft: ims(1000490, 'linescan right left'),
  lineLeftRight: ims(1000491, 'linescan left right'),
  lineBottomUp: ims(1000492, 'linescan bottom up'),
  lineTopDown: ims(1000493, 'linescan top down'),

  external: ims(1000101, 'external data'),
  offset: ims(1000102, 'external offset'),
  length: ims(1000103, 'external array length'),
  encodedLength: ims(1000104, 'external encoded length'),
};
