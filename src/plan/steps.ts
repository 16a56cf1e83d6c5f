/** Puts into words what a plan does to the data. */
import type { ProcessingStep } from '../model/document.js';
import { holdsNeutralMasses, isProfile } from '../raw/raw-function.js';
import { counted, functionList } from '../text.js';
import type { SpectrumList, Source } from '../spectra/spectrum-list.js';
import type { Settings } from '../options/settings.js';

const ZEROS = {
  none: 'zero-intensity points removed from profile spectra',
  trimmed: 'zero-intensity points that flank no signal removed from profile spectra',
  flanked: 'a zero added on each side of every run of profile points',
};

/** How many of the scans in the plan pass the test. */
export function countScans(
  { sources, entries }: SpectrumList,
  test: (source: Source, scan: number) => boolean,
): number {
  let count = 0;
  for (let entry = 0; entry < entries.count; entry++) {
    if (test(sources[entries.source[entry]!]!, entries.scan[entry]!)) count += entries.span[entry]!;
  }
  return count;
}

export function describeFilters({ functions, msLevels, polarity, time }: Settings): string | undefined {
  const parts = [
    functions && `functions ${functions}`,
    msLevels && `MS level ${msLevels}`,
    polarity && `${polarity} polarity`,
    time && `${time.from ?? 0} min to ${time.to === undefined ? 'the end' : `${time.to} min`}`,
  ];
  return parts.filter(Boolean).join('; ') || undefined;
}

/** A threshold a hair above a round number stands for "above that number". */
function describeThreshold(minimum: number): string {
  const round = Number(minimum.toFixed(9));
  const justAbove = minimum > round && minimum - round <= Math.max(2 * Number.EPSILON * round, Number.MIN_VALUE);
  return `points ${justAbove ? `at or below intensity ${round}` : `below intensity ${minimum}`} removed`;
}

/** All but the lock mass, in the order in which they are applied. */
export function describeSteps(spectrumList: SpectrumList): ProcessingStep[] {
  const { settings, sources, entries } = spectrumList;
  const steps: ProcessingStep[] = [];
  const add = (kind: ProcessingStep['kind'], description: string | false | undefined): void => {
    if (description) steps.push({ kind, description });
  };
  const functionsWhere = (test: (source: Source) => boolean): string | undefined => {
    const numbers = sources.filter(test).map(({ fn }) => fn.number);
    return numbers.length > 0 ? functionList(numbers) : undefined;
  };

  const filters = describeFilters(settings);
  add('filtering', filters && `kept only ${filters}`);
  const highEnergy = functionsWhere(({ role, fn }) => role.highEnergy && !(fn.number in settings.setLevels));
  add('other', highEnergy && `high-energy ${highEnergy} written as MS level 2`);
  for (const { fn, step } of sources) {
    const neutral = step > 0 && holdsNeutralMasses(fn, 0);
    add('deconvolution', neutral && `processed spectrum ${step} holds neutral masses, deconvolved by MassLynx`);
  }
  const dependent = settings.dda ? functionsWhere(({ survey }) => survey !== undefined) : undefined;
  const merged = entries.span.filter((span) => span > 1);
  const mergedScans = merged.reduce((sum, span) => sum + span, 0);
  const merging = `${counted(mergedScans, 'scan')} merged into ${counted(merged.length, 'spectrum', 'spectra')}`;
  add(
    'precursor-recalculation',
    dependent && `DDA in ${dependent}: ${merging}, and selected ions taken from the survey scans`,
  );
  const picked = countScans(spectrumList, ({ centroids, fn }, scan) => centroids && isProfile(fn, scan));
  add('peak-picking', picked > 0 && `${counted(picked, 'profile scan')} centroided by waters2mzml's own peak picker`);
  add('threshold', settings.minIntensity !== undefined && describeThreshold(settings.minIntensity));
  const rezeroed = countScans(
    spectrumList,
    ({ centroids, zeros, fn }, scan) => !centroids && zeros !== 'stored' && isProfile(fn, scan),
  );
  if (rezeroed > 0 && settings.zeros !== 'stored')
    add(settings.zeros === 'flanked' ? 'other' : 'threshold', ZEROS[settings.zeros]);
  add(
    'other',
    settings.isolationWidth !== undefined && `isolation width ${settings.isolationWidth} m/z supplied by the user`,
  );
  add('other', settings.scanNumbers === 'unique' && 'scans renumbered in one running series');
  return steps;
}
