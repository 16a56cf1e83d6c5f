/** Length-limited canonical Huffman codes (RFC 1951, section 3.2.2). */
import { addToWord, clear, setWord, sumOfLanes, wordAt } from '../words';
import { entryOf } from './bits';

const MAX_SYMBOLS = 288;
const SYMBOL_BITS = 9;
const SYMBOL_MASK = (1 << SYMBOL_BITS) - 1;
const HEAVIEST = 0x7fffffff;

/** The symbols that occur, rising, each with its count above it. */
const USED = <u32>memory.data(4 * (MAX_SYMBOLS + 4), 16);
const SORTED = <u32>memory.data(4 * (MAX_SYMBOLS + 4), 16);
const NODE_WEIGHTS = <u32>memory.data(4 * MAX_SYMBOLS, 16);
const LEAF_PARENTS = <u32>memory.data(4 * (MAX_SYMBOLS + 4), 16);
const NODE_PARENTS = <u32>memory.data(4 * MAX_SYMBOLS, 16);
const NODE_DEPTHS = <u32>memory.data(4 * MAX_SYMBOLS, 16);
const PER_LENGTH = <u32>memory.data(4 * 16, 16);
const NEXT_CODE = <u32>memory.data(4 * 16, 16);
const REVERSED_BYTES = <u32>memory.data(256, 16);

for (let byte = 1; byte < 256; byte++) {
  store<u8>(REVERSED_BYTES + byte, (load<u8>(REVERSED_BYTES + (byte >> 1)) >> 1) | ((byte & 1) << 7));
}

/** Places each key by counting the smaller ones: quadratic, but with no branch to mispredict. */
function sortUsed(used: u32): void {
  v128.store(USED + 4 * used, i32x4.splat(HEAVIEST));
  for (let first: u32 = 0; first < used; first += 4) {
    const keys = USED + 4 * first;
    const a = v128.load32_splat(keys);
    const b = v128.load32_splat(keys, 4);
    const c = v128.load32_splat(keys, 8);
    const d = v128.load32_splat(keys, 12);
    let belowA = i32x4.splat(0);
    let belowB = belowA;
    let belowC = belowA;
    let belowD = belowA;
    for (let at = USED; at < USED + 4 * used; at += 16) {
      const others = v128.load(at);
      belowA = i32x4.sub(belowA, i32x4.gt_s(a, others));
      belowB = i32x4.sub(belowB, i32x4.gt_s(b, others));
      belowC = i32x4.sub(belowC, i32x4.gt_s(c, others));
      belowD = i32x4.sub(belowD, i32x4.gt_s(d, others));
    }
    setWord(SORTED, sumOfLanes(belowA), load<u32>(keys));
    setWord(SORTED, sumOfLanes(belowB), load<u32>(keys, 4));
    setWord(SORTED, sumOfLanes(belowC), load<u32>(keys, 8));
    setWord(SORTED, sumOfLanes(belowD), load<u32>(keys, 12));
  }
  setWord(SORTED, used, HEAVIEST);
}

/** Leaves and merged nodes each come in rising weight, so two queues replace a heap. */
function buildTree(used: u32): void {
  let leaf: u32 = 0;
  let merged: u32 = 0;
  for (let node: u32 = 0; node < used - 1; node++) {
    let weight: u32 = 0;
    setWord(NODE_WEIGHTS, node, HEAVIEST);
    for (let child = 0; child < 2; child++) {
      const leafWeight = wordAt(SORTED, leaf) >> SYMBOL_BITS;
      const nodeWeight = wordAt(NODE_WEIGHTS, merged);
      const takesLeaf = u32(leafWeight <= nodeWeight);
      // The one that is not taken gets its true parent later.
      setWord(LEAF_PARENTS, leaf, node);
      setWord(NODE_PARENTS, merged, node);
      weight += min(leafWeight, nodeWeight);
      leaf += takesLeaf;
      merged += 1 - takesLeaf;
    }
    setWord(NODE_WEIGHTS, node, weight);
  }
  setWord(NODE_DEPTHS, used - 2, 0);
  for (let node = <i32>used - 3; node >= 0; node--) {
    setWord(NODE_DEPTHS, node, wordAt(NODE_DEPTHS, wordAt(NODE_PARENTS, node)) + 1);
  }
}

function countLengths(used: u32, maxBits: u32): void {
  clear(PER_LENGTH, 64);
  let excess = -(1 << maxBits);
  for (let leaf: u32 = 0; leaf < used; leaf++) {
    const bits = min(wordAt(NODE_DEPTHS, wordAt(LEAF_PARENTS, leaf)) + 1, maxBits);
    addToWord(PER_LENGTH, bits, 1);
    excess += 1 << (maxBits - bits);
  }
  // Clipping overfills the code. Pairing a longest code with the deepest shorter one frees one slot.
  for (; excess > 0; excess--) {
    let bits = maxBits - 1;
    while (wordAt(PER_LENGTH, bits) == 0) bits--;
    addToWord(PER_LENGTH, bits, -1);
    addToWord(PER_LENGTH, bits + 1, 2);
    addToWord(PER_LENGTH, maxBits, -1);
  }
}

/** The entry of a code, which deflate sends from its top bit down. */
export function reversedEntry(code: u32, bits: u32): u32 {
  const reversed = ((<u32>load<u8>(REVERSED_BYTES + (code & 0xff))) << 8) | load<u8>(REVERSED_BYTES + (code >> 8));
  return entryOf(reversed >> (16 - bits), bits);
}

/**
 * Makes a complete code for the symbols that occur: a byte in `lengths` for every symbol, and an entry in `codes`
 * for those. At least two must occur, under 2^21 times in all. Returns the bits that they take, with about what
 * describing the code does.
 */
export function buildCode(counts: u32, symbols: u32, maxBits: u32, lengths: u32, codes: u32): u32 {
  let used: u32 = 0;
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const count = wordAt(counts, symbol);
    setWord(USED, used, (count << SYMBOL_BITS) | symbol);
    used += u32(count != 0);
  }
  sortUsed(used);
  buildTree(used);
  countLengths(used, maxBits);

  clear(lengths, symbols);
  let total = 4 * used;
  for (let bits = maxBits, leaf: u32 = 0; bits > 0; bits--) {
    for (const end = leaf + wordAt(PER_LENGTH, bits); leaf < end; leaf++) {
      const key = wordAt(SORTED, leaf);
      store<u8>(lengths + (key & SYMBOL_MASK), bits);
      total += bits * (key >> SYMBOL_BITS);
    }
  }
  for (let bits: u32 = 1, code: u32 = 0; bits <= maxBits; bits++) {
    setWord(NEXT_CODE, bits, code);
    code = (code + wordAt(PER_LENGTH, bits)) << 1;
  }
  for (let at: u32 = 0; at < used; at++) {
    const symbol = wordAt(USED, at) & SYMBOL_MASK;
    const bits = <u32>load<u8>(lengths + symbol);
    setWord(codes, symbol, reversedEntry(wordAt(NEXT_CODE, bits), bits));
    addToWord(NEXT_CODE, bits, 1);
  }
  return total;
}
