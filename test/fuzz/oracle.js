/**
 * Judges the reading of a damaged run by the reading of the sound one and by what an instrument can do.
 * It shares no code with the reader.
 */
import { digestOf } from './reading.js';

/** Well beyond any instrument: a value outside these is not a measurement or a setting. */
const MASS = [0.5, 1e7];
const VOLTS = [-2000, 2000];
const POSSIBLE = {
  isolationTarget: MASS,
  selectedMz: MASS,
  precursorMz: MASS,
  productMz: MASS,
  neutralMass: MASS,
  products: MASS,
  scanWindow: [0, 1e7],
  quadrupoleWindow: [-1e3, 1e6],
  collisionEnergy: VOLTS,
  transferEnergy: VOLTS,
  coneVoltage: VOLTS,
  faimsVoltage: VOLTS,
  stagePosition: [-1e6, 1e6],
  dwellTime: [0, 1e4],
  driftTime: [0, 1e5],
  driftTimes: [0, 1e5],
};
const MAX_SIGNAL = 1e15;
const ABSORBANCE = [-2e10, 2e10];
/** Minutes. A detector may be started a moment before the injection. */
const EARLIEST_TIME = -1;
/** Scans go on for some minutes after a function's end, and a detector for longer. */
const latestTime = (soundEnd) => 4 * soundEnd + 120;
/** A point more or less in a scan may hide within the precision of its stored total. */
const TOTAL_TOLERANCE = 2e-3;

function sum(values) {
  let total = 0;
  for (let at = 0; at < values.length; at++) total += values[at];
  return total;
}

function firstOutside(values, low, high) {
  for (let at = 0; at < values.length; at++) if (!(values[at] >= low && values[at] <= high)) return values[at];
}

function firstFall(values, groups) {
  for (let at = 1; at < values.length; at++)
    if (values[at] < values[at - 1] && groups?.[at] === groups?.[at - 1]) return values[at];
}

const scanOf = ({ id, kind }) => `${kind} ${id}`;

/** What the oracle keeps of a sound run. */
export function summarize(reading) {
  const { warnings, spectra, chromatograms } = reading;
  const ends = [...spectra.map(({ time }) => time), ...chromatograms.map(({ time }) => time.at(-1) ?? 0)];
  return {
    warnings: new Set(warnings),
    digest: digestOf(reading),
    end: ends.reduce((latest, time) => Math.max(latest, time), 0),
    spectra: spectra.length,
    totals: new Map(spectra.map((spectrum) => [scanOf(spectrum), sum(spectrum.intensity)])),
    traces: new Map(
      chromatograms.map(({ id, intensity }) => [id, { points: intensity.length, total: sum(intensity) }]),
    ),
  };
}

const found = (what, value) => (value === undefined ? undefined : `${what} ${value}`);

function impossibleSetting(item) {
  for (const name in POSSIBLE) {
    const value = item[name];
    if (value === undefined) continue;
    const values = typeof value === 'number' ? [value] : 'length' in value ? value : Object.values(value);
    const fault = found(name, firstOutside(values, ...POSSIBLE[name]));
    if (fault) return fault;
  }
}

/** What no output may hold, even with a warning. */
function forbiddenValue({ mz, intensity, time, driftTimes, quadrupoleWindows }) {
  return (
    found('mass', firstOutside(mz, Number.MIN_VALUE, Number.MAX_VALUE)) ??
    found('unsorted mass', firstFall(mz, driftTimes ?? quadrupoleWindows?.from)) ??
    found('intensity', firstOutside(intensity, -Number.MAX_VALUE, Number.MAX_VALUE)) ??
    found('time', firstOutside([time], -Number.MAX_VALUE, Number.MAX_VALUE))
  );
}

function impossibleSpectrum(spectrum, before, sound) {
  const { mz, intensity, time, scanWindow, kind, axis, precursors } = spectrum;
  const [low, high] = scanWindow ? [scanWindow.from * 0.99 - 3, scanWindow.to * 1.01 + 3] : MASS;
  return (
    found('mass outside the scan window:', firstOutside(mz, low, high)) ??
    found('intensity', firstOutside(intensity, ...(kind === 'diode-array' ? ABSORBANCE : [0, MAX_SIGNAL]))) ??
    found('time', firstOutside([time], before?.time ?? EARLIEST_TIME, latestTime(sound.end))) ??
    (axis === 'mass' && kind !== 'processed' ? 'neutral masses in an acquired scan' : undefined) ??
    (mz.length > 0 && before?.mz.length > 0 && before.centroided !== spectrum.centroided
      ? 'profile and centroids in one function'
      : undefined) ??
    [spectrum, ...precursors].map(impossibleSetting).find(Boolean)
  );
}

function impossibleTrace(trace, sound) {
  const { time, intensity, kind } = trace;
  const counts = ['tic', 'bpc', 'srm', 'sim'].includes(kind);
  return (
    found('time', firstOutside(time, EARLIEST_TIME, latestTime(sound.end))) ??
    found('time falls to', firstFall(time)) ??
    found('value', firstOutside(intensity, counts ? 0 : -MAX_SIGNAL, MAX_SIGNAL)) ??
    impossibleSetting(trace)
  );
}

function firstFault(items, faultOf) {
  for (const item of items) {
    const fault = faultOf(item);
    if (fault) return `${item.id}: ${fault}`;
  }
}

function impossibleValue({ spectra, chromatograms }, sound) {
  const latest = new Map();
  const inSequence = (spectrum) => {
    if (spectrum.kind === 'processed') return impossibleSpectrum(spectrum, undefined, sound);
    const before = latest.get(spectrum.functionNumber);
    latest.set(spectrum.functionNumber, spectrum);
    return impossibleSpectrum(spectrum, before, sound);
  };
  return firstFault(spectra, inSequence) ?? firstFault(chromatograms, (trace) => impossibleTrace(trace, sound));
}

/** The index holds the number of scans and the total of each a second time, so neither can change unnoticed. */
function lostSignal({ spectra, chromatograms }, sound) {
  if (spectra.length !== sound.spectra) return `${spectra.length} spectra for ${sound.spectra}`;
  const changedTotal = (spectrum) => {
    if (spectrum.lockSpray || ['diode-array', 'processed'].includes(spectrum.kind)) return undefined;
    const [total, expected] = [sum(spectrum.intensity), sound.totals.get(scanOf(spectrum))];
    const rounding = ['srm', 'sim'].includes(spectrum.kind) ? spectrum.mz.length : 0;
    return Math.abs(total - expected) > TOTAL_TOLERANCE * expected + rounding ? `total ${total} for ${expected}` : '';
  };
  const lostPoints = ({ id, kind, time }) => {
    const expected = ['srm', 'sim'].includes(kind) ? sound.traces.get(id)?.points : undefined;
    return time.length < expected ? `${time.length} points for ${expected}` : '';
  };
  return firstFault(spectra, changedTotal) ?? firstFault(chromatograms, lostPoints);
}

/**
 * Returns `{ verdict }`, which is refused, warned, unchanged, possible or blind, or else `{ fault }`.
 * After `damage.zeroedBlock` any change must be reported, unless it is `damage.inBlindSpot`.
 * `damage.onlyPoints` says that nothing but stored points changed.
 */
export function judge(reading, sound, damage) {
  if (reading.refusal) return { verdict: 'refused' };
  const forbidden = firstFault(reading.spectra, forbiddenValue);
  if (forbidden) return { fault: forbidden };
  if (reading.warnings.some((warning) => !sound.warnings.has(warning))) return { verdict: 'warned' };
  if (digestOf(reading) === sound.digest) return { verdict: 'unchanged' };
  const fault = impossibleValue(reading, sound) ?? (damage.onlyPoints ? lostSignal(reading, sound) : undefined);
  if (fault) return { fault };
  if (!damage.zeroedBlock) return { verdict: 'possible' };
  return damage.inBlindSpot ? { verdict: 'blind' } : { fault: 'a zeroed block changed the output unseen' };
}

/** A sound run must meet the oracle's own idea of what is possible. */
export const faultOfSound = (reading, sound) =>
  firstFault(reading.spectra, forbiddenValue) ?? impossibleValue(reading, sound);
