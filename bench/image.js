/** Times a generated TOF image to imzML beside mzML. See docs/performance.md. */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { program } from 'commander';
import { raster, tissueScans, tofFunction } from '../test/support/images.js';
import { buildRun } from '../test/support/run-builder.js';

const BIN = join(import.meta.dirname, '../bin/waters2mzml.js');
const FORMATS = ['mzML', 'imzML'];
const WIDTH = 400;

program
  .option('--rows <N>', `rows of ${WIDTH} pixels; 500 make an ibd of over 4 GiB`, Number, 250)
  .option('--points <N>', 'in each pixel', Number, 2000)
  .option('--rounds <N>', 'how often to run each format', Number, 3)
  .option('--verify', 'check the last imzML against the run')
  .parse();
const { rows, points, rounds, verify } = program.opts();
const scratch = mkdtempSync(join(tmpdir(), 'waters2mzml-bench-'));
const [run, probe, usage] = ['image.raw', 'probe.cjs', 'usage'].map((name) => join(scratch, name));

function command(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, ['--require', probe, BIN, ...args], {
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(stderr);
  return stdout;
}

function measure(format, isLast) {
  const started = performance.now();
  const result = JSON.parse(command(run, '-o', join(scratch, `out.${format}`), '--json', '-q'));
  const seconds = (performance.now() - started) / 1000;
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(readFileSync(usage));
  if (result.points !== WIDTH * rows * points) throw new Error(`${format} has ${result.points} points`);
  if (verify && isLast && format === 'imzML') console.log(command('verify', result.output, run));
  for (const file of result.files) rmSync(file);
  return {
    'wall s': seconds,
    'CPU s': (userCPUTime + systemCPUTime) / 1e6,
    'of that in the system': systemCPUTime / 1e6,
    'peak memory MB': (maxRSS * 1024) / 1e6,
    'output MB': result.bytes / 1e6,
  };
}

try {
  writeFileSync(
    probe,
    `process.on('exit', () => require('fs').writeFileSync(${JSON.stringify(usage)}, JSON.stringify(process.resourceUsage())));`,
  );
  const scan = tissueScans(WIDTH, rows, points);
  buildRun(run, {
    functions: [tofFunction(raster(WIDTH, rows), { scan, wideIndex: true, calibration: '-7.0e-5,0.9995,3.2e-5,T1' })],
  });
  // Format by format within each round, so that a busy minute slows both alike.
  const results = Array.from({ length: rounds }, (_, round) =>
    FORMATS.map((format) => measure(format, round === rounds - 1)),
  );
  const table = FORMATS.map((format, at) => {
    const summary = (name) => {
      const sorted = results.map((round) => round[at][name]).sort((a, b) => a - b);
      return Number(sorted[name.startsWith('peak') ? rounds - 1 : rounds >> 1].toFixed(1));
    };
    return [format, Object.fromEntries(Object.keys(results[0][at]).map((name) => [name, summary(name)]))];
  });
  console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}, medians of ${rounds}`);
  console.table(Object.fromEntries(table));
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
