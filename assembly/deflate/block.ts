/** Writes a stretch of bytes, and the matches found in it, as one deflate block of the shortest kind. */
import { addToWord, clear, wordAt } from '../words';
import { alignToByte, output, pending, pendingBits, put, putEntry, resume } from './bits';
import {
  COUNTS,
  END_OF_BLOCK,
  FIXED_CODES,
  LENGTH_SYMBOLS,
  MIN_MATCH,
  OWN_CODES,
  buildOwnCodes,
  clearCounts,
  distanceExtraBits,
  distanceSymbol,
  fixedBits,
  lengthEntry,
  putOwnHeader,
} from './codes';

export const BLOCK_BYTES: u32 = 1 << 17;
/** A match is listed as the u32 number of literals before it, its u16 length and its u16 distance. */
export const MATCH_BYTES = 8;
export const MATCHES = <u32>memory.data(MATCH_BYTES * (BLOCK_BYTES / MIN_MATCH + 1), 16);

/** Below this a block's own codes cost about what they save, and far more time. */
const MIN_BITS_FOR_OWN_CODES: u32 = 600;
/** Coding a block that shrinks by less than one part in this many is not worth the time, here or for its reader. */
const LEAST_GAIN: u32 = 64;
const MAX_STORED_BYTES: u32 = 0xffff;
const MANY_LITERALS: u32 = 2048;
const LANE_COUNTS = <u32>memory.data(4 * 4 * 256, 16);

/** With a table for each of four bytes in a row, since raising one count again and again waits on itself. */
function countManyLiterals(from: u32, to: u32): u32 {
  clear(LANE_COUNTS, 4 * 4 * 256);
  for (; from + 4 <= to; from += 4) {
    addToWord(LANE_COUNTS, load<u8>(from), 1);
    addToWord(LANE_COUNTS + 1024, load<u8>(from, 1), 1);
    addToWord(LANE_COUNTS + 2048, load<u8>(from, 2), 1);
    addToWord(LANE_COUNTS + 3072, load<u8>(from, 3), 1);
  }
  for (let at: u32 = 0; at < 4 * 1024; at += 16) {
    const counts = COUNTS + (at & 1023);
    v128.store(counts, i32x4.add(v128.load(counts), v128.load(LANE_COUNTS + at)));
  }
  return from;
}

function countLiterals(from: u32, to: u32): void {
  if (to - from >= MANY_LITERALS) from = countManyLiterals(from, to);
  for (; from < to; from++) addToWord(COUNTS, load<u8>(from), 1);
}

/** Returns the extra bits of the distances. */
function countSymbols(from: u32, to: u32, listEnd: u32): u32 {
  clearCounts();
  let extraBits: u32 = 0;
  for (let match = MATCHES; match < listEnd; match += MATCH_BYTES) {
    const literals = load<u32>(match);
    const length = <u32>load<u16>(match, 4);
    const distance = <u32>load<u16>(match, 6);
    if (literals != 0) inline.always(countLiterals(from, from + literals));
    from += literals + length;
    addToWord(COUNTS, wordAt(LENGTH_SYMBOLS, length), 1);
    addToWord(COUNTS, distanceSymbol(distance), 1);
    extraBits += distanceExtraBits(distance);
  }
  countLiterals(from, to);
  return extraBits;
}

function putSymbols(from: u32, to: u32, listEnd: u32, codes: u32): void {
  let at = output;
  let word = pending;
  let filled = pendingBits;
  for (let match = MATCHES; ; match += MATCH_BYTES) {
    const literalsEnd = match == listEnd ? to : from + load<u32>(match);
    if (from != literalsEnd) {
      for (; from + 4 <= literalsEnd; from += 4) {
        const a = wordAt(codes, load<u8>(from));
        const b = wordAt(codes, load<u8>(from, 1));
        const c = wordAt(codes, load<u8>(from, 2));
        const d = wordAt(codes, load<u8>(from, 3));
        // A shift reads only the low bits of its count, which in an entry are its length.
        const firstTwo = (a >> 8) | ((b >> 8) << a);
        const lastTwo = (c >> 8) | ((d >> 8) << c);
        word |= ((<u64>firstTwo) | ((<u64>lastTwo) << (a + b))) << filled;
        filled += (a + b + c + d) & 0xff;
        store<u64>(at, word);
        at += filled >> 3;
        word >>= filled & 56;
        filled &= 7;
      }
      for (; from < literalsEnd; from++) {
        const entry = wordAt(codes, load<u8>(from));
        word |= (<u64>(entry >> 8)) << filled;
        filled += entry & 0xff;
      }
      store<u64>(at, word);
      at += filled >> 3;
      word >>= filled & 56;
      filled &= 7;
    }
    if (match == listEnd) break;
    const length = <u32>load<u16>(match, 4);
    const distance = <u32>load<u16>(match, 6);
    const first = lengthEntry(codes, length);
    const second = wordAt(codes, distanceSymbol(distance));
    const extraBits = distanceExtraBits(distance);
    const extra = (distance - 1) & ((1 << extraBits) - 1);
    word |= ((<u64>(first >> 8)) | ((<u64>((second >> 8) | (extra << second))) << first)) << filled;
    filled += ((first + second) & 0xff) + extraBits;
    store<u64>(at, word);
    at += filled >> 3;
    word >>= filled & 56;
    filled &= 7;
    from += length;
  }
  resume(at, word, filled);
  putEntry(wordAt(codes, END_OF_BLOCK));
}

function putStored(from: u32, to: u32, last: bool): void {
  while (from < to) {
    const length = min(to - from, MAX_STORED_BYTES);
    put(u32(last && from + length == to), 3);
    alignToByte();
    put((<u32>length) | (~(<u32>length) << 16), 32);
    memory.copy(output, from, length);
    resume(output + length, 0, 0);
    from += length;
  }
}

/** The matches are those in `MATCHES`, up to `listEnd`. */
export function putBlock(from: u32, to: u32, listEnd: u32, last: bool): void {
  const extraBits = countSymbols(from, to, listEnd);
  const fixed = fixedBits();
  const own = fixed < MIN_BITS_FOR_OWN_CODES ? fixed : buildOwnCodes();
  const stored: u32 = 8 * <u32>(to - from) + 40;
  if (min(own, fixed) + extraBits > stored - stored / LEAST_GAIN) return putStored(from, to, last);
  if (own < fixed) putOwnHeader(last);
  else put(0b010 | u32(last), 3);
  putSymbols(from, to, listEnd, own < fixed ? OWN_CODES : FIXED_CODES);
}
