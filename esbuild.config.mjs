import { cpSync, rmSync } from 'node:fs';
import { build } from 'esbuild';
import { KERNEL_DIRECTORY, buildKernel } from './assembly/build.mjs';

rmSync('dist', { recursive: true, force: true });
await buildKernel();
cpSync(KERNEL_DIRECTORY, 'dist/wasm', { recursive: true, filter: (path) => !path.endsWith('.stamp') });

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
