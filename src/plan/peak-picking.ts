/** Gives the sources that are centroided, and the survey scans that are searched, what that needs. */
import type { Settings } from '../options/settings.js';
import type { RawRun } from '../raw/raw-run.js';
import type { SpectrumList, Survey } from '../spectra/spectrum-list.js';
import { planBins } from './bins.js';
import type { Findings } from './findings.js';
import { peakShapeOf } from './peak-shape.js';

/** A precursor has its drift time even if the frames are summed or filtered out. Their faults are then only warnings. */
function planSurveyDrift(run: RawRun, survey: Survey, settings: Settings, warnings: string[]): void {
  const unheard: Findings = { steps: [], damage: [], notes: [], warnings: [] };
  const bins = planBins(run, survey.fn, run.roles[survey.fn.number - 1]!, { ...settings, mobility: 'frames' }, unheard);
  for (const { file, reason } of unheard.damage)
    warnings.push(`${file}: ${reason.split(';')[0]}; precursors may lack their drift times`);
  if (!bins || bins.windows) return;
  survey.bins = bins;
  const calibration = run.metadata.ccsCalibration;
  const edcCoefficient = calibration?.edcCoefficient;
  if (calibration && edcCoefficient !== undefined) survey.ccsCalibration = { ...calibration, edcCoefficient };
  else if (calibration) warnings.push('_extern.inf: has no "EDC Delay Coefficient", so precursors get no CCS');
}

export async function planPeakPicking(
  run: RawRun,
  { sources, settings }: SpectrumList,
  findings: Findings,
  abort?: AbortSignal,
): Promise<void> {
  for (const source of sources) {
    if (source.centroids && source.kind !== 'diode-array') source.shape = await peakShapeOf(run, source.fn, abort);
  }
  for (const survey of new Set(settings.dda ? sources.flatMap(({ survey }) => survey ?? []) : [])) {
    survey.shape = await peakShapeOf(run, survey.fn, abort);
    planSurveyDrift(run, survey, settings, findings.warnings);
  }
}
