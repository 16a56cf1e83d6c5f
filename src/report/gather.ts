/** Reads what the report shows. A damaged run gets a report too, of the scans that can be read. */
import { errorAt } from '../algorithms/lock-mass/mass-error.js';
import { type Channel, listChannels } from '../extract/chosen-channels.js';
import { type WalkOptions, RunScans } from '../extract/scans.js';
import { groupBy } from '../extract/selection.js';
import { surveyImages } from '../imaging/find-images.js';
import type { LockMassResult } from '../model/result.js';
import type { ReadOptions } from '../options/read-options.js';
import { resolveSettings } from '../options/settings.js';
import { correctMasses } from '../plan/lock-mass/correct-masses.js';
import { planConversion } from '../plan/plan.js';
import { dropDamagedScans } from '../plan/salvage.js';
import { describeLockMass } from '../plan/step-words.js';
import type { Findings } from '../plan/steps.js';
import { platform } from '../platform.js';
import type { RawRun } from '../raw/raw-run.js';
import { counted } from '../text.js';
import { analogFigures, channelTotals, compoundFigures } from './channel-figures.js';
import { type Figure, INTENSITY, type Section, type Series, TIME } from './charts.js';
import { imageFigures } from './image-figures.js';
import { diodeArrayFigures, mobilityFigures } from './map-figures.js';
import { describeSample } from './sampling.js';
import { type ScanGroup, precursorFigures, readScanGroups, spectrumFigures } from './scan-figures.js';

/** Points read for the TIC, the BPC and the spectra, and where only the strongest ions are needed of them. */
const BUDGET = { spectra: 20e6, ions: 2e6 };
const SEARCH = 'Search by name or m/z';
const TIC = 'Total ion current (TIC)';
const BPC = 'Base peak (BPC)';

export interface ReportContent {
  sections: Section[];
  /** What was measured, for each polarity. */
  lockMass: string[];
  /** What only shows in the scans themselves. */
  warnings: string[];
  damage: string[];
}

function lockFigure({ plannedFunctions }: RunScans, result: LockMassResult): Figure {
  const { measurements, polarity } = result;
  const { massError } = plannedFunctions.find((planned) => planned.massError && planned.fn.polarity === polarity)!;
  const x = measurements.map(({ time }) => time);
  const series: Series[] = [
    { name: 'measured', style: 'dots', x, y: measurements.map(({ ppm }) => ppm) },
    { name: 'smoothed', style: 'line', x, y: x.map((time) => errorAt(massError!, time)) },
  ];
  return {
    title: `Error, ${polarity}`,
    detail: describeLockMass(result),
    size: 'strip',
    chart: {
      kind: 'lines',
      link: 'time',
      x: TIME,
      y: { name: 'error', unit: 'ppm', decimals: 1 },
      series,
      floating: true,
    },
  };
}

function timeFigure(title: string, detail: string | undefined, series: Series[]): Figure {
  const table = { kind: 'chromatogram', options: {} } as const;
  return { title, detail, size: 'strip', table, chart: { kind: 'lines', link: 'time', x: TIME, y: INTENSITY, series } };
}

/** Scans and channels have charts of their own, since one would flatten the other. */
function totalFigures(groups: ScanGroup[], channels: Channel[]): Figure[] {
  const count = (scans: 'read' | 'scans'): number => groups.reduce((sum, group) => sum + group[scans].length, 0);
  const sampled = count('read') < count('scans') ? describeSample(count('read'), count('scans')) : undefined;
  const totals = channelTotals(channels);
  const between = new Set(channels.map(({ fn }) => fn)).size > 1 ? ', interpolated between scans' : '';
  return [
    timeFigure(
      TIC,
      undefined,
      groups.flatMap(({ tic }) => tic),
    ),
    timeFigure(
      BPC,
      sampled,
      groups.flatMap(({ bpc }) => bpc),
    ),
    timeFigure(
      TIC,
      `the sum of the channels${between}`,
      totals.map(({ tic }) => tic),
    ),
    timeFigure(
      BPC,
      `the strongest channel${between}`,
      totals.map(({ bpc }) => bpc),
    ),
  ].filter(({ chart }) => chart.kind === 'lines' && chart.series.length > 0);
}

/** Without `withSpectra`, the scans' chromatograms and summed spectra are left to the caller. */
export async function gatherContent(raw: RawRun, withSpectra = true): Promise<ReportContent> {
  const findings: Findings = { steps: [], damage: [], notes: [], warnings: [] };
  const listeners: WalkOptions = {
    onWarning: (message) => findings.warnings.push(message),
    onDamage: ({ file, reason }) => findings.damage.push({ file: platform.nameOf(file), reason }),
  };
  // Planned without points, since salvaging would otherwise read every scan ahead.
  const open = async (options: ReadOptions): Promise<RunScans> => {
    const settings = resolveSettings({ salvage: true, uv: true, mobility: 'sum', ...options });
    return new RunScans(raw, await planConversion(raw, settings, { withPoints: false }), listeners);
  };
  const run = await open({});
  const lockMass = await correctMasses(raw, run.plan.spectrumList, findings);
  for (const each of run.plan.channelFunctions) await dropDamagedScans(each, each.choices, findings);
  const groups = await readScanGroups(run, withSpectra ? BUDGET.spectra : BUDGET.ions);
  const shown = withSpectra ? groups : [];
  const recorded = run.channels();
  const channels = listChannels(recorded);
  const { images } = await surveyImages(raw);
  const imaged = new Set(images.flatMap(({ info }) => info.functions));
  const inImages = ({ fn }: Channel): boolean => imaged.has(fn.number);
  const pixelRun = channels.some(inImages) ? await open({ srmAsSpectra: true }) : run;
  const hasBins = raw.functions.some(({ bins }) => bins);
  const sections: Section[] = [
    { title: 'Chromatograms', figures: totalFigures(shown, channels) },
    { title: 'Summed spectrum', figures: shown.flatMap(spectrumFigures) },
    { title: 'Ion images', figures: await imageFigures(pixelRun, images, groups, channels), search: SEARCH },
    { title: 'Lock mass', figures: lockMass.map((result) => lockFigure(run, result)) },
    {
      title: raw.roles.some(({ sonar }) => sonar) ? 'SONAR' : 'Ion mobility',
      figures: hasBins ? await mobilityFigures(await open({ mobility: 'bins' }), groups) : [],
    },
    { title: 'Precursors', figures: groups.flatMap(precursorFigures) },
    { title: 'Compounds', figures: compoundFigures(channels.filter((each) => !inImages(each))), search: SEARCH },
    { title: 'Diode array', figures: await diodeArrayFigures(run) },
    { title: 'Analog channels', figures: analogFigures(recorded.analog) },
  ];
  return {
    sections: sections.filter(({ figures }) => figures.length > 0),
    lockMass: lockMass.map((result) => `${result.polarity}: ${describeLockMass(result)}`),
    warnings: findings.warnings,
    damage: [...groupBy(findings.damage, ({ file }) => file)].map(([file, faults]) => {
      const [first, ...others] = new Set(faults.map(({ reason }) => reason));
      return `${file}: ${first}${others.length > 0 ? `; and ${counted(others.length, 'more fault')}` : ''}`;
    }),
  };
}
