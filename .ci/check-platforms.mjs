/**
 * Runs executables from release/, and compares all that they write with what the package writes on this machine.
 * usage: node .ci/check-platforms.mjs TARGET...
 * On Linux, win-x64 runs under Wine and linux-arm64 under qemu. `packed-arm64` is the npm package on Node for arm64.
 */
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import * as tar from 'tar';
import yazl from 'yazl';
import { HOST, ROOT, executableOf, nodeFor, pack } from '../executables/packages.mjs';
import { longRun, mixedRun } from '../test/support/recipes.js';
import { buildRun } from '../test/support/run-builder.js';

const QEMU = ['qemu-aarch64', '-L', '/usr/aarch64-linux-gnu'];
const LONG = Array(3).fill('Messungen für 質量 '.repeat(6).trim()).join('/');

const THREADED = ['long.raw', '-o', 'out/long.mzMLb', '--centroid', '--threads', '2', '--json'];
const COMMANDS = [
  THREADED,
  ['demo.raw', '-o', 'out/demo.mzML'],
  ['demo.raw', '-o', 'out/demo.mzML.gz', '--compression', 'numpress'],
  ['dda.raw', '-o', 'out/dda.mgf'],
  ['image.raw', '-o', 'out/image.imzML'],
  ['zipped.zip', 'tarred.tgz', '-o', 'out/archives/'],
  ['d*.raw', '-o', 'out/mask/'],
  [`${LONG}/Prøve.raw`, '-o', `out/${LONG}/`, '--format', 'mzMLb'],
  ['batch', '-o', 'out/batch/', '--threads', '2'],
  ['msconvert', 'demo.raw', '--filter', 'msLevel 1', '-o', 'out/msconvert'],
  ['extract', 'spectrum', 'demo.raw', '--ms-level', '1', '-o', 'out/spectrum.csv'],
  ['info', 'demo.raw', '--html', 'out/demo.html'],
  ['verify', 'out/demo.mzML', 'demo.raw', `out/${LONG}/Prøve.mzMLb`, `${LONG}/Prøve.raw`],
];

const scratch = fs.realpathSync.native(fs.mkdtempSync(join(tmpdir(), 'waters2mzml-platforms-')));
const work = join(scratch, 'work');
const env = {
  ...process.env,
  LC_ALL: 'C.UTF-8',
  WINEPREFIX: join(scratch, 'wine'),
  WINEDEBUG: '-all',
  WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe=',
};

/** Returns what it printed. That goes through a file, since Node under Wine cannot write to a pipe. */
function run([program, ...args], status = 0, cwd = work) {
  const log = join(scratch, 'log');
  const descriptor = fs.openSync(log, 'w');
  const ended = spawnSync(program, args, { cwd, env, stdio: ['ignore', descriptor, descriptor], timeout: 300_000 });
  fs.closeSync(descriptor);
  const printed = fs.readFileSync(log, 'utf8');
  assert.equal(ended.status, status, `${program} ${args.join(' ')}\n${ended.error ?? printed}`);
  return printed;
}

async function makeInputs() {
  const demo = join(ROOT, 'fixtures/demo.raw');
  const copies = ['demo.raw', `${LONG}/Prøve.raw`, ...Array.from({ length: 30 }, (_, at) => `batch/${at}.raw`)];
  for (const path of copies) fs.cpSync(demo, join(work, path), { recursive: true });
  buildRun(join(work, 'long.raw'), longRun(700, { mobility: 'packed', distinct: 8 }));
  buildRun(join(work, 'dda.raw'), mixedRun());
  fs.cpSync(join(ROOT, 'fixtures/format-2/tof.raw'), join(work, 'image.raw'), { recursive: true });
  const zip = new yazl.ZipFile();
  for (const name of fs.readdirSync(demo)) zip.addFile(join(demo, name), `zipped.raw/${name}`);
  zip.end();
  await pipeline(zip.outputStream, fs.createWriteStream(join(work, 'zipped.zip')));
  await tar.create({ file: join(work, 'tarred.tgz'), cwd: work, gzip: true }, ['dda.raw']);
}

const digestOf = (path) => createHash('sha1').update(fs.readFileSync(path)).digest('hex');

/** Runs the commands, and returns the digest of each file that they wrote. */
function outputsOf(command, list) {
  const out = join(work, 'out');
  fs.rmSync(out, { recursive: true, force: true });
  fs.mkdirSync(out);
  for (const args of list) {
    const printed = run([...command, ...args]);
    if (args === THREADED) assert.match(printed, /"threads":2/);
  }
  const files = fs.readdirSync(out, { recursive: true }).filter((name) => fs.statSync(join(out, name)).isFile());
  return Object.fromEntries(files.map((name) => [name.replaceAll('\\', '/'), digestOf(join(out, name))]));
}

/** What only Windows can get wrong. It follows `COMMANDS`, whose outputs are `expected`. */
function checkWindows(command, expected) {
  const folder = HOST === 'win-x64' ? work : `Z:${work.replaceAll('/', '\\')}`;
  const long = LONG.replaceAll('/', '\\');
  run([...command, 'verify', `${folder}\\out\\${long}`, `\\\\?\\${folder}\\${long}\\PRØVE.RAW`]);
  const spellings = [
    ['DEMO.RAW', 'demo.raw', '-o', 'out/case'],
    [`\\\\?\\${folder}\\dem*.raw`, '-o', `\\\\?\\${folder}\\out\\prefix\\`],
    ['demo.raw', '-o', 'NUL'],
  ];
  const demo = expected['demo.mzML'];
  assert.deepEqual(outputsOf(command, spellings), { 'case/demo.mzML': demo, 'prefix/demo.mzML': demo });
  assert.ok(!fs.readdirSync(work).includes('NUL'));
  assert.match(run([...command, '/?']), /Usage:/);
  assert.match(run([...command, 'demo.raw', '-o', 'run12:30.mzML'], 2), /Windows does not allow/);
  assert.match(run([...command, 'demo.raw" -o q.mzML'], 2), /leave out the last backslash/);
  // As after a drop on the icon.
  run([...command, `${folder}\\demo.raw`], 0, process.env.SystemRoot ?? join(env.WINEPREFIX, 'drive_c/windows'));
  assert.equal(digestOf(join(work, 'demo.mzML')), demo);
}

function checkExecutable(target, expected) {
  const emulator = target === HOST ? [] : { 'win-x64': ['wine'], 'linux-arm64': QEMU }[target];
  assert.ok(emulator, `${target} cannot be run on ${HOST}`);
  const command = [...emulator, join(ROOT, 'release', executableOf(target))];
  if (emulator[0] === 'wine') run(['wine', 'winecfg', '-v', 'win10']);
  assert.deepEqual(outputsOf(command, COMMANDS), expected);
  assert.equal(run([...command, '--licenses']), fs.readFileSync(join(ROOT, 'release', target, 'LICENSES.txt'), 'utf8'));
  if (target === 'win-x64') checkWindows(command, expected);
  // With this limit the kernel is the 64-bit one, and mzMLb is checked in a second process.
  if (target === HOST && process.platform === 'linux')
    run(['bash', '-c', 'ulimit -v 6000000 && exec "$@"', '-', ...command, ...COMMANDS.at(-1)]);
}

function checkPackedOnArm(expected) {
  tar.extract({ file: pack(ROOT, scratch), cwd: scratch, sync: true });
  fs.symlinkSync(join(ROOT, 'node_modules'), join(scratch, 'node_modules'));
  const command = [...QEMU, nodeFor('linux-arm64'), join(scratch, 'package/bin/waters2mzml.js')];
  assert.deepEqual(outputsOf(command, [THREADED]), { 'long.mzMLb': expected['long.mzMLb'] });
}

const targets = process.argv.slice(2);
try {
  assert.ok(targets.length > 0, 'name a target');
  await makeInputs();
  const expected = outputsOf([process.execPath, join(ROOT, 'bin/waters2mzml.js')], COMMANDS);
  for (const target of targets) {
    if (target === 'packed-arm64') checkPackedOnArm(expected);
    else checkExecutable(target, expected);
    console.log(`${target} writes the package's bytes`);
  }
} finally {
  if (fs.existsSync(env.WINEPREFIX)) for (const flag of ['-k', '-w']) spawnSync('wineserver', [flag], { env });
  fs.rmSync(scratch, { recursive: true, force: true });
}
