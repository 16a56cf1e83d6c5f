/** Describes each processing step, for the file's `dataProcessing`, the result and the summary. */
import { widthAt } from '../algorithms/peaks/shape.js';
import type { MeasuredShape } from '../algorithms/peaks/width.js';
import { describeThreshold } from '../algorithms/threshold.js';
import type { ProcessingStep, StepKind } from '../model/document.js';
import type { LeftOut, LockMassResult } from '../model/result.js';
import { counted, functionList, grouped } from '../text.js';
import type { Filters, Omission, Step } from './steps.js';

interface Words {
  /** What the file records. */
  done?: ProcessingStep;
  leftOut?: LeftOut;
  /** The record only repeats `leftOut`, so the summary needs just that. */
  repeats?: boolean;
}

const OMISSIONS: Record<Omission, LeftOut> = {
  collapsed: { description: 'drift data collapsed over retention time, which repeat the same ions' },
  lockSpray: { description: 'lock spray', keepWith: '--keep-lockspray' },
  uv: { description: 'diode-array spectra', keepWith: '--uv' },
  filtered: { description: 'filtered out' },
  notMsMs: { description: 'all but MS/MS of one precursor, which is what MGF holds' },
  stage: { description: 'stage positions', keepWith: '--srm-as-spectra' },
  empty: { description: 'no scans were acquired' },
};

const ZEROS = {
  none: 'zero-intensity points removed from profile spectra',
  trimmed: 'zero-intensity points that flank no signal removed from profile spectra',
  flanked: 'a zero added on each side of every run of profile points',
};

const done = (kind: StepKind, description: string): Words => ({ done: { kind, description } });
const spectra = (count: number): string => counted(count, 'spectrum', 'spectra');

export function describeFilters({ functions, msLevels, polarity, time, scans, indexes }: Filters): string {
  const parts = [
    functions && `functions ${functions}`,
    msLevels && `MS level ${msLevels}`,
    polarity && `${polarity} polarity`,
    time && `${time.from ?? 0} min to ${time.to === undefined ? 'the end' : `${time.to} min`}`,
    scans && `scan numbers ${scans}`,
    indexes && `spectrum indexes ${indexes}`,
  ];
  return parts.filter(Boolean).join('; ');
}

export function describeLockMass(result: LockMassResult): string {
  const { referenceMz, recognised, takenFrom, scans, scansUsed, ppmRange } = result;
  const signed = (ppm: number): string => `${ppm < 0 ? '' : '+'}${ppm.toFixed(1)}`;
  const range = `${signed(ppmRange.from)} to ${signed(ppmRange.to)} ppm`;
  const ion = `lock mass ${referenceMz}${recognised ? ` (recognised as ${recognised})` : ''}`;
  if (takenFrom === 'saved') return `${ion}, as saved in lmgt.inf for ${counted(scans, 'lock scan')} at ${range}`;
  const found = `found in ${scansUsed} of ${counted(scans, takenFrom === 'sample' ? 'pool' : 'scan')} at ${range}`;
  return `${ion}${takenFrom === 'sample' ? " in the sample's own scans" : ''}, ${found}`;
}

function describeWidth({
  grid,
  width: law,
  envelopes,
  typicalMz,
  flightTime,
  peaks,
  takenFrom,
}: MeasuredShape): string {
  const rounded = (value: number): number => Number(value.toPrecision(3));
  if (takenFrom && 'option' in takenFrom) {
    const { option } = takenFrom;
    return `${typeof option === 'number' ? `resolution ${grouped(option)}` : `${parseFloat(option)} m/z`}, as given`;
  }
  const broad =
    envelopes &&
    `unresolved envelopes of resolution ${grouped(rounded(envelopes.resolution))} from m/z ${rounded(envelopes.from)} on`;
  if (broad && peaks === 0) return broad;
  const mz = rounded(typicalMz);
  const width = widthAt({ grid, width: law }, mz);
  const resolution = flightTime ? ` (resolution ${grouped(rounded(mz / width))})` : '';
  const where = takenFrom ? ` of function ${takenFrom.functionNumber}` : '';
  const basis = peaks > 0 ? `measured on ${counted(peaks, 'peak')}${where}` : 'assumed';
  return `${rounded(width)} at m/z ${mz}${resolution}, ${basis}${broad ? `; ${broad}` : ''}`;
}

function describePseudoMsms(step: Extract<Step, { type: 'pseudo-MS/MS' }>): Words {
  const { time, bins } = step.widths;
  const matched = [
    time && `elution (peaks ${Number((60 * time).toPrecision(3))} s wide${step.widthGiven ? ', as given' : ''})`,
    step.separation === 'drift' && `drift time (fragments ${bins!.lead.toFixed(1)} bins ahead)`,
    step.separation === 'sweep' && 'quadrupole position',
  ];
  const derived = counted(step.spectra, 'pseudo-MS/MS spectrum', 'pseudo-MS/MS spectra');
  const { fewFragments, noCharge } = step.leftOut;
  const few = `${counted(fewFragments, 'precursor')} with fewer than ${counted(step.minFragments, 'fragment')}`;
  return {
    ...done(
      'deisotoping',
      `${derived} derived by waters2mzml in place of the scans of function ${step.high}: no precursor was isolated; ` +
        `fragments are matched to the ions of function ${step.low} by ${matched.filter(Boolean).join(' and ')}` +
        (time ? '' : ' alone, as in an infusion, since no elution peaks were found'),
    ),
    leftOut: { description: `${few}, and ${counted(noCharge, 'ion')} with no isotope to show a charge` },
  };
}

function wordsOf(step: Step): Words {
  switch (step.type) {
    case 'functions left out': {
      const functions = functionList(step.functions);
      const where =
        step.scans > 0
          ? `${functions}${functions.includes(',') ? ':' : ','} ${counted(step.scans, 'scan')}`
          : functions;
      const leftOut = { ...OMISSIONS[step.why], description: `${OMISSIONS[step.why].description} (${where})` };
      if (step.why === 'empty' || step.why === 'filtered') return { leftOut };
      return { ...done('filtering', `left out: ${leftOut.description}`), leftOut, repeats: true };
    }
    case 'processed left out':
      return {
        leftOut: {
          description: counted(step.spectra, 'processed spectrum', 'processed spectra'),
          keepWith: '--processed',
        },
      };
    case 'bins summed':
      return {
        ...done('other', `function ${step.functionNumber} summed over its bins`),
        leftOut: {
          description: `the separate bins of function ${step.functionNumber}`,
          keepWith: `--mobility ${step.keepAs}`,
        },
      };
    case 'cyclic timing': {
      const { delay, pushesPerBin } = step;
      const timing = `a start delay of ${counted(delay, 'push', 'pushes')} and ${counted(pushesPerBin, 'push', 'pushes')} per bin`;
      const description = `drift times of function ${step.functionNumber} as MassLynx gives them, with ${timing}; msconvert ignores both, so its times differ`;
      return {
        done: {
          kind: 'other',
          description,
          values: { 'IMS start delay in pushes': delay, 'pushes per drift bin': pushesPerBin },
        },
      };
    }
    case 'continued acquisition': {
      const { flaggedAsLockSpray: flagged, borrowCalibration: borrowing } = step;
      const parts = [
        `the acquisition of function ${step.first} continues in ${functionList(step.pieces)}, read as one stream`,
        flagged.length > 0 && `the lock-spray flag of ${functionList(flagged)} is overruled, since it follows the data`,
        borrowing.length > 0 && `the earlier calibration is used for ${functionList(borrowing)}`,
      ];
      return done('other', parts.filter(Boolean).join('; '));
    }
    case 'level set':
      return done('other', `function ${step.functionNumber} set to MS level ${step.level}`);
    case 'lock mass': {
      const { corrected, storedAsCalibrated: stored } = step;
      const untouched = stored > 0 ? `, ${counted(stored, 'scan')} stored as calibrated and left alone` : '';
      const description = `${describeLockMass(step.result)}: ${counted(corrected, 'scan')} corrected${untouched}`;
      return done(corrected > 0 ? 'calibration' : 'other', description);
    }
    case 'filters':
      return done('filtering', `kept only ${describeFilters(step.filters)}`);
    case 'high energy':
      return done('other', `high-energy ${functionList(step.functions)} written as MS level 2`);
    case 'pseudo-MS/MS':
      return describePseudoMsms(step);
    case 'neutral masses':
      return done(
        'deconvolution',
        `processed spectrum ${step.processedNumber} holds neutral masses, deconvolved by MassLynx`,
      );
    case 'dda': {
      const merging = `${counted(step.mergedScans, 'scan')} merged into ${spectra(step.mergedSpectra)}`;
      return done(
        'precursor-recalculation',
        `DDA in ${functionList(step.functions)}: ${merging}, and selected ions taken from the survey scans`,
      );
    }
    case 'centroids':
      return done('peak-picking', `${counted(step.scans, 'profile scan')} centroided by waters2mzml's own peak picker`);
    case 'mass range':
      return done(
        'filtering',
        `kept only the points from m/z ${step.range.from ?? 0} to ${step.range.to ?? 'the end'}`,
      );
    case 'peak width': {
      const { functionNumber, processedNumber } = step;
      const where = processedNumber > 0 ? `processed spectrum ${processedNumber}` : `function ${functionNumber}`;
      return done('other', `peak width of ${where}: ${describeWidth(step.shape)}`);
    }
    case 'monoisotopic':
      return done('precursor-recalculation', 'selected ions moved to their first isotope where the envelope shows it');
    case 'minimum intensity':
      return done('threshold', `points below intensity ${step.minimum} removed`);
    case 'threshold':
      return done('threshold', describeThreshold(step.threshold));
    case 'zeros':
      return done(step.zeros === 'flanked' ? 'other' : 'threshold', ZEROS[step.zeros]);
    case 'isolation width':
      return done('other', `isolation width ${step.width} m/z supplied by the user`);
    case 'unique scan numbers':
      return done('other', 'scans renumbered in one running series');
  }
}

/** An image has no place for anything but its pixels, so no flag would keep other scans in it. */
function leftOutBy(step: Step, asImage: boolean): LeftOut[] {
  const { leftOut } = wordsOf(step);
  if (!leftOut) return [];
  return [asImage && step.type !== 'bins summed' ? { description: leftOut.description } : leftOut];
}

/** For the file's `dataProcessing`. */
export function recordedSteps(steps: Step[]): ProcessingStep[] {
  return steps.flatMap((step) => wordsOf(step).done ?? []);
}

/** For results and their JSON. */
export function reportedSteps(steps: Step[], asImage = false): { steps: string[]; leftOut: LeftOut[] } {
  return {
    steps: recordedSteps(steps).map(({ description }) => description),
    leftOut: steps.flatMap((step) => leftOutBy(step, asImage)),
  };
}

/** For people. What is left out comes after what was done, with the flag that would keep it. */
export function summaryLines({ steps, notes }: { steps: Step[]; notes: string[] }, asImage = false): string[] {
  const words = steps.map(wordsOf);
  return [
    ...words.flatMap(({ done: record, repeats }) => (record && !repeats ? record.description : [])),
    ...steps
      .flatMap((step) => leftOutBy(step, asImage))
      .map(({ description, keepWith }) => `left out: ${description}${keepWith ? `; keep with ${keepWith}` : ''}`),
    ...notes,
  ];
}
