/**
 * Voltages given by hand go to the columns in turn, but folders and shells sort names as text, which puts `p_100V`
 * before `p_5V`. So the list is held against whatever else says which run had which voltage.
 */
import { OptionError } from '../errors.js';
import { counted } from '../text.js';
import { VOLTAGE_KINDS, type VoltageKind } from './extract-options.js';

interface Column {
  run: string;
  functionNumber: number;
  /** As recorded. */
  voltages: Partial<Record<VoltageKind, number>>;
}

/** A value for each column. */
type Series = readonly (number | undefined)[];

const NUMBER = /\d+(\.\d+)?/g;
/** Also as in `7p5V` and `7,5 eV`. */
const VOLTS = /\d+([.,p]\d+)?(?=[ _-]?e?V(?![a-z]))/gi;

/** Each path's first number, its second and so on; the same from the end; and both for the numbers that a V follows. */
function seriesInNames(paths: string[]): Series[] {
  return [NUMBER, VOLTS].flatMap((pattern) => {
    const numbers = paths.map((path) => (path.match(pattern) ?? []).map((text) => Number(text.replace(/[,p]/i, '.'))));
    return numbers[0]!.flatMap((_, at) => [numbers.map((each) => each[at]), numbers.map((each) => each.at(-1 - at))]);
  });
}

const isSame = (a: Series, b: Series): boolean => a.every((value, at) => value === b[at]);
const rising = (series: Series): Series => series.toSorted((a, b) => a! - b!);

/** Throws if `given` cannot be right, and warns if its order is in doubt. */
export function checkGivenVoltages(columns: Column[], given: readonly number[], warn: (line: string) => void): void {
  if (given.length !== columns.length)
    throw new OptionError(`--voltage gives ${counted(given.length, 'value')} for ${counted(columns.length, 'column')}`);
  const paths = columns.map(({ run }) => run);
  const witnesses = [
    { says: 'it records', all: VOLTAGE_KINDS.map((kind) => columns.map(({ voltages }) => voltages[kind])) },
    { says: 'its name says', all: seriesInNames(paths) },
  ];
  for (const { says, all } of witnesses) {
    if (all.some((series) => isSame(series, given))) return;
    const meant = all.find((series) => isSame(rising(series), rising(given)));
    if (!meant) continue;
    const at = meant.findIndex((volts, column) => volts !== given[column]);
    throw new OptionError(
      `--voltage would put function ${columns[at]!.functionNumber} of ${paths[at]} at ${given[at]} V, but ${says} ${meant[at]}; ` +
        `the values go to the runs in turn, so give --voltage ${meant.join()}`,
    );
  }
  const byNumber = new Intl.Collator('en', { numeric: true });
  const early = paths.findIndex(
    (path, at) => path < (paths[at + 1] ?? '') && byNumber.compare(path, paths[at + 1]!) > 0,
  );
  if (early >= 0)
    warn(
      `${paths[early]}: got ${given[early]} V, since it sorts as text before ${paths[early + 1]}; if that is wrong, name the runs in the order of --voltage`,
    );
}
