import { expect, test } from 'vitest';
import { judge, summarize } from './oracle.js';

const spectrum = (scan, changes) => ({
  id: `scan=${scan}`,
  functionNumber: 1,
  kind: 'ms1',
  axis: 'mz',
  centroided: true,
  time: scan,
  scanWindow: { from: 50, to: 1000 },
  mz: Float64Array.of(100, 200),
  intensity: Float32Array.of(5, 7),
  precursors: [],
  ...changes,
});

const reading = ({ second, trace, ...rest } = {}) => ({
  warnings: ['as ever'],
  metadata: {},
  spectra: [spectrum(1), spectrum(2, second)],
  chromatograms: [
    { id: 'pump', kind: 'pressure', time: Float64Array.of(0, 1, 2), intensity: Float32Array.of(9, 9, 9), ...trace },
  ],
  ...rest,
});

const sound = summarize(reading());
const moved = { second: { mz: Float64Array.of(100, 201) } };

test.each([
  [{}, { zeroedBlock: true }, 'unchanged'],
  [{ refusal: 'is cut short' }, {}, 'refused'],
  [{ ...moved, warnings: ['may be damaged'] }, { zeroedBlock: true }, 'warned'],
  [moved, { zeroedBlock: true, inBlindSpot: true }, 'blind'],
  [moved, { onlyPoints: true }, 'possible'],
])('the oracle accepts %j', (changes, damage, verdict) => {
  expect(judge(reading(changes), sound, damage)).toEqual({ verdict });
});

test.each([
  [/zeroed block/, moved, { zeroedBlock: true }],
  [/zeroed block/, { metadata: { sample: {} } }, { zeroedBlock: true }],
  [/mass 0/, { second: { mz: Float64Array.of(0, 200) }, warnings: ['may be damaged'] }],
  [/mass NaN/, { second: { mz: Float64Array.of(100, NaN) } }],
  [/unsorted/, { second: { mz: Float64Array.of(200, 100) } }],
  [/outside the scan window/, { second: { mz: Float64Array.of(100, 2000) } }],
  [/intensity -5/, { second: { intensity: Float32Array.of(-5, 17) } }],
  [/time 10000000000/, { second: { time: 1e10 } }],
  [/time 0.5/, { second: { time: 0.5 } }],
  [/neutral masses/, { second: { axis: 'mass' } }],
  [/profile and centroids/, { second: { centroided: false } }],
  [/selectedMz/, { second: { precursors: [{ selectedMz: 1e-40 }] } }],
  [/time falls to 0/, { trace: { time: Float64Array.of(0, 1, 0) } }],
  [/pump: value/, { trace: { intensity: Float32Array.of(9, 1e30, 9) } }],
  [/total 11 for 12/, { second: { intensity: Float32Array.of(4, 7) } }, { onlyPoints: true }],
  [/1 spectra for 2/, { spectra: [spectrum(1)] }, { onlyPoints: true }],
])('the oracle finds %s', (fault, changes, damage = {}) => {
  expect(judge(reading(changes), sound, damage).fault).toMatch(fault);
});
