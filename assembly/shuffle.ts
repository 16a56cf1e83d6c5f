/** HDF5's shuffle filter: all first bytes, then all second bytes, and so on. */

/** Writes the bytes of 16 words to four planes. */
function splitWords(a: v128, b: v128, c: v128, d: v128, to: u32, planeBytes: u32): void {
  const ab0 = interleaveLow(a, b);
  const ab1 = interleaveHigh(a, b);
  const cd0 = interleaveLow(c, d);
  const cd1 = interleaveHigh(c, d);
  const ab2 = interleaveLow(ab0, ab1);
  const ab3 = interleaveHigh(ab0, ab1);
  const cd2 = interleaveLow(cd0, cd1);
  const cd3 = interleaveHigh(cd0, cd1);
  const abLow = interleaveLow(ab2, ab3);
  const abHigh = interleaveHigh(ab2, ab3);
  const cdLow = interleaveLow(cd2, cd3);
  const cdHigh = interleaveHigh(cd2, cd3);
  v128.store(to, v128.shuffle<u64>(abLow, cdLow, 0, 2));
  v128.store(to + planeBytes, v128.shuffle<u64>(abLow, cdLow, 1, 3));
  v128.store(to + 2 * planeBytes, v128.shuffle<u64>(abHigh, cdHigh, 0, 2));
  v128.store(to + 3 * planeBytes, v128.shuffle<u64>(abHigh, cdHigh, 1, 3));
}

function interleaveLow(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

function interleaveHigh(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}

/** Four words: those at `at` itself, or every second one from there. */
function wordsAt(at: u32, width: u32): v128 {
  return width == 4 ? v128.load(at) : v128.shuffle<u32>(v128.load(at), v128.load(at, 16), 0, 2, 4, 6);
}

/** The number of elements must divide by 16. */
export function shuffle(source: u32, length: u32, width: u32, target: u32): void {
  const planeBytes = length / width;
  const step = 4 * width;
  for (let half: u32 = 0; half < width; half += 4) {
    let to = target + half * planeBytes;
    for (let at = source + half; at < source + length; at += 4 * step, to += 16) {
      const a = wordsAt(at, width);
      const b = wordsAt(at + step, width);
      const c = wordsAt(at + 2 * step, width);
      const d = wordsAt(at + 3 * step, width);
      inline.always(splitWords(a, b, c, d, to, planeBytes));
    }
  }
}
