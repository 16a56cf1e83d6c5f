/**
 * Starts the kernel. V8 reserves 10 GB of address space around a 32-bit WebAssembly memory, so where that is capped
 * the same code runs with 64-bit addresses, which V8 checks one by one instead.
 */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { MachineError, causeOf } from '../errors.js';
import { addressSpaceLimit } from '../node/kernel-file.js';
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

function readKernel(addressBits: 32 | 64): Buffer {
  const name = `wasm/kernel${addressBits}.wasm`;
  try {
    return readFileSync(join(import.meta.dirname, name));
  } catch (error) {
    throw new Error(
      `its file ${name} cannot be read (${causeOf(error)}); install waters2mzml again, or keep it out of your bundle`,
      { cause: error },
    );
  }
}

/** V8 knows a module by its bytes, so all threads share the machine code of the first that gets here. */
function compile(addressBits: 32 | 64): NonNullable<typeof compiled> {
  if (typeof WebAssembly === 'undefined') throw new Error('this Node has no WebAssembly, as under --jitless');
  if (addressBits === 64) allowWideAddresses();
  return { module: new WebAssembly.Module(readKernel(addressBits)), addressBits };
}

export function instantiate(pages: number): Instance {
  try {
    compiled ??= compile(addressSpaceLimit() < Infinity ? 64 : 32);
    const holder = new WebAssembly.Module(memoryModule(pages, compiled.addressBits));
    const env = new WebAssembly.Instance(holder).exports as { memory: { buffer: ArrayBuffer } };
    return {
      exports: new WebAssembly.Instance(compiled.module, { env }).exports as KernelExports,
      buffer: env.memory.buffer,
    };
  } catch (error) {
    const cause = causeOf(error);
    const why = /simd|s128/i.test(cause)
      ? 'it needs SIMD instructions (SSE4.1 on x86), which this processor or virtual machine lacks'
      : cause;
    throw new MachineError(`the WebAssembly kernel of waters2mzml cannot start: ${why}`, { cause: error });
  }
}
