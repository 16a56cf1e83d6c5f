/**
 * Finds the matches of one block, in a way for each kind of data and without a search. Each function lists them in
 * `MATCHES` and returns the list's end. They read up to 64 bytes past the block, but nothing there affects them.
 */
import { clear } from '../words';
import { BLOCK_BYTES, MATCHES, MATCH_BYTES } from './block';
import { MAX_MATCH, MIN_MATCH } from './codes';

export const WINDOW: u32 = 1 << 15;
const TABLE_BYTES: u32 = 4 << 12;
/** Where each hash was last seen, from the block's start. An entry may be wrong, so its bytes are compared. */
export const SEEN = <u32>memory.data(TABLE_BYTES, 16);
const WORD_SLOTS: u32 = 512;
const WORDS_SEEN = <u32>memory.data(4 * WORD_SLOTS, 16);
/** For each word of a block, where it was last seen with the same follower. */
const PAIR_SOURCES = <u32>memory.data(BLOCK_BYTES + 16, 16);
const GOLDEN: u64 = 0x9e3779b97f4a7c15;
/** Shorter runs cost more as matches than as literals. */
const MIN_RUN: u32 = 6;
const LONGEST_NEW_TEXT: u32 = 64;

/** Clears as much of the table as the block deserves, and returns the mask for its slots. */
export function prepareTable(bytes: u32): u32 {
  const size = min<u32>(TABLE_BYTES, 1 << (32 - clz(bytes | 64)));
  clear(SEEN, size);
  return size - 4;
}

export function slotOf(value: u64, mask: u32): u32 {
  return (<u32>((value * GOLDEN) >> 50)) & mask;
}

/** A bit for each of 16 bytes that are the same in both places. */
function sameBytes(a: u32, b: u32): u32 {
  return i8x16.bitmask(i8x16.eq(v128.load(a), v128.load(b)));
}

/** How many words in a row, up to 8, are the same in both places. */
function sameWords(a: u32, b: u32): u32 {
  const first = i32x4.eq(v128.load(a), v128.load(b));
  const second = i32x4.eq(v128.load(a, 16), v128.load(b, 16));
  return ctz(~(i32x4.bitmask(first) | (i32x4.bitmask(second) << 4)));
}

function commonLength(source: u32, at: u32, most: u32): u32 {
  let length: u32 = 0;
  let same = sameBytes(source, at);
  while (same == 0xffff && length + 16 < most) {
    length += 16;
    same = sameBytes(source + length, at + length);
  }
  return min(length + ctz(~same), most);
}

function listMatch(list: u32, literals: u32, length: u32, distance: u32): u32 {
  store<u32>(list, <u32>literals);
  store<u32>(list, <u32>(length | (distance << 16)), 4);
  return list + MATCH_BYTES;
}

function listLongMatch(list: u32, literals: u32, length: u32, distance: u32): u32 {
  for (; length > MAX_MATCH; literals = 0) {
    const piece = min(MAX_MATCH, length - MIN_MATCH);
    list = listMatch(list, literals, piece, distance);
    length -= piece;
  }
  return listMatch(list, literals, length, distance);
}

/** A pass of its own, in which no step waits for the one before. */
function findPairSources(first: u32, bytes: u32): void {
  const mask = prepareTable(bytes);
  for (let at: u32 = 0; at + 8 <= bytes; at += 8) {
    const even = slotOf(load<u64>(first + at), mask);
    const odd = slotOf(load<u64>(first + at, 4), mask);
    store<u32>(at, load<u32>(even, SEEN), PAIR_SOURCES);
    store<u32>(even, at, SEEN);
    store<u32>(at, load<u32>(odd, SEEN), PAIR_SOURCES + 4);
    store<u32>(odd, at + 4, SEEN);
  }
}

/**
 * For 32-bit floats. Ion counts take few values, so a word is looked up where it was last seen with the same follower,
 * and failing that where it was last seen at all. Words start two bytes in, which joins a count to the zeros after it.
 */
export function matchFloats(from: u32, to: u32): u32 {
  if (to - from < 16) return MATCHES;
  const first = from + 2;
  const bytes = to - first;
  findPairSources(first, bytes);
  clear(WORDS_SEEN, 4 * WORD_SLOTS);
  let list = MATCHES;
  let covered: u32 = -2;
  for (let at: u32 = 4; at + 8 <= bytes;) {
    const byPair = load<u32>(at, PAIR_SOURCES);
    const same = inline.always(sameWords(first + byPair, first + at));
    const word = load<u32>(first + at);
    const slot = slotOf(word, 4 * (WORD_SLOTS - 1));
    const byWord = load<u32>(slot, WORDS_SEEN);
    store<u32>(slot, at, WORDS_SEEN);
    const source = select(byPair, byWord, same > 1);
    if (load<u32>(first + source) != word || at - source > WINDOW) {
      at += 4;
      continue;
    }
    // A single word is a match of 4 bytes whatever its source, so the next step need not wait for that.
    let length = max<u32>(1, same) << 2;
    if (length == 32 || at + 32 > bytes) {
      length = inline.always(commonLength(first + source, first + at, min<u32>(256, bytes - at))) & ~3;
    }
    list = listMatch(list, at - covered, length, at - source);
    covered = at += length;
  }
  return list;
}

/**
 * For 64-bit floats: a value seen before, or else the top bytes of its neighbour. One widened from 32 bits starts with
 * three zero bytes, so with a `lead` of 3 the zeros of the next count among those top bytes.
 */
export function matchDoubles(from: u32, to: u32, lead: u32): u32 {
  const mask = prepareTable(to - from);
  const first = from + lead;
  let list = MATCHES;
  let covered = from;
  for (let at = first + 8; at + 8 <= to;) {
    const value = load<u64>(at);
    const slot = slotOf(value, mask);
    const change = value ^ load<u64>(at - 8);
    const source = change == 0 ? at - 8 : first + load<u32>(slot, SEEN);
    store<u32>(slot, <u32>(at - first), SEEN);
    if (load<u64>(source) == value && at - source <= WINDOW) {
      const length = commonLength(source, at, to - at) & ~7;
      list = listLongMatch(list, at - covered, length, at - source);
      covered = at += length;
      continue;
    }
    const length = <u32>(clz(change) >> 3);
    at += 8;
    if (length < MIN_MATCH) continue;
    list = listMatch(list, at - length - covered, length, 8);
    covered = at;
  }
  return list;
}

/** For a byte plane of a shuffled array: runs of one byte. */
export function matchRuns(from: u32, to: u32): u32 {
  let list = MATCHES;
  let covered = from;
  for (let at = from + 1; at + MIN_RUN <= to;) {
    const repeats = sameBytes(at, at - 1) | (sameBytes(at + 16, at + 15) << 16);
    const threes = repeats & (repeats >> 1) & (repeats >> 2);
    const runs = threes & (threes >> (<u32>MIN_RUN - 3));
    if (runs == 0) {
      at += 33 - MIN_RUN;
      continue;
    }
    at += ctz(runs);
    if (at + MIN_RUN > to) break;
    const length = commonLength(at - 1, at, to - at);
    list = listLongMatch(list, at - covered, length, 1);
    covered = at += length;
  }
  return list;
}

/** The first byte that cannot be base64: a blank, a quote or an angle bracket, at the least. */
function endOfBase64(from: u32, to: u32): u32 {
  for (let at = from; at < to; at += 16) {
    const bytes = v128.load(at);
    const others = i8x16.bitmask(v128.or(i8x16.lt_s(bytes, i8x16.splat(0x2b)), i8x16.eq(bytes, i8x16.splat(0x3c))));
    if (others != 0) return min(to, at + ctz(others));
  }
  return to;
}

/** For XML, where an element mostly repeats the one before it at a steady distance, and for other long repeats. */
export function matchText(from: u32, to: u32, isXml: bool): u32 {
  const mask = prepareTable(to - from);
  let list = MATCHES;
  let covered = from;
  let distance: u32 = 1;
  for (let at = from + 1; at + 8 <= to;) {
    const text = load<u64>(at);
    const slot = slotOf(text, mask);
    const seen = at - from - load<u32>(slot, SEEN);
    store<u32>(slot, <u32>(at - from), SEEN);
    if (load<u64>(at - distance) != text) {
      if (seen > WINDOW || load<u64>(at - seen) != text) {
        // In XML, so long a stretch without a match is the base64 of a compressed array, which has none.
        const unmatched = at - covered;
        at = isXml && unmatched > LONGEST_NEW_TEXT ? endOfBase64(at + 1, to) : at + 1 + unmatched / LONGEST_NEW_TEXT;
        continue;
      }
      distance = seen;
    }
    while (at > covered && at - distance > from && load<u8>(at - 1) == load<u8>(at - distance - 1)) at--;
    const length = commonLength(at - distance, at, to - at);
    list = listLongMatch(list, at - covered, length, distance);
    covered = at += length;
  }
  return list;
}
