/**
 * Deflates measured values that were widened from 32 to 64 bits, such as masses, in one pass. Of a value's bytes,
 * 0-2 are zero, 3 has three random bits, 4 is random, 5 and 6 change now and then, and 7 is the same throughout. So
 * the best codes depend only on how often 5 and 6 change, and are built once for each of a few such rates.
 */
import { addToWord, setWord, sumOfLanes, wordAt } from '../words';
import { entryOf, joined, output, pending, pendingBits, putEntry, putLiterals, resume } from './bits';
import {
  COUNTS,
  END_OF_BLOCK,
  LENGTH_SYMBOLS,
  OWN_CODES,
  buildOwnCodes,
  clearCounts,
  distanceSymbol,
  lengthEntry,
  putOwnHeader,
} from './codes';
import { countRepeats } from './repeats';

/** Fewer do not pay for the header. */
const MIN_VALUES: u32 = 16;
const SAMPLES: u32 = 64;
/** Rates are rounded to quarters. */
const RATES: u32 = 5;
/** The number of values for which codes are made up. It is high, so that the rare symbols take little room. */
const MODEL_VALUES: u32 = 1 << 12;

// The parts of a preset. The first three are tables of entries.
/** Bytes 3 and 4, by their 11 bits. */
const LOW_BITS = 0;
/** The codes of the literals and the end of the block. */
const LITERALS = LOW_BITS + 4 * 2048;
/** Byte 5 and a match of the 5 bytes after it; and last, for a byte 5 that stays, a match of 6. */
const ENDINGS = LITERALS + 4 * 260;
const UNCHANGED: u32 = 256;
/** The entry of the match that follows a byte 6. */
const SHORT_MATCH = ENDINGS + 4 * 260;
const HEADER_BITS = SHORT_MATCH + 4;
const HEADER = HEADER_BITS + 12;
const PRESET_BYTES = HEADER + 256;
const PRESETS = <u32>memory.data(RATES * RATES * PRESET_BYTES, 16);

/** What `survey` found. */
export let widened = false;
let changesOf5: u32 = 0;
let changesOf6: u32 = 0;

/** Whether byte 4 takes about as many values as a random one. On a regular grid it does not. */
function looksRandom(from: u32, count: u32): bool {
  const samples = min(count, SAMPLES);
  return countRepeats(from + 4, samples, 8 * (count / samples)) * 2 < samples;
}

/** Says whether `putMasses` can take the values, and suits them. */
export function survey(from: u32, count: u32): bool {
  const end = from + 8 * count;
  const zero = i32x4.splat(0);
  let strayBits = count == 0 ? 0 : load<u64>(from) & 0x1fffffff;
  let changedBits = zero;
  let same = zero;
  let same5 = zero;
  let same6 = zero;
  let at = from + 8;
  for (; at + 32 <= end; at += 32) {
    const first = v128.xor(v128.load(at), v128.load(at - 8));
    const second = v128.xor(v128.load(at, 16), v128.load(at, 8));
    const tops = v128.shuffle<u32>(first, second, 1, 3, 5, 7);
    changedBits = v128.or(changedBits, v128.or(first, second));
    same = i32x4.sub(same, i32x4.eq(i32x4.shl(tops, 24), zero));
    same5 = i32x4.sub(same5, i32x4.eq(i32x4.shr_u(tops, 8), zero));
    same6 = i32x4.sub(same6, i32x4.eq(i32x4.shr_u(tops, 16), zero));
  }
  const compared = <u32>((at - from) >> 3) - 1;
  for (; at < end; at += 8) strayBits |= load<u64>(at) ^ load<u64>(at - 8);
  strayBits |= i64x2.extract_lane(changedBits, 0) | i64x2.extract_lane(changedBits, 1);
  widened = (strayBits & 0x1fffffff) == 0;
  if (!widened || strayBits >> 56 != 0 || count < MIN_VALUES || sumOfLanes(same) > compared / 4) return false;
  changesOf5 = rateOf(compared - sumOfLanes(same5), compared);
  changesOf6 = rateOf(compared - sumOfLanes(same6), compared);
  return looksRandom(from, count);
}

function rateOf(times: u32, count: u32): u32 {
  return <u32>(((RATES - 1) * <u64>times + count / 2) / count);
}

function countModel(): void {
  const rare = MODEL_VALUES / 32;
  const times5 = (changesOf5 * MODEL_VALUES) / (RATES - 1);
  const times6 = (changesOf6 * MODEL_VALUES) / (RATES - 1);
  clearCounts();
  for (let byte: u32 = 0; byte < 256; byte++) {
    setWord(COUNTS, byte, (MODEL_VALUES + times5 + times6) / 256 + (byte % 32 == 0 ? MODEL_VALUES / 8 : 0));
  }
  addToWord(COUNTS, wordAt(LENGTH_SYMBOLS, 6), MODEL_VALUES - times5 + rare);
  addToWord(COUNTS, wordAt(LENGTH_SYMBOLS, 5), times5 - times6 + rare);
  addToWord(COUNTS, wordAt(LENGTH_SYMBOLS, 4), times6 + rare);
  setWord(COUNTS, distanceSymbol(8), MODEL_VALUES);
}

function matchEntry(length: u32): u32 {
  return joined(lengthEntry(OWN_CODES, length), joined(wordAt(OWN_CODES, distanceSymbol(8)), entryOf(1, 1)));
}

function buildPreset(preset: u32): void {
  countModel();
  buildOwnCodes();
  for (let bits: u32 = 0; bits < 2048; bits++) {
    setWord(preset + LOW_BITS, bits, joined(wordAt(OWN_CODES, (bits & 7) << 5), wordAt(OWN_CODES, bits >> 3)));
  }
  memory.copy(preset + LITERALS, OWN_CODES, 4 * (END_OF_BLOCK + 1));
  for (let byte: u32 = 0; byte < 256; byte++) {
    setWord(preset + ENDINGS, byte, joined(wordAt(OWN_CODES, byte), matchEntry(5)));
  }
  setWord(preset + ENDINGS, UNCHANGED, matchEntry(6));
  store<u32>(preset, matchEntry(4), SHORT_MATCH);

  const resumeAt = output;
  resume(preset + HEADER, 0, 0);
  putOwnHeader(true);
  store<u32>(preset, 8 * <u32>(output - preset - HEADER) + pendingBits, HEADER_BITS);
  resume(resumeAt, 0, 0);
}

function putValues(preset: u32, from: u32, to: u32): void {
  let at = output;
  let word = pending;
  let filled = pendingBits;
  for (let previous = load<u32>(from - 4); from < to; from += 8) {
    const top = load<u32>(from, 4);
    const change = top ^ previous;
    previous = top;
    const low = load<u32>(preset + 4 * ((<u32>load<u16>(from, 3)) >> 5), LOW_BITS);
    // A shift reads only the low bits of its count, which in an entry are its length.
    word |= (<u64>(low >> 8)) << filled;
    filled += low;
    let ending = load<u32>(preset + 4 * select<u32>(load<u8>(from, 5), UNCHANGED, change > 0xff), ENDINGS);
    if (change > 0xffff) {
      const both = joined(wordAt(preset + LITERALS, load<u8>(from, 5)), wordAt(preset + LITERALS, load<u8>(from, 6)));
      word |= (<u64>(both >> 8)) << filled;
      filled += both;
      ending = load<u32>(preset, SHORT_MATCH);
    }
    word |= (<u64>(ending >> 8)) << filled;
    filled = (filled + ending) & 0xff;
    store<u64>(at, word);
    at += filled >> 3;
    word >>= filled & 56;
    filled &= 7;
  }
  resume(at, word, filled);
}

/** Writes the values that `survey` has just accepted as a stream's only block. */
export function putMasses(from: u32, count: u32): void {
  const preset = PRESETS + (RATES * changesOf5 + changesOf6) * PRESET_BYTES;
  if (load<u32>(preset, HEADER_BITS) == 0) buildPreset(preset);
  const bits = load<u32>(preset, HEADER_BITS);
  memory.copy(output, preset + HEADER, bits >> 3);
  resume(output + (bits >> 3), load<u8>(preset + HEADER + (bits >> 3)), bits & 7);

  // A match runs on into the next value's zeros, so the first value has nothing to match and the last has no room.
  const last = from + 8 * (count - 1);
  putLiterals(preset + LITERALS, from, from + 11);
  putValues(preset, from + 8, last);
  putLiterals(preset + LITERALS, last + 3, last + 8);
  putEntry(wordAt(preset + LITERALS, END_OF_BLOCK));
}
