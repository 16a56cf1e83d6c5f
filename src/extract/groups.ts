/** Which functions may be summed together, and how to choose among those that may not. */
import { reportedSteps } from '../plan/step-words.js';
import { functionList } from '../text.js';
import type { PlannedFunction, RunScans, Scan } from './scans.js';

const KIND_NAMES: Partial<Record<PlannedFunction['kind'], string>> = {
  'precursor-ion': 'precursor-ion scans',
  'neutral-loss': 'neutral-loss scans',
  'neutral-gain': 'neutral-gain scans',
};

export const isDiodeArray = ({ kind }: PlannedFunction): boolean => kind === 'diode-array';

export function groupName(planned: PlannedFunction): string {
  const { fn, kind, msLevel } = planned;
  if (isDiodeArray(planned)) return 'diode array';
  return `${fn.lockSpray ? 'lock spray' : (KIND_NAMES[kind] ?? `MS${msLevel}`)} ${fn.polarity}`;
}

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (groups.has(key)) groups.get(key)!.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

export const functionsOf = (plannedFunctions: PlannedFunction[]): string =>
  functionList(plannedFunctions.map(({ fn }) => fn.number).sort((a, b) => a - b));

export const sourcesOf = (scans: Scan[]): PlannedFunction[] => [...new Set(scans.map(({ planned }) => planned))];

/** The shortest flags that keep `group` and none of the `others`. */
function flagsFor(group: PlannedFunction[], others: PlannedFunction[]): string {
  const { msLevel, fn } = group[0]!;
  const [level, polarity] = [`--ms-level ${msLevel}`, `--polarity ${fn.polarity}`];
  const sameLevel = others.filter((other) => other.msLevel === msLevel);
  if (msLevel !== undefined) {
    if (sameLevel.length === 0) return level;
    if (others.every((other) => other.fn.polarity !== fn.polarity)) return polarity;
    if (sameLevel.every((other) => other.fn.polarity !== fn.polarity)) return `${level} ${polarity}`;
  }
  return `--functions ${functionsOf(group).replace(/[a-z ]/g, '')}`;
}

/** The scans of `sources`, which must be of one kind. `wanted` names them for the error that there are none. */
export function scansOfOneKind(
  run: RunScans,
  plannedFunctions: PlannedFunction[],
  wanted: string,
  nameOf = groupName,
): Scan[] {
  const scans = run.scansOf(plannedFunctions);
  if (scans.length === 0) {
    const reasons = reportedSteps(run.plan.steps)
      .leftOut.filter(({ keepWith }) => !keepWith || keepWith === '--keep-lockspray' || keepWith === '--uv')
      .map(({ description, keepWith }) => `; left out: ${description}${keepWith ? `, keep with ${keepWith}` : ''}`);
    run.refuse(`has no ${wanted}${run.plan.spectrumList.settings.time ? ' in the time given' : ''}${reasons.join('')}`);
  }
  const present = sourcesOf(scans);
  const groups = [...groupBy(present, nameOf)];
  if (groups.length === 1) return scans;
  const choices = groups.map(([name, group]) => {
    const others = present.filter((planned) => !group.includes(planned));
    return `${flagsFor(group, others)} for ${name} (${functionsOf(group)})`;
  });
  return run.refuse(`has scans of different kinds, which are never summed together; choose ${choices.join(' or ')}`);
}
