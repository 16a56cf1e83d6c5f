/** Times whole conversions beside two baselines. See docs/performance.md. */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { program } from 'commander';
import { convert, openRun } from '../dist/index.js';
import { longRun } from '../test/support/recipes.js';
import { buildRun } from '../test/support/run-builder.js';

const BIN = join(import.meta.dirname, '../bin/waters2mzml.js');
const SUM = ['--mobility', 'sum'];
const CONVERSIONS = {
  sum: ['out.mzML', ...SUM],
  'sum, 1 thread': ['out.mzML', ...SUM, '--threads', '1'],
  'sum, mzMLb': ['out.mzMLb', ...SUM],
  'sum, centroid': ['out.mzML', ...SUM, '--centroid'],
  'sum, zlib level 1': ['out.mzML', ...SUM, '--level', '1'],
  frames: ['out.mzML'],
  'frames, centroid': ['out.mzML', '--centroid'],
  bins: ['out.mzML', '--mobility', 'bins'],
};

program
  .argument('[run]', 'a run to convert instead of a generated one')
  .option('--rounds <N>', 'how often to run each row', Number, 5)
  .option('--frames <N>', 'the length of the generated run', Number, 5000)
  .option('--rows <PATTERN>', 'only rows whose name matches; "msconvert bins" takes minutes', '^(?!msconvert bins)')
  .parse();
const { rounds, frames, rows: wanted } = program.opts();
const scratch = mkdtempSync(join(tmpdir(), 'waters2mzml-bench-'));
const inScratch = (name) => join(scratch, name);

function timed(command, args) {
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(command, args, { encoding: 'utf8' });
  if (status !== 0) throw new Error(`${command} failed: ${stderr}`);
  return { seconds: (performance.now() - started) / 1000, stdout };
}

function conversion(run, [name, ...args]) {
  const [output, probe, memory] = [name, 'probe.cjs', 'memory'].map(inScratch);
  writeFileSync(
    probe,
    `process.on('exit', () => require('fs').writeFileSync(${JSON.stringify(memory)}, String(process.resourceUsage().maxRSS)));`,
  );
  return () => {
    const { seconds, stdout } = timed(process.execPath, [
      '--require',
      probe,
      BIN,
      run,
      '-o',
      output,
      '--json',
      '-q',
      ...args,
    ]);
    const { points, bytes } = JSON.parse(stdout);
    rmSync(output);
    return { seconds, points, bytes, memoryMb: (Number(readFileSync(memory)) * 1024) / 1e6 };
  };
}

/** One thread that does nothing but zlib at level 1. Only that is timed. */
function floor(path) {
  return async () => {
    const run = await openRun(path);
    const result = { seconds: 0, points: 0 };
    for await (const { mz, intensity } of run.spectra({ mobility: 'sum' })) {
      const started = performance.now();
      for (const array of [mz, intensity]) deflateSync(array, { level: 1 });
      result.seconds += (performance.now() - started) / 1000;
      result.points += mz.length;
    }
    run.close();
    return result;
  };
}

function msconvert(run, mobility) {
  const [plain, output] = [`${mobility}.mzML`, 'msconvert.mzML'].map(inScratch);
  let points;
  return async () => {
    points ??= (await convert(run, plain, { mobility, compression: 'none' })).points;
    const { seconds } = timed('msconvert', [plain, '-z', '-o', scratch, '--outfile', 'msconvert.mzML']);
    const bytes = statSync(output).size;
    rmSync(output);
    return { seconds, points, bytes };
  };
}

function emptyScript() {
  writeFileSync(inScratch('empty.cjs'), '');
  return () => timed(process.execPath, [inScratch('empty.cjs')]);
}

try {
  const run = program.args[0] ?? buildRun(inScratch('generated.raw'), longRun(frames, { mobility: 'packed' }));
  const hasMsconvert = !spawnSync('msconvert', ['--help']).error;
  const rows = [
    ...Object.entries(CONVERSIONS).map(([name, args]) => [name, conversion(run, args)]),
    ['floor', floor(run)],
    ...(hasMsconvert ? ['sum', 'bins'].map((mobility) => [`msconvert ${mobility}`, msconvert(run, mobility)]) : []),
    ['empty Node script', emptyScript()],
  ].filter(([name]) => new RegExp(wanted).test(name));

  // Row by row within each round, so that a busy minute slows all alike.
  const results = rows.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [at, [, measure]] of rows.entries()) results[at].push(await measure());
  }
  const summedPoints = new Set(
    results
      .filter((_, at) => /^(sum(?!, centroid)|floor|msconvert sum)/.test(rows[at][0]))
      .map(([{ points }]) => points),
  );
  if (summedPoints.size > 1) throw new Error(`the rows did not handle the same points: ${[...summedPoints]}`);

  const rounded = (value, digits) => (Number.isFinite(value) ? Number(value.toFixed(digits)) : '');
  const table = rows.map(([name], at) => {
    const sorted = results[at].toSorted((a, b) => a.seconds - b.seconds);
    const { seconds, points, bytes } = sorted[sorted.length >> 1];
    return [
      name,
      {
        'median s': rounded(seconds, 3),
        'fastest s': rounded(sorted[0].seconds, 3),
        'M points': rounded(points / 1e6, 2),
        'M points/s': rounded(points / 1e6 / seconds, 1),
        'output MB': rounded(bytes / 1e6, 1),
        'peak memory MB': rounded(Math.max(...sorted.map(({ memoryMb }) => memoryMb)), 0),
      },
    ];
  });
  console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}, ${rounds} rounds`);
  console.table(Object.fromEntries(table));
  console.log('floor: one thread running only zlib.deflateSync at level 1 on the summed arrays');
  console.log(
    hasMsconvert
      ? "msconvert: re-encodes the same spectra from uncompressed mzML with -z; it cannot read Waters files on Linux, so it stands in for ProteoWizard's writer"
      : "msconvert is not installed (Debian's libpwiz-tools), so that baseline is missing",
  );
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
