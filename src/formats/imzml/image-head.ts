/** What imzML adds to the head of an mzML document. */
import type { ChannelAxis, ImageChannel, ImagePlacement } from '../../model/image.js';
import type { HeadAdditions } from '../mzml/head.js';
import { TERMS, type Term, UNITS } from '../mzml/terms.js';
import { element, flag, list, param, userParam } from '../mzml/xml.js';
import type { ArrayGroup } from './array-groups.js';
import { IMAGING_VOCABULARY, IMS, MICROMETRE } from './imaging-terms.js';

/** The terms for lines along x and along y. Each pair is for a falling and a rising position. */
const ROWS = {
  type: IMS.horizontalLines,
  along: [IMS.lineRightLeft, IMS.lineLeftRight],
  across: [IMS.bottomUp, IMS.topDown],
};
const COLUMNS = {
  type: IMS.verticalLines,
  along: [IMS.lineBottomUp, IMS.lineTopDown],
  across: [IMS.rightLeft, IMS.leftRight],
};

export function scanPattern(pixels: Int32Array, width: number): Term[] {
  const columns = pixels.map((pixel) => pixel % width);
  const rows = pixels.map((pixel) => Math.floor(pixel / width));
  const changes = (values: Int32Array): number =>
    values.filter((value, at) => at > 0 && value !== values[at - 1]).length;
  const [terms, along, across] = changes(columns) >= changes(rows) ? [ROWS, columns, rows] : [COLUMNS, rows, columns];
  if (changes(across) >= 2 * new Set(across).size) return [IMS.noDirection, IMS.randomAccess];

  const directions = new Set<boolean>();
  for (let at = 1; at < pixels.length; at++)
    if (across[at] === across[at - 1]) directions.add(along[at]! > along[at - 1]!);
  const [firstRises = true] = directions;
  return [
    terms.across[Number(across.at(-1)! >= across[0]!)]!,
    directions.size > 1 ? IMS.meandering : IMS.flyback,
    terms.type,
    terms.along[Number(firstRises)]!,
  ];
}

/** These say which of a run's images a file holds. */
export const FUNCTIONS_PARAM = 'Waters functions';
export const REGION_PARAM = 'region';
const SETTINGS_ID = 'image';
const AXES: Record<ChannelAxis['kind'], string> = {
  precursor: 'precursor m/z',
  product: 'product m/z',
  channel: 'channel number',
};

function targetXml(channel: ImageChannel): string {
  return element(
    'target',
    {},
    userParam('axis value', channel.position),
    userParam('channel number', channel.number),
    userParam('compound', channel.compound),
    userParam('precursor m/z', channel.precursorMz, UNITS.mz),
    userParam('product m/z', channel.productMz, UNITS.mz),
    userParam(TERMS.collisionEnergy.name, channel.collisionEnergy, UNITS.electronvolt),
    userParam(TERMS.coneVoltage.name, channel.coneVoltage, UNITS.volt),
  );
}

function scanSettings({ info, pixels, axis }: ImagePlacement): string {
  const { width, height, pitch, origin } = info;
  const length = (term: Term, value: number | undefined): string => param(term, value, MICROMETRE);
  return element(
    'scanSettings',
    { id: SETTINGS_ID },
    ...scanPattern(pixels, width).map((term) => flag(term)),
    param(IMS.columns, width),
    param(IMS.rows, height),
    length(IMS.width, pitch.x && Math.round(width * pitch.x)),
    length(IMS.height, pitch.y && Math.round(height * pitch.y)),
    length(IMS.pitchX, pitch.x),
    length(IMS.pitchY, pitch.y),
    // The vocabulary foresees no negative offsets, but stages have them, and viewers place regions by them.
    length(IMS.originX, origin?.x),
    length(IMS.originY, origin?.y),
    userParam(FUNCTIONS_PARAM, info.functions.join()),
    userParam(REGION_PARAM, info.region),
    userParam('the m/z array holds', axis && AXES[axis.kind]),
    list('targetList', axis?.channels.map(targetXml) ?? []),
  );
}

export function imageAdditions(image: ImagePlacement, groups: ArrayGroup[], uuid: string, sha1: string): HeadAdditions {
  return {
    vocabularies: [IMAGING_VOCABULARY],
    fileContent: [
      image.hasCentroids ? flag(TERMS.centroid) : '',
      image.hasProfiles ? flag(TERMS.profile) : '',
      flag(image.axis ? IMS.continuous : IMS.processed),
      param(IMS.uuid, uuid),
      param(IMS.sha1, sha1),
    ].join(''),
    paramGroups: groups.map(({ xml }) => xml),
    scanSettings: [scanSettings(image)],
    ids: [IMAGING_VOCABULARY.id, SETTINGS_ID, ...groups.map(({ id }) => id)],
  };
}
