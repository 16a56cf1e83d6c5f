/** The public description of a run, from its indexes alone. */
import type { FunctionInfo, RunInfo } from '../model/run-info.js';
import { asTyped, extent } from '../numbers.js';
import { hasChannels } from './function-scans.js';
import { type RawFunction, isProfile, pointCount, scansByTic } from './raw-function.js';
import type { Role } from './roles.js';
import type { RawRun } from './raw-run.js';

const PROFILE_GROUPS = 24;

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
      ...run.damage,
      ...run.functions.flatMap((fn) => [...fn.damage, ...(fn.bins?.problem ? [fn.bins.problem] : [])]),
    ],
    warnings: [...run.warnings],
  };
}
