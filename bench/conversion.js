/** Times whole conversions beside their baselines. See docs/performance.md. */
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { program } from 'commander';
import { convert } from '../dist/index.js';
import { longRun } from '../test/support/recipes.js';
import { buildRun } from '../test/support/run-builder.js';
import { sharesOf } from './serial-share.js';

const BIN = join(import.meta.dirname, '../bin/waters2mzml.js');
const OFF = ['--lockmass', 'off'];
const SUM = ['--mobility', 'sum', ...OFF];
const CONVERSIONS = {
  sum: ['out.mzML', ...SUM],
  'sum, 1 thread': ['out.mzML', ...SUM, '--threads', '1'],
  'sum, gzip': ['out.mzML.gz', ...SUM],
  'sum, numpress': ['out.mzML', ...SUM, '--compression', 'numpress'],
  'sum, mzMLb': ['out.mzMLb', ...SUM],
  'sum, no source checksums': ['out.mzML', ...SUM, '--no-source-checksums'],
  'sum, centroid': ['out.mzML', ...SUM, '--centroid'],
  'sum, zlib level 1': ['out.mzML', ...SUM, '--level', '1'],
  imzML: ['out.imzML', '--pixels', '58', ...OFF],
  frames: ['out.mzML', ...OFF],
  'frames, centroid': ['out.mzML', '--centroid', ...OFF],
  'frames, pseudo-MS/MS': ['out.mzML', '--pseudo-msms', ...OFF],
  bins: ['out.mzML', '--mobility', 'bins', ...OFF],
};
const BATCH_COPIES = 60;
const CAPPED = ['sh', '-c', 'ulimit -v 4000000; exec "$@"', 'sh'];

program
  .argument('[run]', 'a run to convert instead of a generated one')
  .option('--rounds <N>', 'how often to run each row', Number, 5)
  .option('--frames <N>', 'the length of the generated run', Number, 5000)
  .option(
    '--rows <PATTERN>',
    'only rows whose name matches; "msconvert bins" takes minutes, "batch" makes 60 copies, and "pseudo" needs MSe',
    '^(?!msconvert bins|batch|frames, pseudo)',
  )
  .option('--lockmass <MZ>', "also time a conversion with the run's lock mass; every other row has it off")
  .option('--shares', "also profile one thread, for the main thread's share of the work")
  .parse();
const { rounds, frames, rows: wanted, lockmass, shares } = program.opts();
const scratch = mkdtempSync(join(tmpdir(), 'waters2mzml-bench-'));
const inScratch = (name) => join(scratch, name);

function timed(command, args) {
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(command, args, { encoding: 'utf8' });
  if (status !== 0) throw new Error(`${command} failed: ${stderr}`);
  return { seconds: (performance.now() - started) / 1000, stdout };
}

/** Runs our command, with `before` in front of Node. */
function command(args, before = []) {
  const [probe, memory] = ['probe.cjs', 'memory'].map(inScratch);
  writeFileSync(
    probe,
    `process.on('exit', () => require('fs').writeFileSync(${JSON.stringify(memory)}, String(process.resourceUsage().maxRSS)));`,
  );
  const [first, ...rest] = [...before, process.execPath, '--require', probe, BIN, ...args];
  return { ...timed(first, rest), memoryMb: (Number(readFileSync(memory)) * 1024) / 1e6 };
}

function conversion(runs, [name, ...args], before) {
  const { stdout, ...measured } = command([...runs, '-o', inScratch(name), '--json', '-q', ...args], before);
  const results = stdout.trim().split('\n').map(JSON.parse);
  for (const { files } of results) for (const file of files) rmSync(file);
  const total = (key) => results.reduce((sum, result) => sum + result[key], 0);
  return { ...measured, points: total('points'), bytes: total('bytes') };
}

/** Calls `make` when it is first needed. */
function lazy(make) {
  let made;
  return () => (made ??= make());
}

/** The rows that start from the summed mzML. */
function rowsOfOutput(run) {
  const [kept, output] = ['kept.mzML', 'limit'].map(inScratch);
  const summed = lazy(() => convert(run, kept, { mobility: 'sum', lockMass: 'off' }));
  const limit = (ending) => async () => {
    const { bytes, points } = await summed();
    const inputs = readdirSync(run)
      .filter((name) => /_func\d+\.dat$/i.test(name))
      .map((name) => join(run, name));
    const { seconds } = timed(process.execPath, [
      join(import.meta.dirname, 'limit.cjs'),
      output,
      bytes,
      ending,
      ...inputs,
    ]);
    rmSync(output);
    return { seconds, bytes, points };
  };
  const verify =
    (...args) =>
    async () => ({ points: (await summed()).points, ...command(['verify', kept, ...args]) });
  return [
    ['limit', limit('leave')],
    ['limit, synced', limit('sync')],
    ['verify with the run', verify(run)],
    ['verify alone', verify()],
  ];
}

function zipRow(run) {
  const zip = lazy(() => {
    timed('sh', ['-c', 'cd "$1" && zip -qr "$2" "$3"', 'sh', dirname(run), inScratch('run.zip'), basename(run)]);
    return inScratch('run.zip');
  });
  return ['sum, zipped', () => conversion([zip()], CONVERSIONS.sum)];
}

function extractRows(run) {
  const table = (kind, ...args) => command(['extract', kind, run, '-o', inScratch('out.csv'), ...OFF, ...args]);
  return [
    ['extract spectrum', () => table('spectrum', '--functions', '1')],
    ['extract chromatogram', () => table('chromatogram')],
  ];
}

function batchRows(run) {
  const copies = lazy(() =>
    Array.from({ length: BATCH_COPIES }, (_, at) => {
      cpSync(run, inScratch(`${at}.raw`), { recursive: true });
      return inScratch(`${at}.raw`);
    }),
  );
  return [
    ['batch', () => conversion(copies(), ['batch'])],
    ['batch, 1 thread', () => conversion(copies(), ['batch', '--threads', '1'])],
  ];
}

function printShares(run) {
  const [output, profile] = ['out.mzML', 'cpu.json'].map(inScratch);
  const profiling = ['--cpu-prof', '--cpu-prof-dir', scratch, '--cpu-prof-name', 'cpu.json'];
  timed(process.execPath, [...profiling, BIN, run, '-o', output, '-q', '--threads', '1', ...SUM]);
  for (const [part, share] of Object.entries(sharesOf(JSON.parse(readFileSync(profile, 'utf8')))))
    console.log(`${part}: ${(100 * share).toFixed(1)}% of a summed conversion on one thread`);
}

function msconvert(run, mobility) {
  const [plain, output] = [`${mobility}.mzML`, 'msconvert.mzML'].map(inScratch);
  let points;
  return async () => {
    points ??= (await convert(run, plain, { mobility, lockMass: 'off', compression: 'none' })).points;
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
    ...Object.entries(CONVERSIONS).map(([name, args]) => [name, () => conversion([run], args)]),
    ...(process.platform === 'linux' ? [['sum, capped', () => conversion([run], CONVERSIONS.sum, CAPPED)]] : []),
    ...(lockmass
      ? [['sum, lock mass', () => conversion([run], ['out.mzML', '--mobility', 'sum', '--lockmass', lockmass])]]
      : []),
    ...(spawnSync('zip', ['-v']).error ? [] : [zipRow(run)]),
    ...extractRows(run),
    ...rowsOfOutput(run),
    ...batchRows(run),
    ...(hasMsconvert ? ['sum', 'bins'].map((mobility) => [`msconvert ${mobility}`, msconvert(run, mobility)]) : []),
    ['empty Node script', emptyScript()],
  ].filter(([name]) => new RegExp(wanted).test(name));

  // Row by row within each round, so that a busy minute slows all alike.
  const results = rows.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [at, [, measure]] of rows.entries()) results[at].push(await measure());
  }
  const summedPoints = new Set(
    results.filter((_, at) => /^(sum(?!, centroid)|msconvert sum)/.test(rows[at][0])).map(([{ points }]) => points),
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
  if (shares) printShares(run);
  console.log('limit: one thread that only reads and SHA-1s the DAT, and SHA-1s and writes as many bytes as "sum"');
  console.log(
    hasMsconvert
      ? "msconvert: re-encodes the same spectra from uncompressed mzML with -z; it cannot read Waters files on Linux, so it stands in for ProteoWizard's writer"
      : "msconvert is not installed (Debian's libpwiz-tools), so that baseline is missing",
  );
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
