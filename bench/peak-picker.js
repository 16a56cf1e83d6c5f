/** Our peak picker beside ml-gsd: accuracy on peaks of known position, and speed on a realistic run or the one given. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gsd } from 'ml-gsd';
import { openRun } from '../dist/index.js';
import { ppm, profileScan, seeded } from '../test/support/peaks.js';
import { longRun, series } from '../test/support/recipes.js';
import { buildRun } from '../test/support/run-builder.js';

const FOUND_WITHIN_PPM = 50;

function cpuMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

async function spectraOf(path, options) {
  const spectra = [];
  const run = await openRun(path);
  const started = cpuMs();
  for await (const spectrum of run.spectra({ mobility: 'sum', ...options })) spectra.push(spectrum);
  return { spectra, ms: cpuMs() - started };
}

const gsdPeaks = ({ mz, intensity }) =>
  gsd({ x: mz, y: Float64Array.from(intensity) }, { noiseLevel: 0, realTopDetection: true }).map(({ x }) => x);

function accuracy(truths, found) {
  const errors = truths.flatMap((peaks, scan) =>
    peaks.map(([mz]) => Math.min(...Array.from(found[scan], (value) => Math.abs(ppm(value, mz))))),
  );
  const near = errors.filter((error) => error < FOUND_WITHIN_PPM).sort((a, b) => a - b);
  return {
    found: `${near.length} of ${errors.length}`,
    'median ppm': near[near.length >> 1].toFixed(2),
    'worst ppm': near.at(-1).toFixed(2),
  };
}

const scratch = mkdtempSync(join(tmpdir(), 'waters2mzml-bench-'));
try {
  const random = seeded(1);
  const truths = series(20, () => series(100, (at) => [150 + 18 * (at + random() / 2), 500 * 200 ** random()]));
  const known = buildRun(join(scratch, 'known.raw'), {
    functions: [
      {
        segments: [[50, 2000, 0.5]],
        scans: truths.map((peaks, time) => ({ time, ...profileScan(peaks, { resolution: 20_000 }) })),
      },
    ],
  });
  const ours = accuracy(
    truths,
    (await spectraOf(known, { centroid: true })).spectra.map(({ mz }) => mz),
  );
  const theirs = accuracy(truths, (await spectraOf(known)).spectra.map(gsdPeaks));

  const long = process.argv[2] ?? buildRun(join(scratch, 'long.raw'), longRun(1500));
  await spectraOf(long, { centroid: true });
  const { spectra } = await spectraOf(long);
  const points = spectra.reduce((sum, { mz }) => sum + mz.length, 0);
  const perPoint = (ms) => ((1e6 * ms) / points).toFixed(0);
  const started = cpuMs();
  spectra.forEach(gsdPeaks);
  theirs['CPU ns a point'] = perPoint(cpuMs() - started);
  ours['CPU ns a point'] = perPoint((await spectraOf(long, { centroid: true })).ms);
  console.table({ 'waters2mzml, with reading': ours, 'ml-gsd, picking alone': theirs });
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
