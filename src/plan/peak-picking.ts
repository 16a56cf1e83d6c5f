/** Chooses the peak width of each function that is centroided, and of the survey scans in which precursors are looked for. */
import { widthAt } from '../algorithms/peaks/shape.js';
import type { MeasuredShape } from '../algorithms/peaks/width.js';
import type { Settings } from '../options/settings.js';
import { type RawFunction, holdsNeutralMasses } from '../raw/raw-function.js';
import type { RawRun } from '../raw/raw-run.js';
import type { SpectrumList, Survey } from '../spectra/spectrum-list.js';
import { functionList, grouped } from '../text.js';
import { planBins } from './bins.js';
import { peakShapeOf } from './peak-shape.js';
import type { Findings } from './steps.js';

/** What a TOF's resolution and a quadrupole's width in m/z can be. */
const PLAUSIBLE = { resolution: { from: 2000, to: 500_000 }, quadrupole: { from: 0.2, to: 2.5 } };

export function ccsCalibrationOf({ metadata }: RawRun, warnings: string[]): Survey['ccsCalibration'] {
  const calibration = metadata.ccsCalibration;
  const edcCoefficient = calibration?.edcCoefficient;
  if (calibration && edcCoefficient !== undefined) return { ...calibration, edcCoefficient };
  if (calibration) warnings.push('_extern.inf: has no "EDC Delay Coefficient", so precursors get no CCS');
  return undefined;
}

/** A precursor has its drift time even if the frames are summed or filtered out. Their faults are then only warnings. */
function planSurveyDrift(run: RawRun, survey: Survey, settings: Settings, warnings: string[]): void {
  const unheard: Findings = { steps: [], damage: [], notes: [], warnings: [] };
  const bins = planBins(run, survey.fn, run.roles[survey.fn.number - 1]!, { ...settings, mobility: 'frames' }, unheard);
  for (const { file, reason } of unheard.damage)
    warnings.push(`${file}: ${reason.split(';')[0]}; precursors may lack their drift times`);
  if (!bins || bins.windows) return;
  survey.bins = bins;
  survey.ccsCalibration = ccsCalibrationOf(run, warnings);
}

/** The width that the user gives; or the function's own; or, if it has too few ions, that of a function like it. */
export async function chooseShape(
  run: RawRun,
  fn: RawFunction,
  { peakWidth }: Pick<Settings, 'peakWidth'>,
  abort?: AbortSignal,
): Promise<MeasuredShape | undefined> {
  const own = await peakShapeOf(run, fn, abort);
  if (own && peakWidth !== undefined) {
    const width = typeof peakWidth === 'number' ? { share: 1 / peakWidth } : { constant: parseFloat(peakWidth) };
    return { ...own, width, envelopes: undefined, takenFrom: { option: peakWidth } };
  }
  if (!own || own.peaks > 0 || own.envelopes || holdsNeutralMasses(fn, 0)) return own;
  // Each kind of quadrupole scan has resolution settings of its own.
  const alike = run.functions.filter(({ type }) => (own.flightTime ? type.timeOfFlight : type.name === fn.type.name));
  for (const other of alike) {
    const shape = await peakShapeOf(run, other, abort);
    if (!shape?.peaks || widthDoubt(shape)) continue;
    const { width, peaks, typicalMz } = shape;
    return { ...own, width, peaks, typicalMz, takenFrom: { functionNumber: other.number } };
  }
  return own;
}

/** Why the width may be wrong, in words that follow the function's number. */
export function widthDoubt(shape: MeasuredShape): string | undefined {
  const { peaks, envelopes, flightTime, typicalMz, takenFrom } = shape;
  if (takenFrom) return undefined;
  if (peaks === 0 && envelopes)
    return "all peaks are far broader than a TOF's, so they are taken for unresolved envelopes, with one centroid each";
  if (peaks === 0) return 'the peak width could not be measured, since no peak has enough ions, and is assumed';
  const width = widthAt({ ...shape, envelopes: undefined }, typicalMz);
  const [value, { from, to }] = flightTime ? [typicalMz / width, PLAUSIBLE.resolution] : [width, PLAUSIBLE.quadrupole];
  if (value >= from && value <= to) return undefined;
  const measured = flightTime ? `resolution of ${grouped(Math.round(value))}` : `peak width of ${value.toFixed(2)} m/z`;
  return `the measured ${measured} is implausible for a ${flightTime ? 'TOF' : 'quadrupole'}`;
}

export const describeWidthDoubt = (functions: number[], doubt: string): string =>
  `${functionList(functions.toSorted((a, b) => a - b))}: ${doubt}; --peak-width overrides the width`;

export async function planPeakPicking(
  run: RawRun,
  { plannedFunctions, settings }: SpectrumList,
  findings: Findings,
  abort?: AbortSignal,
): Promise<void> {
  const surveys = new Set(settings.dda ? plannedFunctions.flatMap(({ survey }) => survey ?? []) : []);
  const doubts = new Map<string, Set<number>>();
  for (const picked of [...plannedFunctions.filter(({ centroids }) => centroids), ...surveys]) {
    picked.shape = await chooseShape(run, picked.fn, settings, abort);
    const doubt = picked.shape && widthDoubt(picked.shape);
    if (doubt) doubts.set(doubt, (doubts.get(doubt) ?? new Set<number>()).add(picked.fn.number));
  }
  for (const [doubt, numbers] of doubts) findings.warnings.push(describeWidthDoubt([...numbers], doubt));
  for (const survey of surveys) planSurveyDrift(run, survey, settings, findings.warnings);
}
