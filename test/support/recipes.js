/** Generated runs that the fixtures, the tests, the fuzzer and the benchmarks share. */
import { encodeRecords, indexRecord } from './encoders.js';
import { centroidScan, frameScan, isotopes, noise, profileScan, seeded } from './peaks.js';
import { TYPES } from './run-builder.js';

export const LEUCINE_ENKEPHALIN = 556.2766;

export const series = (count, make) => Array.from({ length: count }, (_, at) => make(at));
const elution = (time, apex, width) => Math.exp(-(((time - apex) / width) ** 2) / 2);

/** An MSe run of three compounds, whose masses drift from +12 to +18 ppm. */
export function demoRun() {
  const random = seeded(1);
  const compounds = [
    { mz: 195.0877, apex: 0.5, fragments: [138.0662, 110.0713] },
    { mz: 311.0809, apex: 1.0, fragments: [156.0768, 108.0444] },
    { mz: 609.2807, apex: 1.5, fragments: [397.2122, 195.0652] },
  ];
  const scans = (count, start, step, peaksAt) =>
    series(count, (at) => {
      const time = start + at * step;
      const peaks = peaksAt(time).map(([mz, height]) => [mz * (1 + (12 + 3 * time) * 1e-6), height]);
      return { time, ...profileScan([...peaks, ...noise(random, 4)]) };
    });
  const ions = (time, masses) =>
    compounds.flatMap((each) => masses(each).flatMap((mz) => isotopes(mz, 1, 20_000 * elution(time, each.apex, 0.08))));
  const heading = 'TOF PARENT FUNCTION';
  return {
    header: {
      'Acquired Name': 'demo',
      'Sample Description': 'Generated data, not a measurement',
      'MS Method': 'C:\\Demo.PRO\\ACQUDB\\mse.EXP',
    },
    method: { 'Experiment Reference Compound Name:': 'Leu Enk' },
    functions: [
      {
        heading,
        statistics: { cone: 30, energy: 6 },
        scans: scans(40, 0.02, 0.05, (time) => ions(time, ({ mz }) => [mz])),
      },
      {
        heading,
        method: { 'Ramp High Energy from': '15.0 to 40.0' },
        statistics: { cone: 30, energy: 15 },
        scans: scans(40, 0.045, 0.05, (time) => ions(time, ({ fragments }) => fragments)),
      },
      { heading, lockSpray: true, scans: scans(8, 0.01, 0.28, () => isotopes(LEUCINE_ENKEPHALIN, 1, 5000)) },
    ],
    analog: [{ name: 'Column Temp', unit: '° C', points: series(20, (at) => [at / 10, 40 + (at % 3) / 10]) }],
  };
}

export function processedFiles(step, mz, intensity, flags, { flagsAt = 7, maxEnt = false, wide = true } = {}) {
  const record = indexRecord({ offset: 0, count: mz.length, flags: 0, tic: 0, time: 0.5 }, wide);
  record[flagsAt] = flags;
  const name = `_PROC${String(step).padStart(3, '0')}`;
  return {
    [`${name}.IDX`]: record,
    [`${name}.DAT`]: encodeRecords(13, mz, intensity),
    ...(maxEnt && { [`${name}.MAX`]: Buffer.from(Float32Array.of(mz.length).buffer) }),
  };
}

/** A little of everything that a run can hold. */
export function mixedRun({ mobility = 'packed' } = {}) {
  const random = seeded(2);
  const shifted = (peaks) => peaks.map(([mz, height]) => [mz * (1 + 20e-6), height]);
  const frame = (time) => ({
    time,
    ...frameScan(
      {
        2: shifted(isotopes(400.2, 2, 900)),
        5: shifted([
          [400.2, 50],
          [785.5, 300],
        ]),
        6: noise(random, 3),
      },
      8,
    ),
  });
  return {
    header: {
      'User Name': 'operator',
      'Laboratory Name': 'laboratory',
      SampleID: 'sample 1',
      'Inlet Method': 'C:\\a\\gradient',
    },
    method: { 'EDC Delay Coefficient': '1.4500', 'ADC Pushes Per IMS Increment': '1' },
    functions: [
      {
        mobility,
        wideIndex: true,
        calibration: '1.0e-5,1.0,T1',
        statistics: { pusher: 9070, energy: 4 },
        scans: series(4, (at) => frame(0.1 + 0.2 * at)),
      },
      {
        type: TYPES.tofMsMs,
        heading: 'TOF SURVEY FUNCTION',
        layout: 13,
        statistics: { setMass: 400.21, energy: 25, cone: 30 },
        scans: [0.15, 0.2, 0.35].map((time) => ({
          time,
          ...centroidScan([
            [175.119, 40],
            [300.1, 12],
          ]),
        })),
      },
      {
        lockSpray: true,
        method: { 'Lock Mass': LEUCINE_ENKEPHALIN },
        scans: series(3, (at) => ({ time: 0.05 + 0.3 * at, ...profileScan(shifted([[LEUCINE_ENKEPHALIN, 4000]])) })),
      },
      {
        type: TYPES.mrm,
        layout: 11,
        negative: true,
        segments: [
          [303.2, 259.2, 0.02],
          [303.2, 205.1, 0.03],
        ],
        voltages: [
          [30, 14],
          [30, 18],
        ],
        compounds: ['first', 'second'],
        scans: series(5, (at) => ({ time: 0.12 + 0.1 * at, intensity: [100 * at, 7] })),
      },
      {
        type: TYPES.diodeArray,
        layout: 9,
        segments: [[210, 212, 0]],
        scans: series(2, (at) => ({ time: 0.4 * at, mz: [210, 211, 212], intensity: [-250, 0, 900], profile: true })),
      },
    ],
    analog: [{ name: 'System Pressure', unit: 'psi', points: series(4, (at) => [at / 4, 6000 + at]) }],
    files: {
      '_INLET.INF': 'Gradient: 5 to 95% B\r\n',
      'mob_cal.csv': '* Coefficient: 300.5\r\n* Exponent: 0.55\r\n* t0: 0.5\r\n',
      ...processedFiles(1, [10_000, 10_001, 10_002], [1, 9, 2], 0x78, { maxEnt: true }),
    },
  };
}

/**
 * A long LC run of eluting isotope patterns over single-ion noise, with about 3,000 points in each scan. Its scans
 * repeat after `distinct`, since making them takes far longer than converting them.
 */
export function longRun(count, { mobility, distinct = 60 } = {}) {
  const random = seeded(3);
  const compounds = series(200, () => {
    const mz = 150 + 1000 * random();
    const charge = 1 + Math.floor(3 * random());
    return {
      peaks: isotopes(mz, charge, 30 * 1000 ** random()),
      apex: distinct * random(),
      bin: Math.round(25 + mz / 12 / Math.sqrt(charge)),
    };
  });
  const jitter = (height) => (height < 0.3 ? 0 : height + 2 * Math.sqrt(height) * random.normal());
  const scans = series(Math.min(count, distinct), (at) => {
    const peaksByBin = {};
    const add = (bin, peaks, share) =>
      (peaksByBin[bin] ??= []).push(...peaks.map(([mz, height]) => [mz, height * share]));
    for (const { peaks, apex, bin } of compounds)
      for (const near of [-1, 0, 1]) add(bin + near, peaks, elution(at, apex, 1.2) / (1 + 2 * near * near));
    for (const peak of noise(random, 250, 8)) add(20 + Math.floor(60 * random()), [peak], 1);
    return frameScan(peaksByBin, 200, { resolution: 25_000, jitter });
  });
  const repeated = function* () {
    for (let at = 0; at < count; at++) yield { time: at / 60, ...scans[at % distinct] };
  };
  return {
    functions: [
      {
        mobility,
        wideIndex: true,
        calibration: '-7.0e-5,0.9995,3.2e-5,T1',
        statistics: { pusher: 9070, cone: 30 },
        scans: repeated(),
      },
    ],
  };
}

/** The mixed run, with its first function acquired as SONAR. */
export function sonarRun() {
  const recipe = mixedRun();
  recipe.functions[0].method = {
    UseSONARMode: 'TRUE',
    SONARQuadrupoleStartMass: 300,
    SONARQuadrupoleStopMass: 900,
    SONARQuadrupolePeakWidth: 20,
  };
  recipe.files['_sonar.inf'] = 'Calibration=300,-1,0,1\nCalibration=900,6,7,8\n';
  return recipe;
}

/** An MS function, and a targeted one whose method has a placeholder for its list of precursors. Masses are 30 ppm high. */
export function hdmrmRun(setMasses = [600.25, 600.25, 700.5]) {
  const scan = (time, mz) => ({ time, ...centroidScan([[mz * (1 + 30e-6), 999]]) });
  const scans = setMasses.map((setMass, at) => ({ ...scan(1.1 + at / 10, 300), statistics: { setMass } }));
  return {
    functions: [
      { scans: [scan(1, 600.25)] },
      { type: TYPES.tofMsMs, heading: 'MOBILITY MSMS FUNCTION', method: { 'Set Mass': '50.0' }, scans },
      { lockSpray: true, method: { 'Lock Mass': LEUCINE_ENKEPHALIN }, scans: [scan(0.9, LEUCINE_ENKEPHALIN)] },
    ],
  };
}

/** Three scans of one precursor, whose centroids scatter as a quadrupole's do. */
export function quadrupoleDdaRun() {
  const scans = [175.1, 175.18, 175.12].map((mz, at) => ({
    time: 1.1 + at / 10,
    ...centroidScan([
      [mz, at === 1 ? 200 : 100],
      [176.1 + 0.04 * at, 20],
    ]),
  }));
  return {
    functions: [
      { type: TYPES.scan, scans: [{ time: 1, ...centroidScan([[500.3, 999]]) }] },
      { type: TYPES.product, statistics: { setMass: 500.3 }, scans },
    ],
  };
}
