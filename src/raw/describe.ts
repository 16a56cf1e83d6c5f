/** The public description of a run, from its indexes alone. */
import type { FunctionInfo, RunInfo, TransitionInfo } from '../model/run-info.js';
import type { Range } from '../model/spectrum.js';
import { asTyped, extent } from '../numbers.js';
import { hasChannels } from './function-scans.js';
import { type RawFunction, channelEnergy, isProfile, pointCount, scansByTic } from './raw-function.js';
import type { RawRun } from './raw-run.js';
import type { Role } from './roles.js';

const PROFILE_GROUPS = 24;

function transitionsOf(fn: RawFunction): TransitionInfo[] {
  return fn.channels.map((channel) => ({
    compound: channel.compound,
    precursorMz: asTyped(channel.firstMass),
    productMz: fn.type.kind === 'srm' ? asTyped(channel.secondMass) : undefined,
    collisionEnergy: channelEnergy(fn, channel),
  }));
}

function fixedPrecursorOf({ type, statistics, setMass, method }: RawFunction): number | undefined {
  const { from, to } = extent(statistics.setMass ?? [setMass || (method?.setMass ?? 0)]);
  return type.kind === 'msn' && from === to && from > 0 ? asTyped(from) : undefined;
}

function energiesOf(fn: RawFunction): Range | undefined {
  const energies = hasChannels(fn)
    ? fn.channels.flatMap((channel) => channelEnergy(fn, channel) ?? [])
    : (fn.statistics.collisionEnergy?.map(Math.abs) ?? (fn.type.tandem ? [fn.collisionEnergy] : []));
  return energyRange(energies);
}

function energyRange(energies: Iterable<number>): Range | undefined {
  const { from, to } = extent(energies);
  return to > 0 ? { from: asTyped(from), to: asTyped(to) } : undefined;
}

function describeFunction(fn: RawFunction, role: Role): FunctionInfo {
  const scans = fn.times.length;
  return {
    number: fn.number,
    type: fn.type.name,
    kind: role.highEnergy ? 'msn' : fn.type.kind,
    msLevel: role.msLevel,
    polarity: fn.polarity,
    centroided: scans > 0 && !hasChannels(fn) ? !isProfile(fn, 0) : undefined,
    scans,
    points: pointCount(fn, 0, scans),
    massRange: fn.massRange && { from: asTyped(fn.massRange.from), to: asTyped(fn.massRange.to) },
    timeRange: scans > 0 && !fn.collapsed ? extent(fn.times) : undefined,
    channels: hasChannels(fn) ? fn.channels.length : undefined,
    transitions: hasChannels(fn) ? transitionsOf(fn) : undefined,
    precursorMz: role.survey === undefined ? fixedPrecursorOf(fn) : undefined,
    collisionEnergy: role.energyRamp ?? energiesOf(fn),
    transferEnergy: role.energyRamp ? undefined : energyRange(fn.statistics.transferEnergy?.map(Math.abs) ?? []),
    continues: fn.piece?.of,
    mobility: fn.bins?.index && { kind: role.sonar ? 'sonar' : 'drift', bins: fn.bins.index.bins },
    lockSpray: fn.lockSpray,
    highEnergy: role.highEnergy,
    collapsed: fn.collapsed,
    ticProfile: scansByTic(fn, PROFILE_GROUPS).map(({ tic }) => tic),
  };
}

export function describeRun(run: RawRun): RunInfo {
  const named = (prefix: string): string[] =>
    [...run.directory.files]
      .filter(([key]) => key.startsWith(prefix))
      .map(([, file]) => file.name)
      .sort();
  return {
    ...run.metadata,
    functions: run.functions.map((fn, at) => describeFunction(fn, run.roles[at]!)),
    analogChannels: run.analogChannels.map(({ name, unit, scale }) => ({ name, unit, scale })),
    processedFiles: named('_proc'),
    apexFiles: named('apex'),
    damage: [
      ...(run.undeclared ? [run.undeclared.damage] : []),
      ...run.functions.flatMap((fn) => [...fn.damage, ...(fn.bins?.problem ? [fn.bins.problem] : [])]),
    ],
    warnings: [...run.warnings],
  };
}
