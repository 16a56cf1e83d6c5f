import { sumOfLanes } from '../words';

const MODULUS = 65521;
/** Sixteen vectors keep the running sums of each byte lane within 16 bits. */
const GROUP_BYTES = 256;
const GROUPS_PER_REDUCTION = 16;

/** The zlib checksum (RFC 1950). */
export function adler32(from: u32, to: u32): u32 {
  const zero = i32x4.splat(0);
  let low: u64 = 1;
  let high: u64 = 0;
  while (from + GROUP_BYTES <= to) {
    const groups = min((to - from) / GROUP_BYTES, GROUPS_PER_REDUCTION);
    let sums = zero;
    let weighted = zero;
    for (const end = from + groups * GROUP_BYTES; from < end;) {
      let pairs = zero;
      let odd = zero;
      let running = zero;
      let oddRunning = zero;
      for (const groupEnd = from + GROUP_BYTES; from < groupEnd; from += 32) {
        const first = v128.load(from);
        const second = v128.load(from, 16);
        // Whole pairs are summed, overflow and all, and the odd bytes taken out afterwards.
        running = i16x8.add(running, (pairs = i16x8.add(pairs, first)));
        oddRunning = i16x8.add(oddRunning, (odd = i16x8.add(odd, i16x8.shr_u(first, 8))));
        running = i16x8.add(running, (pairs = i16x8.add(pairs, second)));
        oddRunning = i16x8.add(oddRunning, (odd = i16x8.add(odd, i16x8.shr_u(second, 8))));
      }
      const even = i16x8.sub(pairs, i16x8.shl(odd, 8));
      const evenRunning = i16x8.sub(running, i16x8.shl(oddRunning, 8));
      const byVector = i32x4.add(i32x4.extadd_pairwise_i16x8_u(evenRunning), i32x4.extadd_pairwise_i16x8_u(oddRunning));
      const byLane = i32x4.add(
        i32x4.dot_i16x8_s(even, i16x8(0, 2, 4, 6, 8, 10, 12, 14)),
        i32x4.dot_i16x8_s(odd, i16x8(1, 3, 5, 7, 9, 11, 13, 15)),
      );
      weighted = i32x4.add(i32x4.add(weighted, i32x4.shl(sums, 8)), i32x4.sub(i32x4.shl(byVector, 4), byLane));
      sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_u(i16x8.add(even, odd)));
    }
    high = (high + groups * GROUP_BYTES * low + sumOfLanes(weighted)) % MODULUS;
    low = (low + sumOfLanes(sums)) % MODULUS;
  }
  for (; from < to; from++) {
    low += load<u8>(from);
    high += low;
  }
  return <u32>(((high % MODULUS) << 16) | (low % MODULUS));
}
