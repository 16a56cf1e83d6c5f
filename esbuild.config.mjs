import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import { KERNEL_DIRECTORY, buildKernel } from './assembly/build.mjs';
import { BUNDLE } from './bin/bundle.js';

rmSync('dist', { recursive: true, force: true });
await buildKernel();
cpSync(KERNEL_DIRECTORY, 'dist/wasm', { recursive: true, filter: (path) => !path.endsWith('.stamp') });

const COMMANDER = dirname(createRequire(import.meta.url).resolve('commander'));
cpSync(join(COMMANDER, 'LICENSE'), 'dist/commander.LICENSE');

const common = {
  outdir: 'dist',
  bundle: true,
  packages: 'external',
  platform: 'node',
  target: 'node20',
  logLevel: 'warning',
};

await Promise.all([
  build({ ...common, entryPoints: { index: 'src/index.ts' }, format: 'esm', splitting: true }),
  // One CommonJS file each: starting Node's module loader and feeding it chunks takes as long as converting a small run.
  build({
    ...common,
    entryPoints: { cli: 'src/cli/main.ts', worker: 'src/convert/worker.ts', verify: 'src/verify/process-main.ts' },
    format: 'cjs',
    outExtension: { '.js': '.cjs' },
    define: { 'import.meta.dirname': '__dirname' },
    // Less to read at every start. Names stay, for stack traces and profiles.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    // Finding and reading its nine files takes a tenth of a small run's time.
    alias: { commander: join(COMMANDER, 'index.js') },
  }),
  // What `info --html` inlines in its page. It is read only then.
  build({
    ...common,
    entryPoints: ['src/report/browser/page.ts', 'src/report/browser/page.css'],
    packages: 'bundle',
    platform: 'browser',
    target: 'es2022',
    minify: true,
    legalComments: 'inline',
  }),
]);

const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
const command = readFileSync(BUNDLE, 'utf8')
  // A script that runs from a cache cannot use `import()` itself, so it is given a function that does.
  .replaceAll(/\bimport\((?=\s*")/g, 'importPackage(')
  // esbuild leaves such characters in patterns, and a single one makes V8 keep the source at two bytes a character.
  .replaceAll(/[\x80-\uffff]/g, escaped);
writeFileSync(BUNDLE, command);

// The cache holds the functions that a conversion uses. With all of them, it would take twice as long to load.
const sample = ['fixtures/demo.raw', '-q', '-o', 'dist/sample.mzML'];
execFileSync(process.execPath, ['-e', "require('./bin/bundle.js').runAndSave()", '--', ...sample]);
rmSync('dist/sample.mzML');
