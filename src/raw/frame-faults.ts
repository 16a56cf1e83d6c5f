/** The words for what the kernel finds wrong with a frame. */
import type { Fault } from '../kernel/exports.js';
import type { Kernel } from '../kernel/kernel.js';

/** In the order of assembly/raw/fault.ts, from the kernel's results. */
const REASONS: ((results: Float64Array) => string)[] = [
  () => 'a block is not LZRW3',
  () => 'a stored block has the wrong length',
  () => 'a compressed block is cut short',
  () => 'a compressed block is too long',
  () => 'a compressed block is too short',
  () => 'its long steps have an unknown form',
  () => 'a long step lies outside its bin',
  ([bin]) => `bin ${bin} holds impossible points`,
  () => 'its bins hold masses that its drift-summed scan lacks',
  ([total, mz, expected]) =>
    `its bins add up to ${total} at m/z ${mz!.toFixed(4)}, but its drift-summed scan has ${expected}`,
];

export function check(kernel: Kernel, fault: Fault): void {
  if (fault !== 0) throw new Error(REASONS[fault - 1]!(kernel.results));
}
