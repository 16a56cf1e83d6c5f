/** `_dda.inf`: how far the quadrupole's window reaches on each side of a set mass. */
import { InputError } from '../errors.js';
import { parseDecimal, readText } from '../input/text-file.js';
import type { RunFile } from '../model/run-directory.js';
import type { IsolationOffsets } from '../model/spectrum.js';

/** In m/z. */
const MAX_OFFSET = 500;

/** Returns `undefined` if the window has no width. */
export function readIsolationOffsets(file: RunFile): IsolationOffsets | undefined {
  const section = readText(file)
    .split(/^(?=[ \t]*\[)/m)
    .find((text) => /^\s*\[IsolationWindow\]/i.test(text));
  if (section === undefined) throw new InputError(file.shownAs, 'has no [IsolationWindow]');
  const offset = (key: string): number => {
    const text = new RegExp(`^[ \\t]*${key}[ \\t]*=(.*)`, 'im').exec(section)?.[1];
    const value = parseDecimal(text?.replace(',', '.')) ?? NaN;
    if (!(value >= 0 && value <= MAX_OFFSET)) throw new InputError(file.shownAs, `has no readable ${key}`);
    return value;
  };
  const [lower, upper] = [offset('lowerOffset'), offset('upperOffset')];
  return lower + upper > 0 ? { lower, upper } : undefined;
}
