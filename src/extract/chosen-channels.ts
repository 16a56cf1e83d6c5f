/** MRM, SIR and analog channels: their names, and choosing among them. */
import type { Chromatogram } from '../model/spectrum.js';
import { asTyped } from '../numbers.js';
import type { RawFunction } from '../raw/raw-function.js';
import { contains } from './points.js';
import type { Request } from './request.js';
import type { Channels, RunScans } from './scans.js';

const NAMES_SHOWN = 12;

export interface Channel {
  fn: RawFunction;
  /** The channel's index in its function, from zero. */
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

/** What a table calls a channel. */
export function traceName({ id, compound, unit, scale }: Chromatogram): string {
  return compound ? `${compound}: ${id}` : unit && scale === 1 ? `${id} [${unit}]` : id;
}

const plain = (name: string): string => name.toLowerCase().replace(/\s/g, '');

/** Whether the user means this trace: by its id in mzML, by its name in a table, or by one of `others`. */
const isCalled = (name: string, trace: Chromatogram, others: string[] = []): boolean =>
  [trace.id, traceName(trace), ...others].some((each) => plain(each) === plain(name));

/** Such as "4.2" for the second channel of function 4. */
export const channelNumber = ({ fn, offset }: Channel): string => `${fn.number}.${offset + 1}`;

/** The ways to name a channel, starting with the one that is never ambiguous. */
function namesOf(channel: Channel): string[] {
  const { trace } = channel;
  return [channelNumber(channel), transitionOf(trace), trace.compound].filter((name) => name !== undefined);
}

export function describeChannels(channels: Channel[]): string {
  const shown = channels.slice(0, NAMES_SHOWN).map((channel) => {
    const [number, ...others] = namesOf(channel);
    return `${number} (${others.join(', ')})`;
  });
  return [...shown, ...(channels.length > shown.length ? ['…'] : [])].join(', ');
}

type Choice = Pick<Request, 'channels' | 'mz'>;

/** The message lists the channels that there are. */
function refuseChannel(run: RunScans, what: string, all: Channel[], analog: Chromatogram[] = []): never {
  const offered = [describeChannels(all), ...analog.map(({ id }) => `"${id}"`)].filter(Boolean).join(', ');
  const kinds = analog.length > 0 ? 'MRM, SIR or analog' : 'MRM or SIR';
  return run.refuse(`has no ${kinds} channel ${what}${offered && `; it has ${offered}`}`);
}

/** The MRM and SIR channels that `--channel` names, and those whose first mass lies in an `--mz`. Each of these must find one. */
export function chooseChannels(run: RunScans, all: Channel[], { channels, mz }: Choice): Channel[] {
  const find = (what: string, test: (channel: Channel) => boolean): Channel[] => {
    const found = all.filter(test);
    return found.length > 0 ? found : refuseChannel(run, what, all);
  };
  const named = channels.flatMap((name) => find(`"${name}"`, (each) => isCalled(name, each.trace, namesOf(each))));
  const ranged = mz.flatMap((range) => find(`at ${range.name}`, ({ trace }) => contains(range, trace.precursorMz!)));
  return [...new Set([...named, ...ranged])];
}

/** As `chooseChannels`, but a name may also be that of an analog channel. */
export function chooseTraces(run: RunScans, { channels, mz }: Choice): Chromatogram[] {
  const recorded = run.channels();
  const [all, { analog }] = [listChannels(recorded), recorded];
  const traces = channels.flatMap((name) => {
    const named = [
      ...all.filter((each) => isCalled(name, each.trace, namesOf(each))).map(({ trace }) => trace),
      ...analog.filter((trace) => isCalled(name, trace)),
    ];
    return named.length > 0 ? named : refuseChannel(run, `"${name}"`, all, analog);
  });
  return [...new Set([...traces, ...chooseChannels(run, all, { channels: [], mz }).map(({ trace }) => trace)])];
}
