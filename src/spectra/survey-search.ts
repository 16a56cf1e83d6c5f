/** Looks for a DDA precursor in its survey scans: its m/z and charge, its first isotope, and its drift time. */
import { scaleMasses } from '../algorithms/lock-mass/mass-error.js';
import { widthAt } from '../algorithms/peaks/shape.js';
import { driftBinOf } from '../algorithms/precursors/ion-drift.js';
import { type SelectedIon, findSelectedIon, toMonoisotopic } from '../algorithms/precursors/selected-ion.js';
import { InputError } from '../errors.js';
import type { Signal } from '../model/signal.js';
import type { Precursor } from '../model/spectrum.js';
import type { Settings } from '../options/settings.js';
import { crossSection } from '../raw/ccs.js';
import { isProfile } from '../raw/raw-function.js';
import type { Mismatch } from './doubts.js';
import { ScanReader, correctionFor } from './scan-reader.js';
import { type PlannedBins, type Survey, driftTimeOf } from './spectrum-list.js';

/** An ion that has fallen to this share by the latest survey scan was chosen from the one before. */
const FADED_SHARE = 0.2;
/** A frame's points this near a precursor are its own: in peak widths, or as a share of the m/z where there are none. */
const OWN_POINTS = { widths: 0.6, share: 50e-6 };
/** How far on each side of a survey scan others may show the same ion. */
const NEIGHBOURS = { scans: 10, minutes: 0.5 };
/** Enough for the neighbours of a survey scan and of the one before it. */
const KEPT_SCANS = 2 * NEIGHBOURS.scans + 2;

type Mobility = Pick<Precursor, 'driftTime' | 'ccs'>;

/** What was last read into a place of a cache. */
interface Slot<T> {
  survey: Survey;
  scan: number;
  content: T;
}

export class SurveySearch {
  private readonly reader = new ScanReader();
  /** Lock-mass corrected, by the scan's number modulo their count. The MS/MS scans of many cycles share them. */
  private readonly peakLists: Slot<Signal | InputError>[] = [];
  /** As stored: an even and an odd one, which the MS/MS scans of one cycle share. Each lives in its reader's scratch. */
  private readonly frames: Slot<Signal | undefined>[] = [];
  private readonly frameReaders = [new ScanReader(), new ScanReader()];
  private readonly unreadFrames: Mismatch[] = [];

  constructor(private readonly settings: Settings) {}

  /** An instrument may choose its precursors from one survey scan while it acquires the next. */
  find(survey: Survey, latestScan: number, mz: number): { scan: number; ion: SelectedIon & Mobility } | undefined {
    const [latest, earlier] = [latestScan, latestScan - 1].map((scan) => {
      if (scan < 0) return undefined;
      const peaks = this.peaks(survey, scan);
      if (peaks instanceof InputError) {
        if (this.settings.salvage) return undefined;
        throw peaks;
      }
      const ion = findSelectedIon(peaks, mz);
      return ion && { scan, peaks, ion };
    });
    const found = latest && latest.ion.intensity > FADED_SHARE * (earlier?.ion.intensity ?? 0) ? latest : earlier;
    if (!found) return undefined;
    const { scan, peaks, ion: picked } = found;
    const ionSize = isProfile(survey.fn, scan) ? survey.shape?.ion : undefined;
    const ion = this.settings.monoisotopic
      ? toMonoisotopic(peaks, picked, this.neighbours(survey, scan), ionSize)
      : picked;
    const stronger = ion.intensity > picked.intensity ? ion : picked;
    const driftTime = ion.charge === undefined ? undefined : this.driftTime(survey, scan, stronger.selectedMz);
    return { scan, ion: driftTime === undefined ? ion : { ...ion, ...mobilityOf(survey, ion, driftTime) } };
  }

  /** Returns what was doubtful about the survey scans, which may not be written and so not be seen otherwise. */
  close(): Mismatch[] {
    const doubts = [this.reader, ...this.frameReaders].flatMap((reader) => [...reader.close().values()]);
    return [...doubts.map((doubt) => ({ ...doubt, count: 0 })), ...this.unreadFrames.splice(0)];
  }

  private peaks(survey: Survey, scan: number): Signal | InputError {
    const slot = this.peakLists[scan % KEPT_SCANS];
    if (slot?.survey === survey && slot.scan === scan) return slot.content;
    let content: Signal | InputError;
    try {
      this.reader.scratch.reset();
      const { mz, intensity, starts } = this.reader.peaks(survey.fn, scan, survey.shape);
      content = { mz: mz.slice(), intensity: intensity.slice(), starts: starts.slice() };
      scaleMasses(content.mz, correctionFor(survey.fn, survey.massError, scan));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      content = error;
    }
    this.peakLists[scan % KEPT_SCANS] = { survey, scan, content };
    return content;
  }

  /** Damaged ones are passed over, since no result rests on any one of them. */
  private neighbours(survey: Survey, scan: number): Signal[] {
    const { times } = survey.fn;
    return Array.from({ length: 2 * NEIGHBOURS.scans + 1 }, (_, at) => scan - NEIGHBOURS.scans + at)
      .filter((other) => other !== scan && Math.abs((times[other] ?? NaN) - times[scan]!) <= NEIGHBOURS.minutes)
      .map((other) => this.peaks(survey, other))
      .filter((peaks): peaks is Signal => !(peaks instanceof InputError));
  }

  private frame(survey: Survey, { store }: PlannedBins, scan: number): Signal | undefined {
    const slot = this.frames[scan % 2];
    if (slot?.survey === survey && slot.scan === scan) return slot.content;
    const reader = this.frameReaders[scan % 2]!;
    let content: Signal | undefined;
    try {
      reader.scratch.reset();
      content = reader.binned(store, scan, reader.summed(survey.fn, scan));
    } catch (error) {
      // Summing is the way past a damaged frame. Where frames are written, converting this one reports it.
      if (!(error instanceof InputError)) throw error;
      this.unreadFrames.push({ file: store.data.name, doubt: 'bins', count: 0, firstScan: scan + 1 });
    }
    this.frames[scan % 2] = { survey, scan, content };
    return content;
  }

  private driftTime(survey: Survey, scan: number, mz: number): number | undefined {
    const { fn, bins, shape, massError } = survey;
    if (!bins || scan >= bins.frames) return undefined;
    const frame = this.frame(survey, bins, scan);
    const tolerance = shape ? OWN_POINTS.widths * widthAt(shape, mz) : OWN_POINTS.share * mz;
    const bin = frame && driftBinOf(frame, mz / correctionFor(fn, massError, scan), tolerance);
    return bin === undefined ? undefined : driftTimeOf(fn, bins, scan)(bin);
  }
}

/** Rounded far below what is measured, so that no last digit depends on the platform's powers. */
export function mobilityOf(
  { ccsCalibration }: Survey,
  { selectedMz, charge }: SelectedIon,
  exactTime: number,
): Mobility {
  const driftTime = Number(exactTime.toFixed(4));
  if (!ccsCalibration) return { driftTime };
  try {
    return { driftTime, ccs: Number(crossSection(ccsCalibration, driftTime, selectedMz, charge!).toFixed(2)) };
  } catch (error) {
    // The ion arrives before the calibration begins.
    if (!(error instanceof RangeError)) throw error;
    return { driftTime };
  }
}
