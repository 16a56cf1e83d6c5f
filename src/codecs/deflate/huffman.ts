/** Length-limited canonical Huffman codes (RFC 1951, section 3.2.2). */

const MAX_SYMBOLS = 288;
const SYMBOL_BITS = 9;
const SYMBOL_MASK = (1 << SYMBOL_BITS) - 1;

const leaves = new Int32Array(MAX_SYMBOLS);
const weights = new Int32Array(2 * MAX_SYMBOLS);
const parents = new Int32Array(2 * MAX_SYMBOLS);
const depths = new Int32Array(2 * MAX_SYMBOLS);
const perLength = new Int32Array(16);
const nextCode = new Int32Array(16);

const REVERSED_BYTE = Uint8Array.from({ length: 256 }, (_, byte) => {
  let reversed = 0;
  for (let bit = 0; bit < 8; bit++) reversed |= ((byte >> bit) & 1) << (7 - bit);
  return reversed;
});

/** Fills `lengths` with a complete code for the symbols that occur. At least two must, each under 2^22 times. */
export function findCodeLengths(counts: Int32Array, maxBits: number, lengths: Uint8Array): void {
  let used = 0;
  for (let symbol = 0; symbol < counts.length; symbol++) {
    if (counts[symbol]! > 0) leaves[used++] = (counts[symbol]! << SYMBOL_BITS) | symbol;
  }
  leaves.subarray(0, used).sort();
  for (let leaf = 0; leaf < used; leaf++) weights[leaf] = leaves[leaf]! >> SYMBOL_BITS;

  // Leaves and merged nodes each come in rising weight, so two queues replace a heap.
  const root = 2 * used - 2;
  for (let node = used, leaf = 0, merged = used; node <= root; node++) {
    const first = leaf < used && (merged === node || weights[leaf]! <= weights[merged]!) ? leaf++ : merged++;
    const second = leaf < used && (merged === node || weights[leaf]! <= weights[merged]!) ? leaf++ : merged++;
    weights[node] = weights[first]! + weights[second]!;
    parents[first] = parents[second] = node;
  }
  depths[root] = 0;
  for (let node = root - 1; node >= 0; node--) depths[node] = depths[parents[node]!]! + 1;

  perLength.fill(0);
  let excess = -(1 << maxBits);
  for (let leaf = 0; leaf < used; leaf++) {
    const bits = Math.min(depths[leaf]!, maxBits);
    perLength[bits]!++;
    excess += 1 << (maxBits - bits);
  }
  // Clipping overfills the code. Pairing a longest code with the deepest shorter one frees one slot.
  for (; excess > 0; excess--) {
    let bits = maxBits - 1;
    while (perLength[bits] === 0) bits--;
    perLength[bits]!--;
    perLength[bits + 1]! += 2;
    perLength[maxBits]!--;
  }

  lengths.fill(0);
  for (let bits = maxBits, leaf = 0; bits > 0; bits--) {
    for (let left = perLength[bits]!; left > 0; left--) lengths[leaves[leaf++]! & SYMBOL_MASK] = bits;
  }
}

/** Fills `codes` with each symbol's code, bit-reversed as deflate sends it. */
export function assignCodes(lengths: Uint8Array, codes: Int32Array): void {
  perLength.fill(0);
  for (let symbol = 0; symbol < lengths.length; symbol++) perLength[lengths[symbol]!]!++;
  nextCode[1] = 0;
  for (let bits = 2; bits < 16; bits++) nextCode[bits] = (nextCode[bits - 1]! + perLength[bits - 1]!) << 1;
  for (let symbol = 0; symbol < lengths.length; symbol++) {
    const bits = lengths[symbol]!;
    if (bits === 0) continue;
    const code = nextCode[bits]!++;
    codes[symbol] = ((REVERSED_BYTE[code & 0xff]! << 8) | REVERSED_BYTE[code >> 8]!) >> (16 - bits);
  }
}
