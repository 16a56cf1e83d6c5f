import { clear } from '../words';

const MARKS = <u32>memory.data(256, 16);

/** Of so many bytes, `stride` apart, how many have the value of an earlier one. */
export function countRepeats(from: u32, count: u32, stride: u32): u32 {
  clear(MARKS, 256);
  let repeats: u32 = 0;
  for (let at = from; at < from + count * stride; at += stride) {
    const mark = MARKS + load<u8>(at);
    repeats += load<u8>(mark);
    store<u8>(mark, 1);
  }
  return repeats;
}
