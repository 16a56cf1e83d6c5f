/** The two alphabets of a deflate block (RFC 1951, section 3.2.5), their codes, and the header that describes those. */
import { addToWord, clear, setWord, sumOfLanes, wordAt } from '../words';
import { entryOf, joined, put, putEntry } from './bits';
import { buildCode, reversedEntry } from './huffman';

export const MIN_MATCH: u32 = 3;
export const MAX_MATCH: u32 = 258;
export const END_OF_BLOCK: u32 = 256;
export const SYMBOLS: u32 = 286;
export const DISTANCE_SYMBOLS: u32 = 30;
/** Under deflate's 15, so that four literals fit one write. */
const MAX_CODE_BITS = 14;
const HEADER_SYMBOLS: u32 = 19;
const HEADER_ORDER = <u32>memory.data<u8>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]);
const REPEAT_LAST: u32 = 16;
const FEW_ZEROS: u32 = 17;
const MANY_ZEROS: u32 = 18;

/** In counts and in codes alike, the distance symbols follow the literals and lengths. */
export const FIRST_DISTANCE: u32 = 288;
export const COUNTS = <u32>memory.data(4 * (FIRST_DISTANCE + 32), 16);
export const OWN_CODES = <u32>memory.data(4 * (FIRST_DISTANCE + 32), 16);
export const FIXED_CODES = <u32>memory.data(4 * (FIRST_DISTANCE + 32), 16);
/** By match length: the entry of its extra bits, and its symbol. */
export const LENGTH_EXTRAS = <u32>memory.data(4 * (MAX_MATCH + 1), 16);
export const LENGTH_SYMBOLS = <u32>memory.data(4 * (MAX_MATCH + 1), 16);

const LENGTHS = <u32>memory.data(FIRST_DISTANCE + 64, 16);
const DISTANCE_LENGTHS = <u32>memory.data(32, 16);
const HEADER_ITEMS = <u32>memory.data(4 * (SYMBOLS + DISTANCE_SYMBOLS), 16);
const HEADER_COUNTS = <u32>memory.data(4 * 20, 16);
const HEADER_LENGTHS = <u32>memory.data(32, 16);
const HEADER_CODES = <u32>memory.data(4 * HEADER_SYMBOLS, 16);

for (let length = MIN_MATCH; length <= MAX_MATCH; length++) {
  const above = length - MIN_MATCH;
  const bits = length == MAX_MATCH ? 0 : 29 - clz(above | 4);
  setWord(LENGTH_SYMBOLS, length, length == MAX_MATCH ? SYMBOLS - 1 : END_OF_BLOCK + 1 + 4 * bits + (above >> bits));
  setWord(LENGTH_EXTRAS, length, entryOf(above & ((1 << bits) - 1), bits));
}
for (let symbol: u32 = 0; symbol < FIRST_DISTANCE + DISTANCE_SYMBOLS; symbol++) {
  setWord(FIXED_CODES, symbol, fixedCode(symbol));
}

function fixedCode(symbol: u32): u32 {
  if (symbol < 144) return reversedEntry(0x30 + symbol, 8);
  if (symbol < 256) return reversedEntry(0x190 + symbol - 144, 9);
  if (symbol < 280) return reversedEntry(symbol - 256, 7);
  return symbol < FIRST_DISTANCE ? reversedEntry(0xc0 + symbol - 280, 8) : reversedEntry(symbol - FIRST_DISTANCE, 5);
}

export function distanceExtraBits(distance: u32): u32 {
  return 30 - clz((distance - 1) | 2);
}

export function distanceSymbol(distance: u32): u32 {
  const bits = distanceExtraBits(distance);
  return FIRST_DISTANCE + 2 * bits + ((distance - 1) >> bits);
}

export function lengthEntry(codes: u32, length: u32): u32 {
  return joined(wordAt(codes, wordAt(LENGTH_SYMBOLS, length)), wordAt(LENGTH_EXTRAS, length));
}

export function clearCounts(): void {
  clear(COUNTS, 4 * (FIRST_DISTANCE + 32));
  setWord(COUNTS, END_OF_BLOCK, 1);
}

/** The bits that the counted symbols take in the fixed codes. */
export function fixedBits(): u32 {
  let total = i32x4.splat(0);
  for (let at: u32 = 0; at < 4 * (FIRST_DISTANCE + 32); at += 16) {
    const bits = v128.and(v128.load(FIXED_CODES + at), i32x4.splat(0xff));
    total = i32x4.add(total, i32x4.mul(bits, v128.load(COUNTS + at)));
  }
  return sumOfLanes(total);
}

/** Fills `OWN_CODES` for the counted symbols, and returns about how many bits they take with their header. */
export function buildOwnCodes(): u32 {
  // A code needs two symbols to be complete, which some inflaters insist on.
  let distances = 0;
  for (let symbol = FIRST_DISTANCE; symbol < FIRST_DISTANCE + DISTANCE_SYMBOLS; symbol++) {
    distances += i32(wordAt(COUNTS, symbol) != 0);
  }
  for (let symbol = FIRST_DISTANCE; distances < 2; symbol++) {
    if (wordAt(COUNTS, symbol) != 0) continue;
    setWord(COUNTS, symbol, 1);
    distances++;
  }
  const offset: u32 = 4 * FIRST_DISTANCE;
  return (
    100 +
    buildCode(COUNTS, SYMBOLS, MAX_CODE_BITS, LENGTHS, OWN_CODES) +
    buildCode(COUNTS + offset, DISTANCE_SYMBOLS, MAX_CODE_BITS, DISTANCE_LENGTHS, OWN_CODES + offset)
  );
}

/** Run-length codes the code lengths. An item is the entry of its extra bits, shifted left by 8, and its symbol. */
function listHeaderItems(total: u32): u32 {
  clear(HEADER_COUNTS, 4 * 20);
  store<u8>(LENGTHS + total, 0xff);
  let items: u32 = 0;
  for (let at: u32 = 0, last: u32 = 0; at < total;) {
    const length = <u32>load<u8>(LENGTHS + at);
    const same = i8x16.splat(<i8>length);
    let run: u32 = ctz(~i8x16.bitmask(i8x16.eq(v128.load(LENGTHS + at), same)));
    let item = length;
    if (run < 3 || (length != 0 && length != last)) {
      run = 1;
    } else if (length != 0) {
      run = min<u32>(run, 6);
      item = (entryOf(run - 3, 2) << 8) | REPEAT_LAST;
    } else {
      while (run < 138 && load<u8>(LENGTHS + at + run) == 0) run++;
      item = run < 11 ? (entryOf(run - 3, 3) << 8) | FEW_ZEROS : (entryOf(run - 11, 7) << 8) | MANY_ZEROS;
    }
    setWord(HEADER_ITEMS, items++, item);
    addToWord(HEADER_COUNTS, item & 0xff, 1);
    last = length;
    at += run;
  }
  return items;
}

/** Starts a block with the codes that were built last. */
export function putOwnHeader(last: bool): void {
  let symbols = SYMBOLS;
  while (load<u8>(LENGTHS + symbols - 1) == 0) symbols--;
  let distances = DISTANCE_SYMBOLS;
  while (load<u8>(DISTANCE_LENGTHS + distances - 1) == 0) distances--;
  v128.store(LENGTHS + symbols, v128.load(DISTANCE_LENGTHS));
  v128.store(LENGTHS + symbols, v128.load(DISTANCE_LENGTHS, 16), 16);
  const items = listHeaderItems(symbols + distances);
  buildCode(HEADER_COUNTS, HEADER_SYMBOLS, 7, HEADER_LENGTHS, HEADER_CODES);

  put(0b100 | u32(last), 3);
  put((symbols - 257) | ((distances - 1) << 5) | ((HEADER_SYMBOLS - 4) << 10), 14);
  for (let at: u32 = 0; at < HEADER_SYMBOLS; at++) put(load<u8>(HEADER_LENGTHS + load<u8>(HEADER_ORDER + at)), 3);
  for (let at: u32 = 0; at < items; at++) {
    const item = wordAt(HEADER_ITEMS, at);
    putEntry(joined(wordAt(HEADER_CODES, item & 0xff), item >> 8));
  }
}
