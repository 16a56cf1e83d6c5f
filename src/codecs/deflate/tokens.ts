/**
 * Cuts number arrays into deflate literals and matches, an element at a time and without a search.
 * Hot loops copy the shared tables to constants, which the compiler cannot do for a bundle's globals.
 */

export const MIN_MATCH = 3;
export const MAX_MATCH = 258;
/** Tokens under 256 are literals; a match of n bytes is `MATCH_BASE + n`. */
export const MATCH_BASE = 256 - MIN_MATCH;
export const TOKEN_KINDS = 512;
/** Where distances vary, a match has its distance in words above this many bits. */
export const DISTANCE_SHIFT = 9;
export const MAX_DISTANCE_WORDS = 8192;
/** The most bytes that one call may cover. */
export const BLOCK_BYTES = 1 << 17;

/** The tokens of the latest call, and how often each kind occurs. The caller clears the counts. */
export const tokenList = new Int32Array(BLOCK_BYTES + 8);
export const tokenCounts = new Int32Array(TOKEN_KINDS);

const HASH_BITS = 11;
const lastSeen = new Int32Array(2 << HASH_BITS);

function addLiterals(data: DataView, from: number, to: number, count: number): number {
  for (let at = from; at < to; at++) tokenCounts[(tokenList[count++] = data.getUint8(at))]!++;
  return count;
}

function addMatch(length: number, count: number): number {
  while (length > 0) {
    const piece = length <= MAX_MATCH ? length : Math.min(MAX_MATCH, length - MIN_MATCH);
    tokenCounts[(tokenList[count++] = MATCH_BASE + piece)]!++;
    length -= piece;
  }
  return count;
}

/**
 * For 64-bit floats, with matches at distance 8. One widened from 32 bits starts with three zero bytes, so
 * the eight bytes from an element's fourth onward are a few literals and then a match into the next element.
 */
export function tokenizeDoubles(data: DataView, from: number, to: number): number {
  const tokens = tokenList;
  const counts = tokenCounts;
  const matchBase = MATCH_BASE;
  let at = Math.min(to, from + 11) | 0;
  let count = addLiterals(data, from, at, 0) | 0;
  if (at + 8 <= to) {
    let previousLow = data.getInt32(at - 8, true);
    let previousHigh = data.getInt32(at - 4, true);
    let matched = 0;
    for (; at + 8 <= to; at += 8) {
      const low = data.getInt32(at, true);
      const high = data.getInt32(at + 4, true);
      const lowChange = low ^ previousLow;
      const highChange = high ^ previousHigh;
      previousLow = low;
      previousHigh = high;
      if ((lowChange | highChange) === 0) {
        matched += 8;
        continue;
      }
      if (matched > 8) count = addMatch(matched, count) | 0;
      else if (matched > 0) counts[(tokens[count++] = matchBase + matched)]!++;
      if ((highChange | (lowChange >>> 24)) === 0) {
        // Whether the third byte changes is unpredictable, so it is counted without a branch.
        const changed = (0xffff - lowChange) >>> 31;
        counts[(tokens[count] = low & 0xff)]!++;
        counts[(tokens[count + 1] = (low >>> 8) & 0xff)]!++;
        counts[(tokens[count + 2] = (low >>> 16) & 0xff)]! += changed;
        count += 2 + changed;
        matched = 6 - changed;
      } else {
        matched = highChange === 0 ? 4 : highChange >>> 8 === 0 ? 3 : 0;
        count = addLiterals(data, at, at + 8 - matched, count) | 0;
      }
    }
    count = addMatch(matched, count);
  }
  return addLiterals(data, at, to, count);
}

/**
 * For 32-bit floats, with matches at any distance. Ion counts take few values, so a word is looked up
 * where it was last seen with the same two followers, and failing that where it was last seen at all.
 * Words start two bytes in, which joins a count to the zeros after it.
 */
export function tokenizeFloats(data: DataView, from: number, to: number): number {
  const tokens = tokenList;
  const counts = tokenCounts;
  const seen = lastSeen.fill(-0x10000);
  const hashShift = 32 - HASH_BITS;
  const secondTable = 1 << HASH_BITS;
  const window = 4 * MAX_DISTANCE_WORDS;
  const matchBase = MATCH_BASE;
  let at = Math.min(to, from + 2) | 0;
  let count = addLiterals(data, from, at, 0) | 0;
  while (at + 12 <= to) {
    const word = data.getInt32(at, true);
    const second = data.getInt32(at + 4, true);
    const single = Math.imul(word, 0x9e3779b1);
    const triple = Math.imul(single + Math.imul(second, 0x85ebca6b) + data.getInt32(at + 8, true), 0xc2b2ae35);
    let source = seen[secondTable + (triple >>> hashShift)]!;
    if (at - source > window || data.getInt32(source, true) !== word || data.getInt32(source + 4, true) !== second) {
      source = seen[single >>> hashShift]!;
    }
    seen[single >>> hashShift] = seen[secondTable + (triple >>> hashShift)] = at;
    if (at - source <= window && data.getInt32(source, true) === word) {
      const longest = Math.min(256, to - at - 3);
      let length = 4;
      while (length < longest && data.getInt32(source + length, true) === data.getInt32(at + length, true)) length += 4;
      tokens[count++] = (matchBase + length) | ((at - source) << (DISTANCE_SHIFT - 2));
      counts[matchBase + length]!++;
      at += length;
    } else {
      count = addLiterals(data, at, at + 4, count) | 0;
      at += 4;
    }
  }
  return addLiterals(data, at, to, count);
}

/** For a byte plane of a shuffled array, with matches at distance 1 for whole words that repeat a byte. */
export function tokenizeBytes(data: DataView, from: number, to: number): number {
  const tokens = tokenList;
  const counts = tokenCounts;
  let at = Math.min(to, from + 1) | 0;
  let count = addLiterals(data, from, at, 0) | 0;
  while (at + 4 <= to) {
    const word = data.getInt32(at, true);
    if (word === data.getInt32(at - 1, true)) {
      const start = at;
      while (at + 4 <= to && data.getInt32(at, true) === word) at += 4;
      while (at < to && data.getUint8(at) === word >>> 24) at++;
      count = addMatch(at - start, count) | 0;
    } else {
      counts[(tokens[count] = word & 0xff)]!++;
      counts[(tokens[count + 1] = (word >>> 8) & 0xff)]!++;
      counts[(tokens[count + 2] = (word >>> 16) & 0xff)]!++;
      counts[(tokens[count + 3] = word >>> 24)]!++;
      count += 4;
      at += 4;
    }
  }
  return addLiterals(data, at, to, count);
}
