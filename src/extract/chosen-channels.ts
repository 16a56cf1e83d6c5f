/** MRM and SIR channels: their names, and choosing among them. */
import type { Chromatogram } from '../model/chromatogram.js';
import { asTyped } from '../numbers.js';
import type { RawFunction } from '../raw/raw-function.js';
import { contains } from './points.js';
import type { Request } from './request.js';
import type { Channels, RunScans } from './scans.js';

const NAMES_SHOWN = 12;

export interface Channel {
  fn: RawFunction;
  /** In its function, from zero. */
  offset: number;
  trace: Chromatogram;
}

export const listChannels = ({ functions }: Channels): Channel[] =>
  functions.flatMap(({ fn, traces }) => traces.map((trace, offset) => ({ fn, offset, trace })));

/** Such as "303.2>259.2", or "534" for SIR. */
export function transitionOf({ precursorMz, productMz }: Chromatogram): string {
  const masses = [precursorMz, productMz].filter((mass) => mass !== undefined);
  return masses.map((mass) => asTyped(Math.fround(mass))).join('>');
}

/** The ways to name a channel, from the one that is never ambiguous. */
function namesOf({ fn, offset, trace }: Channel): string[] {
  return [`${fn.number}.${offset + 1}`, transitionOf(trace), trace.compound].filter((name) => name !== undefined);
}

export function describeChannels(channels: Channel[]): string {
  const shown = channels.slice(0, NAMES_SHOWN).map((channel) => {
    const [number, ...others] = namesOf(channel);
    return `${number} (${others.join(', ')})`;
  });
  return [...shown, ...(channels.length > shown.length ? ['…'] : [])].join(', ');
}

/** Those that `--channel` names, and those whose first mass lies in an `--mz`. Each of these must find one. */
export function chooseChannels(
  run: RunScans,
  all: Channel[],
  { channels, mz }: Pick<Request, 'channels' | 'mz'>,
): Channel[] {
  const plain = (name: string): string => name.toLowerCase().replace(/\s/g, '');
  const find = (what: string, test: (channel: Channel) => boolean): Channel[] => {
    const found = all.filter(test);
    if (found.length > 0) return found;
    return run.refuse(`has no MRM or SIR channel ${what}${all.length > 0 ? `; it has ${describeChannels(all)}` : ''}`);
  };
  const named = channels.flatMap((name) => find(`"${name}"`, (each) => namesOf(each).map(plain).includes(plain(name))));
  const ranged = mz.flatMap((range) => find(`at ${range.name}`, ({ trace }) => contains(range, trace.precursorMz!)));
  return [...new Set([...named, ...ranged])];
}
