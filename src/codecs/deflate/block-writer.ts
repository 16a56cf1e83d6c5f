/** Writes tokens as deflate blocks (RFC 1951). */
import { assignCodes, findCodeLengths } from './huffman.js';
import {
  DISTANCE_SHIFT,
  MATCH_BASE,
  MAX_DISTANCE_WORDS,
  MAX_MATCH,
  MIN_MATCH,
  TOKEN_KINDS,
  tokenCounts,
  tokenList,
} from './tokens.js';

/** The distance of every match in a block, or that each token holds its own. */
export type Distance = 1 | 8 | 'varies';

const END_OF_BLOCK = 256;
const SYMBOLS = 286;
const DISTANCE_SYMBOLS = 30;
/** Under deflate's 15, so that any token and the bits left over from the last fit 31 bits. */
const MAX_CODE_BITS = 14;
const MAX_DISTANCE_CODE_BITS = 10;
/** With fewer tokens a block's own code table costs about what it saves, and far more time. */
const MIN_DYNAMIC_TOKENS = 96;
const MAX_STORED_BYTES = 0xffff;
const CODE_LENGTH_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
const REPEAT_EXTRA_BITS = [2, 3, 7];

const lengthSymbol = new Uint16Array(MAX_MATCH + 1);
const lengthExtraBits = new Uint8Array(MAX_MATCH + 1);
for (let symbol = 257, length = MIN_MATCH; symbol < 285; symbol++) {
  const extraBits = Math.max(0, (symbol - 261) >> 2);
  lengthSymbol.fill(symbol, length);
  lengthExtraBits.fill(extraBits, length);
  length += 1 << extraBits;
}
lengthSymbol[MAX_MATCH] = 285;
lengthExtraBits[MAX_MATCH] = 0;

const distanceSymbol = (distance: number): number => {
  const top = 31 - Math.clz32(distance - 1);
  return distance < 5 ? distance - 1 : 2 * top + (((distance - 1) >> (top - 1)) & 1);
};
const distanceExtraBits = (symbol: number): number => Math.max(0, (symbol >> 1) - 1);
/** By distance in words. A literal has 0, and is counted under a symbol past the real ones. */
const wordDistanceSymbol = new Uint8Array(MAX_DISTANCE_WORDS + 1).fill(DISTANCE_SYMBOLS);
for (let words = 1; words <= MAX_DISTANCE_WORDS; words++) wordDistanceSymbol[words] = distanceSymbol(4 * words);

/** A block's codes. Entries hold bits, shifted left by 5, and their number. */
class CodeTables {
  /** By token kind; a block with one distance has that in its matches too. */
  readonly tokens = new Int32Array(TOKEN_KINDS);
  readonly distances = new Int32Array(DISTANCE_SYMBOLS);

  fill(lengths: Uint8Array, distanceLengths: Uint8Array, distance: Distance): this {
    const { tokens, distances } = this;
    const codes = symbolCodes;
    assignCodes(distanceLengths, codes);
    for (let symbol = 0; symbol < DISTANCE_SYMBOLS; symbol++)
      distances[symbol] = (codes[symbol]! << 5) | distanceLengths[symbol]!;
    let tail = 0;
    let tailBits = 0;
    if (distance !== 'varies') {
      const symbol = distanceSymbol(distance);
      const extraBits = distanceExtraBits(symbol);
      tail = codes[symbol]! | (((distance - 1) & ((1 << extraBits) - 1)) << distanceLengths[symbol]!);
      tailBits = distanceLengths[symbol]! + extraBits;
    }
    assignCodes(lengths, codes);
    for (let literal = 0; literal < 256; literal++) tokens[literal] = (codes[literal]! << 5) | lengths[literal]!;
    for (let length = MIN_MATCH; length <= MAX_MATCH; length++) {
      const symbol = lengthSymbol[length]!;
      const symbolBits = lengths[symbol]!;
      if (symbolBits === 0) continue;
      const bits = symbolBits + lengthExtraBits[length]!;
      const extra = (length - MIN_MATCH) & ((1 << lengthExtraBits[length]!) - 1);
      tokens[MATCH_BASE + length] =
        ((codes[symbol]! | (extra << symbolBits) | (tail << bits)) << 5) | (bits + tailBits);
    }
    return this;
  }
}

const distanceCounts = new Int32Array(DISTANCE_SYMBOLS + 1);
const distanceLengths = new Uint8Array(DISTANCE_SYMBOLS);
const symbolCounts = new Int32Array(SYMBOLS);
const symbolLengths = new Uint8Array(SYMBOLS);
const symbolCodes = new Int32Array(288);
const allLengths = new Uint8Array(SYMBOLS + DISTANCE_SYMBOLS);
const headerItems = new Int32Array(SYMBOLS + DISTANCE_SYMBOLS);
const headerCounts = new Int32Array(19);
const headerLengths = new Uint8Array(19);
const headerCodes = new Int32Array(19);
const dynamicTables = new CodeTables();

function fixedTables(distance: Distance): CodeTables {
  const lengths = new Uint8Array(288).fill(8).fill(9, 144, 256).fill(7, 256, 280);
  return new CodeTables().fill(lengths, new Uint8Array(DISTANCE_SYMBOLS).fill(5), distance);
}

const FIXED_TABLES = { 1: fixedTables(1), 8: fixedTables(8), varies: fixedTables('varies') };

/** Finds the codes for the current tokens, and about how many bits they take with those and with the fixed codes. */
function planCodes(count: number, distance: Distance): { dynamic: number; fixed: number } {
  const kinds = tokenCounts;
  const symbols = symbolCounts;
  const distances = distanceCounts.fill(0);
  symbols.set(kinds.subarray(0, 256));
  symbols.fill(0, 256);
  symbols[END_OF_BLOCK] = 1;
  let extraBits = 0;
  let matches = 0;
  for (let length = MIN_MATCH; length <= MAX_MATCH; length++) {
    const times = kinds[MATCH_BASE + length]!;
    if (times === 0) continue;
    symbols[lengthSymbol[length]!]! += times;
    extraBits += times * lengthExtraBits[length]!;
    matches += times;
  }
  if (distance === 'varies') {
    const tokens = tokenList;
    const symbolOf = wordDistanceSymbol;
    for (let token = 0; token < count; token++) distances[symbolOf[tokens[token]! >> DISTANCE_SHIFT]!]!++;
  } else {
    distances[distanceSymbol(distance)] = matches;
  }
  // A code needs two symbols to be complete, which some inflaters insist on. Distances 2 and 3 never occur.
  distances[1] = 1;
  if (matches === 0) distances[2] = 1;
  findCodeLengths(symbols, MAX_CODE_BITS, symbolLengths);
  findCodeLengths(distances.subarray(0, DISTANCE_SYMBOLS), MAX_DISTANCE_CODE_BITS, distanceLengths);
  let dynamic = 100;
  let fixed = 5 * matches;
  for (let symbol = 0; symbol < SYMBOLS; symbol++) {
    const times = symbols[symbol]!;
    if (times > 0) dynamic += times * symbolLengths[symbol]! + 4;
    fixed += times * (symbol < 144 ? 8 : symbol < 256 ? 9 : 7);
  }
  for (let symbol = 0; symbol < DISTANCE_SYMBOLS; symbol++) {
    dynamic += distances[symbol]! * distanceLengths[symbol]!;
    extraBits += distances[symbol]! * distanceExtraBits(symbol);
  }
  return { dynamic: dynamic + extraBits, fixed: fixed + extraBits };
}

/** Run-length codes the code lengths: each item is a symbol plus its extra bits shifted left by 5. */
function listHeaderItems(total: number): number {
  let items = 0;
  headerCounts.fill(0);
  for (let at = 0; at < total;) {
    const length = allLengths[at]!;
    const longest = length === 0 ? 138 : at > 0 && allLengths[at - 1] === length ? 6 : 1;
    let run = 1;
    while (run < longest && at + run < total && allLengths[at + run] === length) run++;
    if (run < 3) run = 1;
    const symbol = run === 1 ? length : length !== 0 ? 16 : run < 11 ? 17 : 18;
    headerItems[items++] = run === 1 ? symbol : symbol | ((run - (symbol === 18 ? 11 : 3)) << 5);
    headerCounts[symbol]!++;
    at += run;
  }
  return items;
}

export class BlockWriter {
  private pending = 0;
  private pendingBits = 0;
  private readonly view: DataView;
  at = 0;

  /** `output` needs some spare bytes at its end, since every write stores a whole word. */
  constructor(readonly output: Uint8Array) {
    this.view = new DataView(output.buffer, output.byteOffset, output.byteLength);
  }

  put(value: number, bits: number): void {
    this.pending |= value << this.pendingBits;
    this.pendingBits += bits;
    this.view.setInt32(this.at, this.pending, true);
    this.at += this.pendingBits >>> 3;
    this.pending >>= this.pendingBits & 24;
    this.pendingBits &= 7;
  }

  alignToByte(): void {
    this.put(0, -this.pendingBits & 7);
  }

  writeStored(bytes: Uint8Array, last: boolean): void {
    for (let from = 0; from < bytes.length; from += MAX_STORED_BYTES) {
      const piece = bytes.subarray(from, from + MAX_STORED_BYTES);
      this.put(last && from + piece.length === bytes.length ? 1 : 0, 3);
      this.alignToByte();
      this.put(piece.length, 16);
      this.put(piece.length ^ 0xffff, 16);
      this.output.set(piece, this.at);
      this.at += piece.length;
    }
  }

  /** Writes the first `count` tokens, unless they would save next to nothing on the `bytes` that they stand for. */
  tryWriteTokens(count: number, bytes: number, distance: Distance, last: boolean): boolean {
    const bits = count < MIN_DYNAMIC_TOKENS ? undefined : planCodes(count, distance);
    if (bits && Math.min(bits.dynamic, bits.fixed) > 7.9 * bytes) return false;
    const dynamic = bits !== undefined && bits.dynamic < bits.fixed;
    this.put((dynamic ? 0b100 : 0b010) | (last ? 1 : 0), 3);
    if (dynamic) this.putCodeLengths();
    const tables = dynamic ? dynamicTables.fill(symbolLengths, distanceLengths, distance) : FIXED_TABLES[distance];
    if (distance === 'varies') this.putTokensWithDistances(count, tables);
    else this.putTokens(count, tables.tokens);
    if (dynamic) this.put(symbolCodes[END_OF_BLOCK]!, symbolLengths[END_OF_BLOCK]!);
    else this.put(0, 7);
    return true;
  }

  private putCodeLengths(): void {
    let symbols = SYMBOLS;
    while (symbolLengths[symbols - 1] === 0) symbols--;
    let distances = DISTANCE_SYMBOLS;
    while (distanceLengths[distances - 1] === 0) distances--;
    const total = symbols + distances;
    allLengths.set(symbolLengths);
    allLengths.set(distanceLengths, symbols);
    const items = listHeaderItems(total);
    findCodeLengths(headerCounts, 7, headerLengths);
    assignCodes(headerLengths, headerCodes);
    this.put(symbols - 257, 5);
    this.put(distances - 1, 5);
    this.put(CODE_LENGTH_ORDER.length - 4, 4);
    for (const symbol of CODE_LENGTH_ORDER) this.put(headerLengths[symbol]!, 3);
    for (let item = 0; item < items; item++) {
      const symbol = headerItems[item]! & 31;
      this.put(headerCodes[symbol]!, headerLengths[symbol]!);
      if (symbol >= 16) this.put(headerItems[item]! >> 5, REPEAT_EXTRA_BITS[symbol - 16]!);
    }
  }

  /** `put` on local variables, two tokens a store where they fit, since this runs for every token. */
  private putTokens(count: number, table: Int32Array): void {
    const view = this.view;
    const tokens = tokenList;
    let { at, pending, pendingBits } = this;
    let next = 0;
    for (; next + 1 < count; next += 2) {
      const first = table[tokens[next]!]!;
      const second = table[tokens[next + 1]!]!;
      pending |= (first >>> 5) << pendingBits;
      pendingBits += first & 31;
      if (pendingBits + (second & 31) > 31) {
        view.setInt32(at, pending, true);
        at += pendingBits >>> 3;
        pending >>= pendingBits & 24;
        pendingBits &= 7;
      }
      pending |= (second >>> 5) << pendingBits;
      pendingBits += second & 31;
      view.setInt32(at, pending, true);
      at += pendingBits >>> 3;
      pending >>= pendingBits & 24;
      pendingBits &= 7;
    }
    this.at = at;
    this.pending = pending;
    this.pendingBits = pendingBits;
    if (next < count) this.put(table[tokens[next]!]! >>> 5, table[tokens[next]!]! & 31);
  }

  private putTokensWithDistances(count: number, tables: CodeTables): void {
    const view = this.view;
    const tokens = tokenList;
    const symbolOf = wordDistanceSymbol;
    const { tokens: kinds, distances } = tables;
    let { at, pending, pendingBits } = this;
    for (let next = 0; next < count; next++) {
      const token = tokens[next]!;
      const entry = kinds[token & (TOKEN_KINDS - 1)]!;
      pending |= (entry >>> 5) << pendingBits;
      pendingBits += entry & 31;
      view.setInt32(at, pending, true);
      at += pendingBits >>> 3;
      pending >>= pendingBits & 24;
      pendingBits &= 7;
      const words = token >> DISTANCE_SHIFT;
      if (words === 0) continue;
      const symbol = symbolOf[words]!;
      const code = distances[symbol]!;
      const extraBits = (symbol >> 1) - 1;
      pending |= ((code >>> 5) | (((4 * words - 1) & ((1 << extraBits) - 1)) << (code & 31))) << pendingBits;
      pendingBits += (code & 31) + extraBits;
      view.setInt32(at, pending, true);
      at += pendingBits >>> 3;
      pending >>= pendingBits & 24;
      pendingBits &= 7;
    }
    this.at = at;
    this.pending = pending;
    this.pendingBits = pendingBits;
  }
}
