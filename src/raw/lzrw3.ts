/** A decoder for LZRW3, the public-domain compression of packed mobility frames. */

const STORED = 1;
const COMPRESSED = 0;
const FLAG_BYTES = 4;
const SEED = Buffer.from('123456789012345678');

/** The output starts this far into the buffer, after the text that unused table slots point at. */
export const LZRW3_PREFIX = SEED.length;
/** Two bytes and a control bit give at most 18. */
export const LZRW3_MAX_EXPANSION = 9;

const slots = new Int32Array(4096);

/** Fills `buffer` from `LZRW3_PREFIX` to its end, and throws unless the block holds exactly that much. */
export function decodeLzrw3(block: Uint8Array, buffer: Uint8Array): void {
  const end = buffer.length;
  const inputEnd = block.length;
  if (inputEnd === 0 && end === LZRW3_PREFIX) return;
  const flag = inputEnd < FLAG_BYTES ? -1 : block[0]! | (block[1]! << 8) | (block[2]! << 16) | (block[3]! << 24);
  if (flag === STORED) {
    if (inputEnd - FLAG_BYTES !== end - LZRW3_PREFIX) throw new Error('a stored block has the wrong length');
    buffer.set(block.subarray(FLAG_BYTES), LZRW3_PREFIX);
    return;
  }
  if (flag !== COMPRESSED) throw new Error('a block is not LZRW3');

  const table = slots.fill(0);
  buffer.set(SEED);
  let from = FLAG_BYTES;
  let to = LZRW3_PREFIX;
  /** The first literal that has not entered the table, or `to` if none waits. */
  let waiting = to;
  let control = 1;
  while (from < inputEnd) {
    if (control === 1) {
      if (from + 2 > inputEnd) throw new Error('a compressed block is cut short');
      control = 0x10000 | block[from]! | (block[from + 1]! << 8);
      from += 2;
      continue;
    }
    if ((control & 1) === 0) {
      if (to === end) throw new Error('a compressed block is too long');
      const literal = block[from++]!;
      buffer[to++] = literal;
      if (to - waiting === 3) {
        table[(Math.imul(40543, (buffer[waiting]! << 8) ^ (buffer[waiting + 1]! << 4) ^ literal) >> 4) & 0xfff] =
          waiting;
        waiting++;
      }
    } else {
      if (from + 2 > inputEnd) throw new Error('a compressed block is cut short');
      const first = block[from]!;
      const slot = ((first & 0xf0) << 4) | block[from + 1]!;
      from += 2;
      const start = to;
      const copyEnd = to + (first & 15) + 3;
      if (copyEnd > end) throw new Error('a compressed block is too long');
      for (let source = table[slot]!; to < copyEnd;) buffer[to++] = buffer[source++]!;
      for (; waiting < start; waiting++) {
        const mixed = (buffer[waiting]! << 8) ^ (buffer[waiting + 1]! << 4) ^ buffer[waiting + 2]!;
        table[(Math.imul(40543, mixed) >> 4) & 0xfff] = waiting;
      }
      table[slot] = start;
      waiting = to;
    }
    control >>= 1;
  }
  if (to !== end) throw new Error('a compressed block is too short');
}
