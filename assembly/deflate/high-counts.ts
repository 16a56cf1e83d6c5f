/**
 * Deflates 32-bit floats that are whole numbers and seldom repeat, as on the baseline of a dense scan, in one pass with
 * codes made for a sample. Of such a count only byte 2 is random. The three bytes up to the next one are matched where
 * they were last seen, which nearly always succeeds, so that hardly a branch is mispredicted.
 */
import { addToWord, wordAt } from '../words';
import { output, pending, pendingBits, putEntry, putLiterals, resume } from './bits';
import {
  COUNTS,
  DISTANCE_SYMBOLS,
  END_OF_BLOCK,
  FIRST_DISTANCE,
  LENGTH_SYMBOLS,
  MIN_MATCH,
  OWN_CODES,
  buildOwnCodes,
  clearCounts,
  distanceExtraBits,
  distanceSymbol,
  lengthEntry,
  putOwnHeader,
} from './codes';
import { SEEN, WINDOW, prepareTable, slotOf } from './matches';
import { countRepeats } from './repeats';

/** Fewer do not pay for a header with every symbol. */
const MIN_BYTES: u32 = 1 << 13;
const PROBES: u32 = 64;
/** The sample is a stretch of so many bytes from the start of each period. */
const SAMPLE_BYTES: u32 = 1 << 11;
const PERIOD_BYTES: u32 = 1 << 14;

function areHighCounts(from: u32, to: u32): bool {
  const stride = 4 * ((to - from) / 4 / PROBES);
  for (let at = from; at < from + PROBES * stride; at += stride) if (load<u8>(at) != 0) return false;
  return countRepeats(from + 2, PROBES, stride) < PROBES / 3;
}

/** How far back the three bytes at `at` were last seen since `first`, or 0. */
function distanceAt(first: u32, at: u32, mask: u32): u32 {
  const bytes = load<u32>(at) << 8;
  const slot = slotOf(bytes, mask);
  const source = first + load<u32>(slot, SEEN);
  store<u32>(slot, at - first, SEEN);
  return load<u32>(source) << 8 == bytes && at - source <= WINDOW ? at - source : 0;
}

/** Any symbol may follow outside the sample, so each gets a count. */
function countSample(first: u32, to: u32): void {
  const weight = PERIOD_BYTES / SAMPLE_BYTES;
  const mask = prepareTable(to - first);
  clearCounts();
  for (let symbol: u32 = 0; symbol <= wordAt(LENGTH_SYMBOLS, MIN_MATCH); symbol++) addToWord(COUNTS, symbol, 1);
  for (let symbol: u32 = 0; symbol < DISTANCE_SYMBOLS; symbol++) addToWord(COUNTS, FIRST_DISTANCE + symbol, 1);
  for (let start = first; start < to; start += PERIOD_BYTES) {
    for (let at = start; at + 4 <= min(to, start + SAMPLE_BYTES); at += 4) {
      const distance = inline.always(distanceAt(first, at, mask));
      if (distance != 0) {
        addToWord(COUNTS, wordAt(LENGTH_SYMBOLS, MIN_MATCH), weight);
        addToWord(COUNTS, distanceSymbol(distance), weight);
      }
      for (let byte: u32 = distance != 0 ? 3 : 0; byte < 4; byte++) addToWord(COUNTS, load<u8>(at + byte), weight);
    }
  }
}

/** Returns where it stopped. */
function putValues(first: u32, to: u32): u32 {
  const mask = prepareTable(to - first);
  const length = lengthEntry(OWN_CODES, MIN_MATCH);
  let written = output;
  let word = pending;
  let filled = pendingBits;
  let at = first;
  for (; at + 4 <= to; at += 4) {
    const distance = inline.always(distanceAt(first, at, mask));
    if (distance == 0) {
      for (let byte: u32 = 0; byte < 3; byte++) {
        const entry = wordAt(OWN_CODES, load<u8>(at + byte));
        word |= (<u64>(entry >> 8)) << filled;
        filled += entry & 0xff;
      }
    } else {
      const code = wordAt(OWN_CODES, distanceSymbol(distance));
      const extraBits = distanceExtraBits(distance);
      // A shift reads only the low bits of its count, which in an entry are its length.
      const place = (code >> 8) | (((distance - 1) & ((1 << extraBits) - 1)) << code);
      word |= ((<u64>(length >> 8)) | ((<u64>place) << length)) << filled;
      filled += ((length + code) & 0xff) + extraBits;
    }
    const literal = wordAt(OWN_CODES, load<u8>(at, 3));
    word |= (<u64>(literal >> 8)) << filled;
    filled += literal & 0xff;
    store<u64>(written, word);
    written += filled >> 3;
    word >>= filled & 56;
    filled &= 7;
  }
  resume(written, word, filled);
  return at;
}

/** Writes the block if it holds such counts and shrinks. Trying takes room for twice its bytes. */
export function tryHighCounts(from: u32, to: u32, last: bool): bool {
  if (to - from < MIN_BYTES || !areHighCounts(from, to)) return false;
  const start = output;
  const waiting = pending;
  const waitingBits = pendingBits;
  const first = from + 3;
  countSample(first, to);
  buildOwnCodes();
  putOwnHeader(last);
  putLiterals(OWN_CODES, from, first);
  putLiterals(OWN_CODES, putValues(first, to), to);
  putEntry(wordAt(OWN_CODES, END_OF_BLOCK));
  if (output - start < to - from) return true;
  resume(start, waiting, waitingBits);
  return false;
}
