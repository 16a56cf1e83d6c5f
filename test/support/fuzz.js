/**
 * Converts seeded mutations of generated runs. Each must end in output that verifies or in an error that names a file.
 * usage: node test/support/fuzz.js [CASES] [FIRST_SEED]
 */
import { createWriteStream, mkdirSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import yazl from 'yazl';
import { InputError, convert, openRun, verify } from '../../dist/index.js';
import { seeded } from './peaks.js';
import { mixedRun } from './recipes.js';
import { buildRun } from './run-builder.js';

const MAX_RESIDENT_MB = 700;
const EXTREMES = [0, 1, 0xffff, 0x3fffff, 0x7fffffff, 0x7f800000, 0x7fc00000, 0x80000000, 0xffffffff, 0x7f7fffff];
const WORDS = ['', '-1', '1e999', '1e308', '0', 'NaN', '1,234', '<&">', '\x00\x1b[31m', '9'.repeat(400), '__proto__'];
const OPTIONS = [
  {},
  { salvage: true, uv: true, processed: true, keepLockSpray: true },
  { mobility: 'bins', zeros: 'flanked', srmAsSpectra: true, salvage: true },
  { mobility: 'sum', centroid: true, dda: true, compression: 'numpress' },
  { centroid: true, dda: true, processed: true, salvage: true, format: 'mzMLb' },
];

function mutate(bytes, random) {
  const below = (limit) => Math.floor(random() * limit);
  // Counts and offsets mostly stand near the start.
  const at = below(random() < 0.5 ? Math.min(bytes.length, 80) : bytes.length);
  const copy = Buffer.from(bytes);
  const changes = [
    () => copy.subarray(0, at),
    () => copy.fill(below(256), at, Math.min(copy.length, at + 1)),
    () => copy.fill(bytes[at] ^ (1 << below(8)), at, Math.min(copy.length, at + 1)),
    () => copy.fill(random() < 0.5 ? 0 : 255, at, Math.min(copy.length, at + below(200))),
    () =>
      copy.fill(
        Buffer.from(Uint32Array.of(EXTREMES[below(EXTREMES.length)]).buffer),
        at & ~1,
        Math.min(copy.length, (at & ~1) + 4),
      ),
    () => Buffer.concat([copy.subarray(0, at), copy.subarray(below(bytes.length))]),
    () =>
      Buffer.from(
        copy
          .toString('latin1')
          .replace(/\d[\d.e-]*/g, (number) => (random() < 0.15 ? WORDS[below(WORDS.length)] : number)),
        'latin1',
      ),
  ];
  return bytes.length === 0 ? bytes : changes[below(changes.length)]();
}

function seedRuns(folder) {
  const apexBin = Buffer.concat([
    Buffer.alloc(56),
    Buffer.of(116, 0, 0, 0),
    Buffer.alloc(16),
    Buffer.concat([Buffer.from('Calibration')], 40),
    Buffer.from('-lockMassZ1 556.2771'),
  ]);
  return ['packed', 'plain', 'flagged', 'sonar'].map((kind) => {
    const recipe = mixedRun({ mobility: kind === 'sonar' ? 'packed' : kind });
    Object.assign(recipe.files, {
      'Apex3DIons.csv': 'Function,m_z,rt,inten,area\n1,400.2,0.3,10,20\n',
      'Apex3D.bin': apexBin,
    });
    if (kind === 'sonar') {
      recipe.functions[0].method = {
        UseSONARMode: 'TRUE',
        SONARQuadrupoleStartMass: 300,
        SONARQuadrupoleStopMass: 900,
        SONARQuadrupolePeakWidth: 20,
      };
      recipe.files['_sonar.inf'] = 'Calibration=300,-1,0,1\nCalibration=900,6,7,8\n';
    }
    const path = buildRun(join(folder, `${kind}.raw`), recipe);
    return new Map(
      readdirSync(path)
        .sort()
        .map((name) => [name, readFileSync(join(path, name))]),
    );
  });
}

async function writeCase(folder, original, random) {
  const files = new Map(original);
  const names = [...files.keys()];
  if (random() < 0.1) {
    const zip = new yazl.ZipFile();
    const path = join(folder, 'run.raw.zip');
    for (const [name, bytes] of files) zip.addBuffer(bytes, `run.raw/${name}`, { mtime: new Date(2024, 0) });
    zip.end();
    await pipeline(zip.outputStream, createWriteStream(path));
    writeFileSync(path, mutate(readFileSync(path), random));
    return path;
  }
  for (let count = 1 + Math.floor(3 * random()); count > 0; count--) {
    const name = names[Math.floor(random() * names.length)];
    if (random() < 0.05) files.delete(name);
    else files.set(name, mutate(files.get(name) ?? Buffer.of(), random));
  }
  mkdirSync(join(folder, 'run.raw'));
  for (const [name, bytes] of files) writeFileSync(join(folder, 'run.raw', name), bytes);
  return join(folder, 'run.raw');
}

/** Returns whether the case converted, and throws if it ended badly. */
async function runCase(folder, input, options) {
  const output = join(folder, 'out');
  try {
    await convert(input, output, options);
  } catch (error) {
    if (!(error instanceof InputError) || !error.file.startsWith(input)) throw error;
    if (readdirSync(folder).length > 1) throw new Error('a failed conversion left a file', { cause: error });
    return false;
  }
  const { faults } = await verify(output, input);
  if (faults.length > 0) throw new Error(faults[0]);
  const notNumber =
    /<cvParam [^>]*name="(?!sample name|contact|instrument serial)[^>]*value="(NaN|-?Infinity)"[^>]*>/.exec(
      readFileSync(output, 'latin1'),
    );
  if (notNumber) throw new Error(notNumber[0]);
  const run = await openRun(input);
  try {
    run.apexIons();
    run.apexParameters();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  } finally {
    run.close();
  }
  return true;
}

const [cases = 20_000, firstSeed = 1] = process.argv.slice(2).map(Number);
const scratch = mkdtempSync(join(tmpdir(), 'waters2mzml-fuzz-'));
const tally = { converted: 0, refused: 0, failed: 0, slowestMs: 0, residentMb: 0 };
try {
  const runs = seedRuns(scratch);
  for (let seed = firstSeed; seed < firstSeed + cases; seed++) {
    const random = seeded(Math.imul(seed, 0x9e3779b1));
    const folder = mkdtempSync(join(scratch, 'case-'));
    const input = await writeCase(folder, runs[seed % runs.length], random);
    const started = performance.now();
    try {
      tally[(await runCase(folder, input, OPTIONS[seed % OPTIONS.length])) ? 'converted' : 'refused']++;
    } catch (error) {
      tally.failed++;
      console.error(`seed ${seed}:`, error);
    }
    tally.slowestMs = Math.max(tally.slowestMs, Math.round(performance.now() - started));
    rmSync(folder, { recursive: true });
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
tally.residentMb = Math.round(process.resourceUsage().maxRSS / 1024);
console.log(JSON.stringify(tally));
process.exitCode = tally.failed > 0 || tally.residentMb > MAX_RESIDENT_MB ? 1 : 0;
