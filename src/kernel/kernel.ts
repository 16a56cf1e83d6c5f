/**
 * The thread's WebAssembly kernel, and the memory that it works in. Callers copy their arrays in and their results
 * out, so nothing there lasts from one use to the next, and what the kernel gives depends on its arguments alone.
 *
 * The kernel allocates nothing. Call `kernelFor(bytes)`, copy arrays in, call the functions that exports.ts lists, and
 * take the results out before the next `kernelFor`. What lies in the margin around an array must not affect a result.
 */
import { copyBytes } from '../bytes.js';
import type { Address, KernelExports } from './exports.js';
import { PAGE_BYTES, instantiate } from './instantiate.js';

/** The kernel's loops read and write whole vectors, up to this far outside an array. */
const MARGIN = 128;
/** Covers the kernel's own tables, and the margins and small arrays of one use. */
const SPARE_BYTES = 1 << 20;
/** Pages cost nothing until they are used. */
const FIRST_BYTES = 8 << 20;
const MOST_BYTES = 2 ** 31;

export class Kernel {
  readonly call: KernelExports;
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly int32: Int32Array;
  readonly float32: Float32Array;
  readonly float64: Float64Array;
  /** The results of the latest call that has more than one. */
  readonly results: Float64Array;
  private readonly start: Address;
  private used: Address = 0;

  constructor(size: number) {
    const { exports, buffer } = instantiate(Math.ceil(size / PAGE_BYTES));
    this.call = exports;
    this.bytes = new Uint8Array(buffer);
    this.int32 = new Int32Array(buffer);
    this.float32 = new Float32Array(buffer);
    this.float64 = new Float64Array(buffer);
    this.results = new Float64Array(buffer, exports.results(), 8);
    this.start = exports.workspace() + MARGIN;
  }

  clear(): this {
    this.used = this.start;
    return this;
  }

  reserve(bytes: number): Address {
    const at = this.used;
    this.used += bytes - (bytes % 64) + 64 + MARGIN;
    if (this.used > this.bytes.length) throw new RangeError('the kernel was given too little memory');
    return at;
  }

  put(array: Uint8Array | Int32Array | Uint32Array | Float32Array | Float64Array): Address {
    if (array instanceof Float64Array) return this.putFloats(array, 8);
    if (array instanceof Float32Array) return this.putFloats(array, 4);
    const at = this.reserve(array.byteLength);
    if (array instanceof Uint8Array) copyBytes(array, this.bytes, at);
    else this.int32.set(array, at / 4);
    return at;
  }

  /** Stores the values as floats of `width` bytes. */
  putFloats(values: ArrayLike<number>, width: 4 | 8): Address {
    const at = this.reserve(width * values.length);
    if (width === 8) this.float64.set(values, at / 8);
    else this.float32.set(values, at / 4);
    return at;
  }

  /** Fills `target` from `at`. */
  take(at: Address, target: Int32Array | Float32Array | Float64Array): void {
    const { buffer } = this.bytes;
    if (target instanceof Float64Array) target.set(new Float64Array(buffer, at, target.length));
    else if (target instanceof Float32Array) target.set(new Float32Array(buffer, at, target.length));
    else target.set(new Int32Array(buffer, at, target.length));
  }

  view(at: Address, length: number): Uint8Array<ArrayBuffer> {
    return new Uint8Array(this.bytes.buffer, at, length);
  }
}

let current: Kernel | undefined;

/**
 * Gives the kernel with room for `bytes`, and invalidates all that was in it. A kernel that is too small is replaced:
 * growing it would detach its buffer, after which V8 checks every typed-array access of the thread.
 */
export function kernelFor(bytes: number): Kernel {
  const needed = bytes + SPARE_BYTES;
  if (needed > MOST_BYTES) throw new RangeError(`${needed} bytes of memory would be needed for one array`);
  if (!current || current.bytes.length < needed)
    current = new Kernel(Math.min(MOST_BYTES, Math.max(FIRST_BYTES, 1.5 * needed)));
  return current.clear();
}
