/** Warns of what the file will lack for the tool in `for`. Without a tool, notes what may go wrong in a search engine. */
import type { WrittenImage } from '../model/image.js';
import { type Conversion, describeExpansion, presetOf } from '../options/expand.js';
import type { Hint, Need, Preset } from '../options/presets.js';
import { offDriftAxis } from '../plan/mixed-mobility.js';
import { isMsMs, whyNoMsMs } from '../plan/msms.js';
import type { Plan } from '../plan/plan.js';
import { countScans } from '../plan/steps.js';
import { isCalibrated, isProfile } from '../raw/raw-function.js';
import { PrecursorFinder } from '../spectra/precursors.js';
import type { PlannedFunction, SpectrumList } from '../spectra/spectrum-list.js';
import { functionList, listed } from '../text.js';
import { experimentCycle, isAllIons, keepsCycle } from './experiment-table.js';

/** Whether some id lacks `scan=N`, or shares its number with another. */
function scanNumbersRepeat({ settings, plannedFunctions, entries }: SpectrumList): boolean {
  if (settings.scanNumbers === 'unique' || settings.msmsOnly) return false;
  if (plannedFunctions.some(({ isReplaced }) => isReplaced)) return true;
  const owners = new Map<number, number>();
  for (let entry = 0; entry < entries.count; entry++) {
    if (entries.span[entry]! > 1 || (entries.binned[entry] && settings.mobility === 'frames')) return true;
    const functionIndex = entries.functionIndex[entry]!;
    const bins = settings.mobility === 'bins' ? (plannedFunctions[functionIndex]!.bins?.store.index.bins ?? 1) : 1;
    const first = bins * entries.scan[entry]! + entries.firstBin[entry]!;
    for (let at = 0; at < entries.firstIndex[entry + 1]! - entries.firstIndex[entry]!; at++) {
      if ((owners.get(first + at) ?? functionIndex) !== functionIndex) return true;
      owners.set(first + at, functionIndex);
    }
  }
  return false;
}

interface Facts extends Conversion {
  plan: Plan;
  preset: Preset;
  images?: WrittenImage[];
  /** The functions that have a planned scan which passes the test, in words. */
  where: (test: (planned: PlannedFunction, scan: number) => boolean) => string | undefined;
}

const lacking = (functions: string | undefined, words: (functions: string) => string): string | undefined =>
  functions && words(functions);

function withoutEnergy({ where, plan }: Facts, test: (planned: PlannedFunction) => boolean): string | undefined {
  // Without `dda` no survey scan is read.
  const finder = new PrecursorFinder({ ...plan.spectrumList, settings: { ...plan.spectrumList.settings, dda: false } });
  const functions = where((planned, scan) => test(planned) && !finder.find(planned, scan)[0]!.collisionEnergy);
  finder.close();
  return functions;
}

/** What is wrong, if anything, in words that follow the tool's name. */
const LACKS: Record<Need, (facts: Facts) => string | undefined | false> = {
  spectra: ({ where, preset, output }) =>
    !(output.format === 'mgf' && preset.reads?.includes('mgf')) &&
    !where(({ kind }) => kind === 'ms1') &&
    'finds its features in MS1 spectra, and the file has none',
  precursors: ({ where, plan }) =>
    !where(({ fn, kind, isReplaced }) => kind === 'msn' && (isMsMs(fn) || isReplaced === true)) &&
    `will have nothing to search: the run ${whyNoMsMs(plan.run, plan.spectrumList.settings)}`,
  centroids: ({ where }) =>
    lacking(
      where(({ fn, kind, centroids }, scan) => kind !== 'diode-array' && !centroids && isProfile(fn, scan)),
      (functions) => `needs centroids, but the file has profile spectra from ${functions}`,
    ),
  'unique scan numbers': ({ plan }) =>
    scanNumbersRepeat(plan.spectrumList) && 'skips spectra in silence unless --scan-numbers is unique',
  'no frames': ({ where, settings }) =>
    settings.mobility === 'frames' &&
    lacking(
      where(({ bins }) => bins !== undefined),
      (functions) => `takes the frames of ${functions} for spectra with unsorted m/z; use --mobility sum`,
    ),
  frames: ({ where, settings }) =>
    settings.mobility !== 'frames' &&
    lacking(
      where(({ fn }) => fn.bins !== undefined),
      (functions) => `needs --mobility frames to see the drift times of ${functions}`,
    ),
  'drift bins': ({ where, settings }) =>
    !where(({ fn, role }) => fn.bins !== undefined && !role.sonar)
      ? 'will have no drift times, since the file has no ion-mobility spectra'
      : settings.mobility !== 'bins' && 'will have no drift times without --mobility bins',
  'one drift axis': ({ where, settings, plan }) => {
    const binned = where(({ bins }) => bins !== undefined);
    if (!binned) return undefined;
    if (settings.mobility === 'frames')
      return `loses the last bin of each frame of ${binned}, and fails on a frame with one; use --mobility bins or sum`;
    const others = offDriftAxis(plan.spectrumList.plannedFunctions);
    return lacking(
      // A salvaged function may have lost the bins of its last scans.
      where(({ fn, bins }, scan) => others.includes(fn.number) || (bins !== undefined && scan >= bins.frames)),
      (functions) =>
        `loses or misreads the spectra of ${functions} that lack function 1's drift times; use --mobility sum`,
    );
  },
  'isolation offsets': ({ where, settings }) =>
    settings.isolationWidth === undefined &&
    lacking(
      where(({ fn, bins, isolationOffsets }) => isMsMs(fn) && bins !== undefined && !isolationOffsets),
      (functions) =>
        `will drop the precursors of ${functions}, since the run records no isolation offsets; pass --isolation-width DA`,
    ),
  'one polarity': ({ where, output }) =>
    output.format !== 'mgf' &&
    where(({ fn }) => fn.polarity === 'positive') &&
    where(({ fn }) => fn.polarity === 'negative') &&
    'refuses a run with both polarities; convert it once with each --polarity',
  'function 1 first': ({ where, plan }) => {
    const { plannedFunctions, entries } = plan.spectrumList;
    const first = plannedFunctions[entries.functionIndex[0] ?? -1];
    if (first?.msLevel !== 1 || first.fn.number === 1 || where(({ kind }) => kind === 'srm')) return undefined;
    return lacking(
      where(({ fn, kind }) => fn.number >= first.fn.number && !fn.lockSpray && kind !== 'diode-array'),
      (functions) =>
        `takes function ${first.fn.number} for the lock spray, since the file starts with its MS1 spectrum, and will ignore ${functions}`,
    );
  },
  'function numbers as levels': ({ where }) =>
    where(isAllIons) &&
    lacking(
      where(
        ({ fn, kind, msLevel }) => kind !== 'diode-array' && (fn.lockSpray ? fn.number <= 2 : fn.number !== msLevel),
      ),
      (functions) =>
        `in all-ions mode takes function 1 for low energy and 2 for high, and ignores the rest, so it will misread ${functions}`,
    ),
  'all-ion energies': (facts) =>
    lacking(
      withoutEnergy(facts, isAllIons),
      (functions) => `deconvolutes only scans with a collision energy, and the run lacks it in ${functions}`,
    ),
  'collision energies': (facts) =>
    facts.output.format !== 'mgf' &&
    lacking(
      withoutEnergy(facts, ({ kind }) => kind === 'msn'),
      (functions) =>
        `may fail on MS/MS with no collision energy, and the run lacks it in ${functions}; write MGF instead`,
    ),
  'no compression': ({ output: { format, encoding } }) =>
    format === 'mzML' && encoding.zlib && 'reads only arrays with no compression',
  'no numpress': ({ output: { encoding } }) =>
    (encoding.numpressLinear || encoding.numpressIntensity !== undefined) && 'cannot read numpress',
  'experiment table': ({ plan: { spectrumList } }) =>
    experimentCycle(spectrumList).length > 0 &&
    !keepsCycle(spectrumList) &&
    'matches scans to the experiment table by their turn, but the functions do not take strict turns',
  'accurate MS1 images': ({ where, images }) =>
    images
      ? lacking(
          where(({ kind }) => kind !== 'ms1' && kind !== 'diode-array'),
          (functions) => `annotates only MS1 images with accurate masses, and so not those of ${functions}`,
        )
      : 'reads only imzML',
  'corrected masses': ({ where }) =>
    lacking(
      where(({ fn, kind, massError }, scan) => kind === 'ms1' && !massError && !isCalibrated(fn, scan)),
      (functions) =>
        `matches within 3 ppm by default, and the masses of ${functions} are not lock-mass corrected; try --lockmass MZ --lockmass-from sample`,
    ),
  'pixel size': ({ images }) =>
    images?.some(({ pitch }) => pitch?.x === undefined || pitch.y === undefined) &&
    'asks for the pixel size, which this run does not record',
};

/** Each is a line of the summary. */
const HINTS: Record<Hint, (facts: Facts) => string | undefined | false> = {
  'set masses': ({ where, settings }) =>
    !settings.dda &&
    lacking(
      where(({ survey }) => survey !== undefined),
      (functions) =>
        `the precursors of ${functions} are the set masses; --dda takes their m/z and charge from the survey scans`,
    ),
  'isolation width': ({ where, settings }) =>
    settings.isolationWidth === undefined &&
    lacking(
      where(({ fn, isolationOffsets }) => isMsMs(fn) && !isolationOffsets),
      (functions) =>
        `the run records no isolation width for ${functions}; msPurity needs one, so pass --isolation-width DA`,
    ),
  'all-ion mode': ({ where }) =>
    where(isAllIons) && 'in MS-DIAL 5, set the acquisition type to AIF; only version 4 reads the experiment table',
};

/** Adds to the plan's notes and warnings. */
export function advise(plan: Plan, conversion: Conversion, images?: WrittenImage[]): void {
  const { spectrumList, notes, warnings } = plan;
  const where: Facts['where'] = (test) => {
    const numbers = new Set<number>();
    countScans(spectrumList, (planned, scan) => test(planned, scan) && numbers.add(planned.fn.number).size > 0);
    return numbers.size === 0 ? undefined : functionList([...numbers].sort((a, b) => a - b));
  };
  const preset = presetOf(conversion.options);
  if (preset) {
    notes.push(describeExpansion(conversion)!);
    const facts = { ...conversion, settings: spectrumList.settings, plan, preset, images, where };
    const { format, gzip } = conversion.output;
    if (preset.reads && !preset.reads.some((ending) => ending === (gzip ? `${format}.gz` : format)))
      warnings.push(`${preset.name} reads only ${listed(preset.reads, 'or')}`);
    for (const need of preset.needs) {
      const lack = LACKS[need](facts);
      if (lack) warnings.push(`${preset.name} ${lack}`);
    }
    for (const hint of preset.hints ?? []) {
      const note = HINTS[hint](facts);
      if (note) notes.push(note);
    }
  } else if (
    conversion.output.format.startsWith('mzML') &&
    spectrumList.plannedFunctions.some(({ survey }) => survey) &&
    scanNumbersRepeat(spectrumList)
  ) {
    notes.push(
      'scan numbers repeat, so Comet and other search engines skip spectra in silence; use --for comet or --scan-numbers unique',
    );
  }
}
