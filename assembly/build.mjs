/** Compiles the kernel, unless its sources are as they were last time. */
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { widenAddresses } from './widen.mjs';

/** Beside the code that loads it, so that src/ also runs unbundled. */
export const KERNEL_DIRECTORY = join(import.meta.dirname, '../src/kernel/wasm');
const FLAGS = [
  ...['-O3', '--enable', 'simd', '--runtime', 'stub', '--noAssert', '--use', 'abort='],
  ...['--importMemory', '--zeroFilledMemory', '--noExportMemory'],
  // Keeps the names of functions, for profiles.
  '--debug',
];

async function compile() {
  const { default: asc } = await import('assemblyscript/asc');
  const { default: binaryen } = await import('assemblyscript/binaryen');
  const narrow = join(KERNEL_DIRECTORY, 'kernel32.wasm');
  const { error, stderr } = await asc.main(['index.ts', '--baseDir', import.meta.dirname, '-o', narrow, ...FLAGS]);
  if (error) throw new Error(`the kernel does not compile: ${stderr}`, { cause: error });
  const wide = binaryen.parseText(widenAddresses(binaryen.readBinary(readFileSync(narrow)).emitText()));
  writeFileSync(join(KERNEL_DIRECTORY, 'kernel64.wasm'), wide.emitBinary());
}

function sourceHash() {
  const hash = createHash('sha1').update(createRequire(import.meta.url)('assemblyscript/package.json').version);
  const names = readdirSync(import.meta.dirname, { recursive: true }).filter((name) => /\.(ts|mjs)$/.test(name));
  for (const name of names.sort()) hash.update(name).update(readFileSync(join(import.meta.dirname, name)));
  return hash.digest('hex');
}

export async function buildKernel() {
  const stamp = join(KERNEL_DIRECTORY, `${sourceHash()}.stamp`);
  if (existsSync(stamp)) return;
  rmSync(KERNEL_DIRECTORY, { recursive: true, force: true });
  mkdirSync(KERNEL_DIRECTORY);
  await compile();
  writeFileSync(stamp, '');
}
