/** What the report shows of MRM, SIR and analog channels. */
import { type Channel, channelNumber, transitionOf } from '../extract/chosen-channels.js';
import { groupBy } from '../extract/selection.js';
import type { Chromatogram } from '../model/spectrum.js';
import { countUpTo, extent } from '../numbers.js';
import { counted, functionList } from '../text.js';
import { type Figure, INTENSITY, type Series, TIME } from './charts.js';
import { transitionText } from './facts.js';

const COMMON_TIMES = 6000;

/** The times of the one function, or else even steps: functions take turns, and so share no time. */
function commonTimes(channels: Channel[]): Float64Array {
  if (channels.every(({ fn }) => fn === channels[0]!.fn)) return channels[0]!.trace.time;
  const { from, to } = extent(channels.flatMap(({ trace: { time } }) => [time[0]!, time.at(-1)!]));
  return Float64Array.from({ length: COMMON_TIMES }, (_, at) => from + ((to - from) * at) / (COMMON_TIMES - 1));
}

/** The sum and the highest of the channels, for each kind and polarity. */
export function channelTotals(all: Channel[]): { tic: Series; bpc: Series }[] {
  const kindOf = ({ fn }: Channel): string => `${fn.type.name} ${fn.polarity}`;
  const measured = all.filter(({ trace }) => trace.time.length > 0);
  return [...groupBy(measured, kindOf)].map(([name, channels]) => {
    const x = commonTimes(channels);
    const [tic, bpc] = [new Float64Array(x.length), new Float64Array(x.length)];
    for (const { trace } of channels) {
      const { time, intensity } = trace;
      for (let at = Math.max(0, countUpTo(x, time[0]!) - 1); x[at]! <= time.at(-1)!; at++) {
        const before = time === x ? at : countUpTo(time, x[at]!) - 1;
        if (before < 0) continue;
        const share = (x[at]! - time[before]!) / (time[before + 1]! - time[before]!);
        const value = intensity[before]! + (share ? share * (intensity[before + 1]! - intensity[before]!) : 0);
        tic[at]! += value;
        bpc[at] = Math.max(bpc[at]!, value);
      }
    }
    return { tic: { name, style: 'line', x, y: tic }, bpc: { name, style: 'line', x, y: bpc } };
  });
}

export const channelText = ({ trace }: Channel): string =>
  transitionText({ ...trace, precursorMz: trace.precursorMz! });

function functionsText(channels: Channel[]): string {
  const numbers = [...new Set(channels.map(({ fn }) => fn.number))];
  const list = functionList(numbers);
  return list.split(',').length > 2 ? `${counted(numbers.length, 'function')} from ${numbers[0]}` : list;
}

/** Some methods name each transition, as in "alanine_90_44". Its compound is what stands before its own masses. */
function compoundOf({ compound, precursorMz, productMz }: Chromatogram): string | undefined {
  const [, name, first, second] =
    /^(.*?[^\s_])[\s_]+([\d.]+)[\s_>/-]+([\d.]+)(?:$|[\s_]\D*$)/.exec(compound ?? '') ?? [];
  const near = (text: string | undefined, mass = NaN): boolean => Math.abs(Number(text) - mass) < 1;
  return near(first, precursorMz) && near(second, productMz) ? name : compound;
}

/** A figure for each compound. Without a name, the channels of a function that share a precursor are one. */
export function compoundFigures(channels: Channel[]): Figure[] {
  const titleOf = ({ trace }: Channel): string => compoundOf(trace) ?? `m/z ${transitionOf(trace).split('>')[0]}`;
  const compounds = groupBy(channels, (channel) =>
    [titleOf(channel), channel.fn.polarity, channel.trace.compound ? '' : channel.fn.number].join('\n'),
  );
  return [...compounds.values()].map((own) => ({
    title: titleOf(own[0]!),
    detail: `${own[0]!.fn.polarity} · ${functionsText(own)}`,
    keywords: own.map(({ trace }) => trace.compound).join(' '),
    size: compounds.size > 1 ? 'card' : 'wide',
    table: { kind: 'chromatogram', options: { channel: own.map(channelNumber) } },
    chart: {
      kind: 'lines',
      x: TIME,
      y: INTENSITY,
      series: own.map((channel) => ({
        name: channelText(channel),
        style: 'line',
        x: channel.trace.time,
        y: channel.trace.intensity,
      })),
    },
  }));
}

export function analogFigures(channels: Chromatogram[]): Figure[] {
  return channels.map(({ id, kind, unit, scale, time, intensity }) => ({
    title: id,
    size: channels.length > 2 ? 'card' : 'strip',
    table: { kind: 'chromatogram', options: { channel: [id] } },
    chart: {
      kind: 'lines',
      link: channels.length > 2 ? 'analog' : 'time',
      x: TIME,
      y: {
        name: kind === 'analog' ? 'signal' : kind === 'absorption' ? 'absorbance' : kind.replace('-', ' '),
        unit: (scale === 1 ? unit : undefined) ?? 'as stored',
      },
      floating: true,
      series: [{ name: id, style: 'line', x: time, y: intensity }],
    },
  }));
}
