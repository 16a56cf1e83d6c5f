/** The output's bits. Hot loops copy this state to locals, and put it back with `resume`. */
import { wordAt } from '../words';

export let output: u32 = 0;
/** Fewer than 8 bits wait between writes, so one write may add 56. */
export let pending: u64 = 0;
export let pendingBits: u32 = 0;

export function resume(at: u32, waiting: u64, waitingBits: u32): void {
  output = at;
  pending = waiting;
  pendingBits = waitingBits;
}

/** Stores a whole word, so the output needs 8 spare bytes. */
export function put(value: u64, bits: u32): void {
  const word = pending | (value << pendingBits);
  const filled = pendingBits + bits;
  store<u64>(output, word);
  resume(output + (filled >> 3), word >> (filled & 56), filled & 7);
}

export function alignToByte(): void {
  put(0, -pendingBits & 7);
}

/** A code table's entry holds the bits, shifted left by 8, and their number. */
export function entryOf(value: u32, bits: u32): u32 {
  return (value << 8) | bits;
}

export function putEntry(entry: u32): void {
  put(entry >> 8, entry & 0xff);
}

export function putLiterals(codes: u32, from: u32, to: u32): void {
  for (; from < to; from++) putEntry(wordAt(codes, load<u8>(from)));
}

/** One entry for two in a row, which must fit 24 bits. */
export function joined(first: u32, second: u32): u32 {
  return first + (second & 0xff) + ((second & ~0xff) << (first & 0xff));
}
