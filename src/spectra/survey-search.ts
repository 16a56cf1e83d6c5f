/** Looks for a DDA precursor in its survey scans: its m/z and charge, its first isotope, and its drift time. */
import { InputError } from '../errors.js';
import type { Signal } from '../model/signal.js';
import type { Precursor } from '../model/spectrum.js';
import type { Settings } from '../options/settings.js';
import { scaleMasses } from '../process/drift-curve.js';
import { driftBinOf } from '../process/ion-drift.js';
import { widthAt } from '../process/peaks/shape.js';
import { type SelectedIon, findSelectedIon, toMonoisotopic } from '../process/selected-ion.js';
import { crossSection } from '../raw/ccs.js';
import { isProfile } from '../raw/raw-function.js';
import type { Mismatch } from './doubts.js';
import { ScanReader, correctionFor } from './scan-reader.js';
import { type Survey, driftTimeOf } from './spectrum-list.js';

/** An ion that has fallen to this share by the latest survey scan was chosen from the one before. */
const FADED_SHARE = 0.2;
/** A frame's points this near a precursor are its own: in peak widths, or as a share of the m/z where there are none. */
const OWN_POINTS = { widths: 0.6, share: 50e-6 };

type Mobility = Pick<Precursor, 'driftTime' | 'ccs'>;

interface Slot {
  reader: ScanReader;
  survey?: Survey;
  scan?: number;
  /** Lock-mass corrected. */
  peaks?: Signal;
  /** As stored. It is read when first needed, and null if it cannot be. */
  frame?: Signal | null;
}

export class SurveySearch {
  /** An even and an odd survey scan, which the MS/MS scans of one cycle share. */
  private readonly recent: Slot[] = [{ reader: new ScanReader() }, { reader: new ScanReader() }];
  private readonly unreadFrames: Mismatch[] = [];

  constructor(private readonly settings: Settings) {}

  /** An instrument may choose its precursors from one survey scan while it acquires the next. */
  find(survey: Survey, latestScan: number, mz: number): { scan: number; ion: SelectedIon & Mobility } | undefined {
    const [latest, earlier] = [latestScan, latestScan - 1].map((scan) => {
      const peaks = scan < 0 ? undefined : this.peaks(survey, scan);
      const ion = peaks && findSelectedIon(peaks, mz);
      return ion && { scan, peaks, ion };
    });
    const found = latest && latest.ion.intensity > FADED_SHARE * (earlier?.ion.intensity ?? 0) ? latest : earlier;
    if (!found) return undefined;
    const { scan, peaks, ion: picked } = found;
    const ionSize = isProfile(survey.fn, scan) ? survey.shape?.ion : undefined;
    const ion = this.settings.monoisotopic ? toMonoisotopic(peaks, picked, ionSize) : picked;
    const stronger = ion.intensity > picked.intensity ? ion : picked;
    const driftTime = ion.charge === undefined ? undefined : this.driftTime(survey, scan, stronger.selectedMz);
    return { scan, ion: driftTime === undefined ? ion : { ...ion, ...mobilityOf(survey, ion, driftTime) } };
  }

  /** Returns what was doubtful about the survey scans, which may not be written and so not be seen otherwise. */
  close(): Mismatch[] {
    const doubts = this.recent.flatMap(({ reader }) => [...reader.close().values()]);
    return [...doubts.map((doubt) => ({ ...doubt, count: 0 })), ...this.unreadFrames.splice(0)];
  }

  private peaks(survey: Survey, scan: number): Signal | undefined {
    const slot = this.recent[scan % 2]!;
    if (slot.survey === survey && slot.scan === scan) return slot.peaks;
    Object.assign(slot, { survey, scan, peaks: undefined, frame: undefined }).reader.scratch.reset();
    try {
      slot.peaks = slot.reader.peaks(survey.fn, scan, survey.shape);
      scaleMasses(slot.peaks.mz, correctionFor(survey.fn, survey.curve, scan));
    } catch (error) {
      if (!(error instanceof InputError && this.settings.salvage)) throw error;
    }
    return slot.peaks;
  }

  private driftTime({ fn, bins, shape, curve }: Survey, scan: number, mz: number): number | undefined {
    if (!bins || scan >= bins.frames) return undefined;
    const slot = this.recent[scan % 2]!;
    try {
      if (slot.frame === undefined) slot.frame = slot.reader.binned(bins.store, scan, slot.reader.summed(fn, scan));
    } catch (error) {
      // Summing is the way past a damaged frame. Where frames are written, converting this one reports it.
      if (!(error instanceof InputError)) throw error;
      slot.frame = null;
      this.unreadFrames.push({ file: bins.store.data.name, doubt: 'bins', count: 0, firstScan: scan + 1 });
    }
    const tolerance = shape ? OWN_POINTS.widths * widthAt(shape, mz) : OWN_POINTS.share * mz;
    const bin = slot.frame ? driftBinOf(slot.frame, mz / correctionFor(fn, curve, scan), tolerance) : undefined;
    return bin === undefined ? undefined : driftTimeOf(fn, bins, scan)(bin);
  }
}

/** Rounded far below what is measured, so that no last digit depends on the platform's powers. */
function mobilityOf({ ccsCalibration }: Survey, { selectedMz, charge }: SelectedIon, exactTime: number): Mobility {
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
