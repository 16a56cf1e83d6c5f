import { createHash } from 'node:crypto';
import { readFileSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { convert, extract } from '../src/index.ts';
import { ROOT, fresh } from './support/helpers.js';

// For no platform, esbuild refuses any import of Node's modules.
const { outputFiles } = await build({
  entryPoints: [join(ROOT, 'test/support/memory-platform.js')],
  bundle: true,
  platform: 'neutral',
  mainFields: ['module', 'main'],
  format: 'iife',
  globalName: 'core',
  write: false,
});
const HIDDEN_GLOBALS = ['Buffer', 'process', 'global', 'require', 'setImmediate', 'SharedArrayBuffer', 'Atomics'];
const { inMemory } = new Function(...HIDDEN_GLOBALS, `${outputFiles[0].text}; return core;`)();
const kernel = readFileSync(join(ROOT, 'dist/wasm/kernel32.wasm'));

function load(run) {
  const files = new Map(readdirSync(run).map((name) => [name, new Uint8Array(readFileSync(join(run, name)))]));
  return { files, core: inMemory(files, createHash, kernel) };
}

test.each([
  ['demo.raw', 'out.mzML', { centroid: true }],
  ['demo.raw', 'out.mgf', {}],
  ['format-2/run.raw', 'out.mzMLb', { uv: true }],
  ['format-2/run.raw', 'out.mgf', {}],
  ['format-2/tof.raw', 'out.imzML', {}],
])("without Node, %s in memory becomes the library's %s", async (name, output, options) => {
  const run = join(ROOT, 'fixtures', name);
  const { files, core } = load(run);
  const { result } = await core.convert(basename(run), output, options);
  const onDisk = (await convert(run, fresh(output), options)).files;
  expect(result.files).toEqual(onDisk.map((path) => basename(path)));
  for (const path of onDisk) expect(readFileSync(path).equals(files.get(basename(path)))).toBe(true);
});

test('and gives the same table', async () => {
  const [run, path] = [join(ROOT, 'fixtures/demo.raw'), fresh('out.csv')];
  const { files, core } = load(run);
  await core.extract('chromatogram', 'demo.raw', 'out.csv');
  await extract('chromatogram', run, path);
  expect(new TextDecoder().decode(files.get('out.csv'))).toBe(readFileSync(path, 'utf8'));
});
