/** The `key<tabs>value` lines of `_extern.inf`. */
import type { Range } from '../model/spectrum.js';
import { ANY_MASS } from './plausibility.js';

const MAX_ENERGY = 1000;

/** The settings under one heading, by lower-case key. Of a repeated key the first counts. */
export class Section {
  heading = '';
  readonly values = new Map<string, string>();

  constructor(private readonly parse: (key: string, value: string) => number | undefined) {}

  text(key: string): string | undefined {
    return this.values.get(key) || undefined;
  }

  number(key: string): number | undefined {
    const value = this.text(key);
    // A second column is the instrument's read-back.
    return value === undefined ? undefined : this.parse(key, value.split(/\s/)[0]!);
  }

  /** Zero and impossible values count as absent. Whoever needs the value reports that. */
  positive(key: string): number | undefined {
    const number = this.number(key);
    return number !== undefined && number > 0 && number <= ANY_MASS.to ? number : undefined;
  }

  /** Ramps given as two keys that differ in one word. */
  pairedRamps(startKey: RegExp, startWord: string, endWord: string): (Range | undefined)[] {
    const keys = [...this.values.keys()].filter((key) => startKey.test(key));
    return keys.map((key) => ramp(this.number(key), this.number(key.replace(startWord, endWord))));
  }

  /** Ramps given on one line, as "14.0 to 36.0" or "15.0 (Ramping to 25.0)". */
  inlineRamps(keyPattern: RegExp): (Range | undefined)[] {
    return [...this.values].flatMap(([key, value]) => {
      const ends = keyPattern.test(key) && /^(\S+)\s+(?:\(Ramping )?to\s+([^\s)]+)/i.exec(value);
      return ends ? [ramp(this.parse(key, ends[1]!), this.parse(key, ends[2]!))] : [];
    });
  }
}

function ramp(from: number | undefined, to: number | undefined): Range | undefined {
  return from !== undefined && to !== undefined && from >= 0 && to > from && to <= MAX_ENERGY
    ? { from, to }
    : undefined;
}

export function splitLine(line: string): [key: string, value: string] {
  const gap = /\t|:(?: |$)| {2}/.exec(line) ?? /(?<=^Ramp High Energy from) /i.exec(line);
  if (!gap) return [line.toLowerCase(), ''];
  return [line.slice(0, gap.index).trim().replace(/:$/, '').toLowerCase(), line.slice(gap.index + 1).trim()];
}
