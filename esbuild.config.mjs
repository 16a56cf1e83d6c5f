import { cpSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import { KERNEL_DIRECTORY, buildKernel } from './assembly/build.mjs';
import { buildPage } from './src/page/build.mjs';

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
    entryPoints: { cli: 'src/cli/main.ts', worker: 'src/node/worker-main.ts', verify: 'src/verify/process-main.ts' },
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
  buildPage('dist/wasm/kernel32.wasm', 'dist/waters2mzml.html'),
]);
