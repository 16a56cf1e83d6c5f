/**
 * Chooses the kernel's build. V8 reserves 10 GB of address space around a 32-bit WebAssembly memory, so where that is
 * capped the same code runs with 64-bit addresses, which V8 checks one by one instead.
 */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { causeOf } from '../errors.js';
import { allowsWideAddresses } from '../kernel/instantiate.js';
import type { Platform } from '../platform.js';
import { readAsset } from './assets.js';

/** The bytes that `ulimit -v` allows this process. Only Linux enforces it. */
export function addressSpaceLimit(): number {
  if (process.platform !== 'linux') return Infinity;
  try {
    return Number(/^Max address space +(\d+)/m.exec(readFileSync('/proc/self/limits', 'latin1'))?.[1] ?? Infinity);
  } catch {
    return Infinity;
  }
}

function allowWideAddresses(): void {
  const v8 = createRequire(process.execPath)('node:v8') as typeof import('node:v8');
  if (!allowsWideAddresses()) v8.setFlagsFromString('--experimental-wasm-memory64');
  // These versions reserve address space around 64-bit memories too. Others complain of a flag that they do not know.
  if (/^(12\.[4-9]|13)\./.test(process.versions.v8)) v8.setFlagsFromString('--no-wasm-memory64-trap-handling');
}

export function readKernel(): ReturnType<Platform['kernel']> {
  const addressBits = addressSpaceLimit() < Infinity ? 64 : 32;
  if (addressBits === 64) allowWideAddresses();
  const name = `wasm/kernel${addressBits}.wasm`;
  try {
    return { bytes: readAsset(name), addressBits };
  } catch (error) {
    throw new Error(
      `its file ${name} cannot be read (${causeOf(error)}); install waters2mzml again, or keep it out of your bundle`,
      { cause: error },
    );
  }
}
