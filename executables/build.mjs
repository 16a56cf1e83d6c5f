/**
 * Writes self-contained executables to release/, as Node's single executable applications. It needs a built dist/.
 * usage: npm run executables [-- TARGET...]
 */
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import { licenceOf, packagesOf } from './licences.mjs';
import { HOST, POSTJECT, ROOT, TARGETS, executableOf, fetchPackage, nodeFor } from './packages.mjs';

const DIST = join(ROOT, 'dist');
const RELEASE = join(ROOT, 'release');
const PAGE = 'waters2mzml.html';
/** The string in Node's binary after which postject marks that a script is inside. */
const FUSE = 'NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2';

const embeddedAssets = {
  name: 'embedded-assets',
  setup: (bundler) =>
    bundler.onResolve({ filter: /\/assets\.js$/ }, ({ resolveDir, path }) =>
      join(resolveDir, path) === join(ROOT, 'src/node/assets.js')
        ? { path: join(ROOT, 'src/node/embedded-assets.ts') }
        : undefined,
    ),
};

/** Writes the command and the worker, each with all its libraries. Returns the files that went into an executable. */
async function bundle(folder) {
  const common = { absWorkingDir: ROOT, outdir: folder, bundle: true, metafile: true, logLevel: 'warning' };
  const results = await Promise.all([
    build({
      ...common,
      entryPoints: { main: 'src/cli/executable-main.ts', worker: 'src/node/worker-main.ts' },
      platform: 'node',
      target: 'node22',
      outExtension: { '.js': '.cjs' },
      plugins: [embeddedAssets],
      // h5wasm wants its own URL, but only to load Node's modules.
      define: { 'import.meta.url': 'executableUrl' },
      banner: { js: `"use strict";const executableUrl=require("node:url").pathToFileURL(process.execPath).href;` },
      minifyWhitespace: true,
      minifySyntax: true,
      lineLimit: 200,
    }),
    // Only to learn what the report's script holds.
    build({ ...common, entryPoints: ['src/report/browser/page.ts'], write: false }),
  ]);
  return results.flatMap(({ metafile }) => Object.keys(metafile.inputs).map((file) => join(ROOT, file)));
}

function licencesOf(bundled) {
  return [
    licenceOf(ROOT),
    // Node's package for Windows lacks the file, which is the same for all.
    licenceOf(fetchPackage(TARGETS['linux-x64']), 'Node.js'),
    // Its standard library is compiled into the kernel.
    licenceOf(join(ROOT, 'node_modules/assemblyscript')),
    ...packagesOf(bundled).map((folder) => licenceOf(folder)),
  ].join('\n');
}

/** One blob serves all systems, as long as it has no code cache. Only the same version of Node can write it. */
function blobOf(folder) {
  const built = ['page.js', 'page.css', ...readdirSync(join(DIST, 'wasm')).map((name) => `wasm/${name}`)];
  const assets = [
    ...built.map((name) => [name, join(DIST, name)]),
    ...['worker.cjs', 'LICENSES.txt'].map((name) => [name, name]),
  ];
  const config = {
    main: 'main.cjs',
    output: 'blob',
    assets: Object.fromEntries(assets),
    disableExperimentalSEAWarning: true,
    // See `startProcess` in src/node/embedded-assets.ts.
    execArgvExtension: 'cli',
  };
  writeFileSync(join(folder, 'config.json'), JSON.stringify(config));
  execFileSync(nodeFor(HOST), ['--experimental-sea-config', 'config.json'], { cwd: folder, stdio: 'pipe' });
  return readFileSync(join(folder, 'blob'));
}

/** Node's signature would no longer hold, and Windows trusts a broken one less than none. It is the file's last part. */
function withoutSignature(program) {
  // The fifth data directory of a PE32+ file: the certificates' position and length.
  const entry = program.readUInt32LE(0x3c) + 24 + 112 + 4 * 8;
  const position = program.readUInt32LE(entry);
  return program.fill(0, entry, entry + 8).subarray(0, position || undefined);
}

async function writeExecutable(target, blob) {
  const path = join(RELEASE, executableOf(target));
  const node = readFileSync(nodeFor(target));
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, target.startsWith('win') ? withoutSignature(node) : node, { mode: 0o755 });
  const { inject } = createRequire(import.meta.url)(join(fetchPackage(POSTJECT), 'dist/api.js'));
  await inject(path, 'NODE_SEA_BLOB', blob, { sentinelFuse: FUSE, machoSegmentName: 'NODE_SEA' });
  if (!target.startsWith('darwin')) return;
  if (process.platform === 'darwin') execFileSync('codesign', ['--force', '--sign', '-', path]);
  else console.log(`${target} will run only after "codesign --force --sign - waters2mzml" on a Mac`);
}

const targets = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(TARGETS);
for (const target of [HOST, ...targets]) {
  if (Object.hasOwn(TARGETS, target)) continue;
  console.error(`error: executables are built on and for ${Object.keys(TARGETS).join(', ')}, not ${target}`);
  process.exit(2);
}

const scratch = mkdtempSync(join(tmpdir(), 'waters2mzml-executables-'));
try {
  const licences = licencesOf(await bundle(scratch));
  writeFileSync(join(scratch, 'LICENSES.txt'), licences);
  const blob = blobOf(scratch);
  rmSync(RELEASE, { recursive: true, force: true });
  const files = [];
  for (const target of targets) {
    await writeExecutable(target, blob);
    writeFileSync(join(RELEASE, target, 'LICENSES.txt'), licences);
    files.push(executableOf(target), `${target}/LICENSES.txt`);
    console.log(`wrote release/${executableOf(target)}`);
  }
  if (existsSync(join(DIST, PAGE))) {
    cpSync(join(DIST, PAGE), join(RELEASE, PAGE));
    files.push(PAGE);
  }
  const sha256Of = (file) =>
    createHash('sha256')
      .update(readFileSync(join(RELEASE, file)))
      .digest('hex');
  writeFileSync(join(RELEASE, 'SHA256SUMS'), files.map((file) => `${sha256Of(file)}  ${file}\n`).join(''));
} finally {
  rmSync(scratch, { recursive: true });
}
