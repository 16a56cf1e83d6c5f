/** What the public library gives for a run, and what it says about it. */
import { createHash } from 'node:crypto';
import { readFileSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';

/** Chromatograms without reading each spectrum again. */
const TRACES_ONLY = { time: { from: 1e30 }, filterChromatograms: false, lockMass: 'off' };

/** An error that names a file of the input is a refusal. Any other is a fault of ours. */
function refusalOf({ InputError }, input, error) {
  if (error instanceof InputError && error.file.startsWith(input)) return error.message;
  throw error;
}

/** Gives `{ refusal }`, or `{ warnings, metadata, spectra, chromatograms }`. */
export async function readRun(library, input, options) {
  const reading = { warnings: [], spectra: [], chromatograms: [] };
  const onWarning = (message) => reading.warnings.push(message);
  let run;
  try {
    run = await library.openRun(input);
    for await (const spectrum of run.spectra({ ...options, onWarning })) reading.spectra.push(spectrum);
    if (run.info.analogChannels.length > 0 || run.info.functions.some(({ channels }) => channels)) {
      const { salvage, mobility } = options;
      for await (const trace of run.chromatograms({ salvage, mobility, ...TRACES_ONLY, onWarning }))
        reading.chromatograms.push(trace);
    }
    try {
      run.apexIons();
      run.apexParameters();
    } catch (error) {
      onWarning(refusalOf(library, input, error));
    }
    const { acquiredAt, instrument, sample, methods, ccsCalibration } = run.info;
    return { ...reading, metadata: { acquiredAt, instrument, sample, methods, ccsCalibration } };
  } catch (error) {
    return { refusal: refusalOf(library, input, error) };
  } finally {
    run?.close();
  }
}

/** Equal for two readings only if every value is. */
export function digestOf({ metadata, spectra, chromatograms }) {
  const hash = createHash('sha1').update(JSON.stringify(metadata));
  for (const item of [...spectra, ...chromatograms]) {
    const { mz, time, intensity, driftTimes, quadrupoleWindows: windows, ...rest } = item;
    for (const values of [mz, time, intensity, driftTimes, windows?.from, windows?.to])
      if (values?.length > 0) hash.update(values);
    hash.update(JSON.stringify([rest, intensity.length, mz && time]));
  }
  return hash.digest('hex');
}

const NOT_A_NUMBER = /<cvParam [^>]*name="(?!sample name|contact|instrument serial)[^>]*value="(NaN|-?Infinity)"[^>]*>/;

/** Converts into the empty `folder` and verifies the output. Returns what is wrong, if anything is. */
export async function conversionFault(library, input, options, folder, reading) {
  const output = join(folder, 'out');
  try {
    await library.convert(input, output, { ...options, threads: 1 });
  } catch (error) {
    const refusal = refusalOf(library, input, error);
    if (readdirSync(folder).length > 0) return 'a failed conversion left a file';
    return reading.refusal ? undefined : `only the conversion is refused: ${refusal}`;
  }
  try {
    if (reading.refusal) return `converted although reading is refused: ${reading.refusal}`;
    const { faults } = await library.verify(output, input);
    return faults[0] ?? NOT_A_NUMBER.exec(readFileSync(output, 'latin1'))?.[0];
  } finally {
    rmSync(output);
  }
}
