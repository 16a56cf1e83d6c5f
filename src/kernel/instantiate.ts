/** Starts the kernel, with 32-bit or 64-bit addresses as the platform chooses. */
import { utf8 } from '../bytes.js';
import { MachineError, causeOf } from '../errors.js';
import { platform } from '../platform.js';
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
  const exports = section(7, 1, 6, ...utf8('memory'), 2, 0);
  return Uint8Array.of(...utf8('\0asm'), 1, 0, 0, 0, ...memories, ...exports);
}

let compiled: { module: object; addressBits: 32 | 64 } | undefined;

/** V8 knows a module by its bytes, so all threads share the machine code of the first that gets here. */
function compile(): NonNullable<typeof compiled> {
  if (typeof WebAssembly === 'undefined') throw new Error('this Node has no WebAssembly, as under --jitless');
  const { bytes, addressBits } = platform.kernel();
  return { module: new WebAssembly.Module(bytes), addressBits };
}

export const allowsWideAddresses = (): boolean => WebAssembly.validate(memoryModule(1, 64));

export function instantiate(pages: number): Instance {
  try {
    compiled ??= compile();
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
