/**
 * Starts the kernel. V8 reserves 10 GB of address space around a 32-bit WebAssembly memory, so where that is capped
 * the same code runs with 64-bit addresses, which V8 checks one by one instead.
 */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { addressSpaceLimit } from './address-space.js';
import type { KernelExports } from './exports.js';

// Node's types leave WebAssembly to those of the browser.
declare const WebAssembly: {
  validate(bytes: Uint8Array): boolean;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports?: object) => { exports: unknown };
};

export const PAGE_BYTES = 1 << 16;

export interface Instance {
  exports: KernelExports;
  buffer: ArrayBuffer;
}

/** A module that only exports a memory of a fixed size, since Node 20 cannot make a 64-bit one in any other way. */
function memoryModule(pages: number, addressBits: 32 | 64): Uint8Array {
  const size = [0x80 | (pages & 0x7f), 0x80 | ((pages >> 7) & 0x7f), pages >> 14];
  const section = (id: number, ...content: number[]): number[] => [id, content.length, ...content];
  const memories = section(5, 1, addressBits === 64 ? 0b101 : 0b001, ...size, ...size);
  const exports = section(7, 1, 6, ...Buffer.from('memory'), 2, 0);
  return Uint8Array.of(...Buffer.from('\0asm'), 1, 0, 0, 0, ...memories, ...exports);
}

function allowWideAddresses(): void {
  const v8 = createRequire(process.execPath)('node:v8') as typeof import('node:v8');
  if (!WebAssembly.validate(memoryModule(1, 64))) v8.setFlagsFromString('--experimental-wasm-memory64');
  // These versions reserve address space around 64-bit memories too. Others complain of a flag that they do not know.
  if (/^(12\.[4-9]|13)\./.test(process.versions.v8)) v8.setFlagsFromString('--no-wasm-memory64-trap-handling');
}

let compiled: { module: object; addressBits: 32 | 64 } | undefined;

/** V8 knows a module by its bytes, so all threads share the machine code of the first that gets here. */
function compile(addressBits: 32 | 64): NonNullable<typeof compiled> {
  if (addressBits === 64) allowWideAddresses();
  const bytes = readFileSync(join(import.meta.dirname, `wasm/kernel${addressBits}.wasm`));
  return { module: new WebAssembly.Module(bytes), addressBits };
}

export function instantiate(pages: number): Instance {
  compiled ??= compile(addressSpaceLimit() < Infinity ? 64 : 32);
  const holder = new WebAssembly.Module(memoryModule(pages, compiled.addressBits));
  const env = new WebAssembly.Instance(holder).exports as { memory: { buffer: ArrayBuffer } };
  return {
    exports: new WebAssembly.Instance(compiled.module, { env }).exports as KernelExports,
    buffer: env.memory.buffer,
  };
}
