/** Recipes for the generated runs that the fuzzer damages. */
import { centroidScan, noise, seeded } from '../support/peaks.js';
import { demoRun, mixedRun, series, sonarRun } from '../support/recipes.js';
import { TYPES } from '../support/run-builder.js';

function withApex(recipe) {
  Object.assign(recipe.files, {
    'Apex3DIons.csv': 'Function,m_z,rt,inten,area\n1,400.2,0.3,10,20\n',
    'Apex3D.bin': Buffer.concat([
      Buffer.alloc(56),
      Buffer.of(116, 0, 0, 0),
      Buffer.alloc(16),
      Buffer.concat([Buffer.from('Calibration')], 40),
      Buffer.from('-lockMassZ1 556.2771'),
    ]),
  });
  return recipe;
}

function shortMseRun() {
  const recipe = demoRun();
  for (const fn of recipe.functions) fn.scans = fn.scans.filter(({ time }) => time < 0.7);
  return recipe;
}

/** Its files span several sectors, and its faint scans add up to only a count or so for each point. */
function quadrupoleRun() {
  const random = seeded(4);
  const counts = (peaks) => centroidScan(peaks.map(([mz, height]) => [mz, Math.floor(height)]));
  return {
    header: { Instrument: 'XEVO-TQS#NotSet' },
    functions: [
      {
        type: TYPES.scan,
        layout: 9,
        calibration: '-2.4e-1,1.0005,-5.3e-7,T0',
        statistics: { cone: 25 },
        scans: series(30, (at) => ({ time: at / 10, ...counts(noise(random, 40, at % 2 ? 1.2 : 50_000)) })),
      },
      {
        type: TYPES.sir,
        layout: 2,
        segments: series(8, (at) => [200 + 20 * at, 0, 0.02]),
        statistics: { cone: 30 },
        scans: series(70, (at) => ({ time: at / 25, intensity: series(8, () => Math.floor(900 * random() ** 4)) })),
      },
    ],
    analog: [{ name: 'Detector', unit: 'mV', points: series(300, (at) => [at / 100, random.normal()]) }],
  };
}

export const GENERATED_RUNS = {
  packed: () => withApex(mixedRun({ mobility: 'packed' })),
  plain: () => mixedRun({ mobility: 'plain' }),
  flagged: () => mixedRun({ mobility: 'flagged' }),
  sonar: sonarRun,
  mse: shortMseRun,
  quadrupole: quadrupoleRun,
};
