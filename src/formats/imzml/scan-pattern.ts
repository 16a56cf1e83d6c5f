/** The path of the stage, in the vocabulary's terms. It only describes: a pixel's position alone says where it lies. */
import type { Term } from '../mzml/terms.js';
import { IMS } from './imaging-terms.js';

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
