/** The library's handle on a run. */
import { InputError } from '../../errors.js';
import { abortable } from '../../event-loop.js';
import { runInfoOf } from '../../info/run-info.js';
import { summarizePeaks } from '../../model/peak-summary.js';
import type { RunFile } from '../../model/run-directory.js';
import type { ApexIon, ApexParameters, RunInfo } from '../../model/run-info.js';
import type { Chromatogram, Spectrum } from '../../model/spectrum.js';
import { expandOptions } from '../../options/expand.js';
import { FUNCTION, OBJECT, PATH, checkArgument } from '../../options/option.js';
import type { PresetOptions } from '../../options/presets.js';
import type { ReadOptions } from '../../options/read-options.js';
import { resolveSettings } from '../../options/settings.js';
import { addToTotals, emptyTotals, readChromatograms } from '../../plan/chromatograms.js';
import { type Plan, planConversion } from '../../plan/plan.js';
import { readApexIons, readApexParameters } from '../../raw/apex-files.js';
import { crossSection } from '../../raw/ccs.js';
import { openRawRun } from '../../raw/raw-run.js';
import { type Mismatches, addMismatch, describeMismatches } from '../../spectra/doubts.js';
import { ScanReader } from '../../spectra/scan-reader.js';
import { SpectrumReader } from '../../spectra/spectrum-reader.js';

export interface RunReadOptions extends PresetOptions, ReadOptions {
  /** Called with each warning that `convert` would return. By default they go to `process.emitWarning`. */
  onWarning?: (message: string) => void;
  /** Ends the iteration, which then throws the signal's reason. */
  signal?: AbortSignal;
}

export interface Run {
  readonly info: RunInfo;
  /** The spectra that `convert` would write with the same options. */
  spectra(options?: RunReadOptions): AsyncGenerator<Spectrum>;
  /** Likewise. TIC and BPC come from the spectra, so this reads them all. */
  chromatograms(options?: RunReadOptions): AsyncGenerator<Chromatogram>;
  /** The collision cross section in nitrogen, in Å², for a drift time in ms. Needs the run's `mob_cal.csv`. */
  ccs(driftTime: number, mz: number, charge: number): number;
  /** The ions of every Apex3D list in the run. */
  apexIons(): ApexIon[];
  /** The options of each Apex3D BIN in the run. */
  apexParameters(): ApexParameters[];
  /** Closes the files of unfinished iterations, and removes the unpacked copy of a zipped run. */
  close(): void;
}

/** The reader reuses its arrays, and the caller may keep a spectrum. */
function copyOf(spectrum: Spectrum): Spectrum {
  const { mz, intensity, driftTimes, quadrupoleWindows: windows, ...rest } = spectrum;
  return {
    ...structuredClone(rest),
    mz: mz.slice(),
    intensity: intensity.slice(),
    driftTimes: driftTimes?.slice(),
    quadrupoleWindows: windows && { from: windows.from.slice(), to: windows.to.slice() },
  };
}

interface Reading {
  plan: Plan;
  spectra: SpectrumReader;
  scans: ScanReader;
  abort?: AbortSignal;
}

async function* spectraOf({ spectra, abort }: Reading): AsyncGenerator<Spectrum> {
  for await (const [spectrum] of abortable(spectra.readAll(), abort)) yield copyOf(spectrum);
}

async function* chromatogramsOf({ plan, spectra, scans, abort }: Reading): AsyncGenerator<Chromatogram> {
  const totals = emptyTotals(plan.spectrumList.entries.count);
  for await (const entry of abortable(totals.tic.keys(), abort))
    for (const spectrum of spectra.read(entry)) addToTotals(totals, entry, summarizePeaks(spectrum));
  yield* abortable(readChromatograms(plan, totals, scans), abort);
}

/** Opens a `.raw` directory, or an archive of one. Damage is listed in `info`, and refused only when it is read. */
export async function openRun(path: string): Promise<Run> {
  checkArgument('path', PATH, path);
  const run = await openRawRun(path);
  const apexFiles = (extension: string): RunFile[] =>
    [...run.directory.files]
      .filter(([key]) => key.startsWith('apex') && key.endsWith(extension))
      .map(([, file]) => file);

  const unfinished = new Set<() => void>();

  async function* read<T>(given: RunReadOptions, items: (reading: Reading) => AsyncIterable<T>): AsyncGenerator<T> {
    checkArgument('options', OBJECT, given);
    const { onWarning = (message: string): void => process.emitWarning(message), ...options } = given;
    checkArgument('onWarning', FUNCTION, onWarning);
    const settings = resolveSettings(expandOptions(options));
    const { signal: abort } = options;
    abort?.throwIfAborted();
    const plan = await planConversion(run, settings, { abort });
    for (const message of [...plan.warnings, ...plan.losses]) onWarning(message);
    const [spectra, scans] = [new SpectrumReader(plan.spectrumList), new ScanReader()];
    const mismatches: Mismatches = new Map();
    // The readers open their files again if the iteration goes on.
    const closeFiles = (): void => {
      for (const mismatch of new Map([...spectra.close(), ...scans.close()]).values())
        addMismatch(mismatches, mismatch);
    };
    unfinished.add(closeFiles);
    try {
      yield* items({ plan, spectra, scans, abort });
    } finally {
      unfinished.delete(closeFiles);
      closeFiles();
      for (const message of describeMismatches(mismatches)) onWarning(message);
    }
  }

  const close = (): void => {
    for (const closeFiles of unfinished) closeFiles();
    run.directory.close();
  };
  const info = await runInfoOf(run).catch((error: unknown) => {
    close();
    throw error;
  });

  return {
    info,
    spectra: (options = {}) => read(options, spectraOf),
    chromatograms: (options = {}) => read(options, chromatogramsOf),
    ccs(driftTime, mz, charge) {
      const calibration = run.metadata.ccsCalibration;
      if (!calibration) throw new InputError(path, 'has no readable mob_cal.csv, and so no CCS calibration');
      const { edcCoefficient } = calibration;
      if (edcCoefficient === undefined)
        throw new InputError(path, 'has no "EDC Delay Coefficient" in _extern.inf, which CCS needs');
      return crossSection({ ...calibration, edcCoefficient }, driftTime, mz, charge);
    },
    apexIons: () => apexFiles('.csv').flatMap(readApexIons),
    apexParameters: () => apexFiles('.bin').map(readApexParameters),
    close,
  };
}
