/** A decoder for LZRW3, the public-domain compression of packed mobility frames. */
import { clear, setWord, wordAt } from '../words';
import { Fault } from './fault';

const STORED = 1;
const COMPRESSED = 0;
const FLAG_BYTES: u32 = 4;
/** Unused table slots point at this text, which is put just before the output. */
const SEED = <u32>memory.data<u8>([49, 50, 51, 52, 53, 54, 55, 56, 57, 48, 49, 50, 51, 52, 53, 54, 55, 56]);
const SEED_BYTES: u32 = 18;
/** Takes the entries that are not wanted, which is quicker than a branch that cannot be predicted. */
const NO_SLOT: u32 = 4096;
const SLOTS = <u32>memory.data(4 * (NO_SLOT + 1), 16);

function slotAt(at: u32): u32 {
  const mixed = ((<u32>load<u8>(at)) << 8) ^ ((<u32>load<u8>(at, 1)) << 4) ^ load<u8>(at, 2);
  return ((mixed * 40543) >> 4) & 0xfff;
}

/** Enters the two places from `first` on into the table, as far as they lie before `limit`. */
function enterTwo(first: u32, limit: u32, seed: u32): void {
  setWord(SLOTS, select(slotAt(first), NO_SLOT, first < limit), first - seed);
  setWord(SLOTS, select(slotAt(first + 1), NO_SLOT, first + 1 < limit), first + 1 - seed);
}

function expand(from: u32, inputEnd: u32, to: u32, end: u32): Fault {
  const seed = to - SEED_BYTES;
  memory.copy(seed, SEED, SEED_BYTES);
  clear(SLOTS, 4 * NO_SLOT);
  /** The first literal that has not entered the table, or `to` if none waits. */
  let waiting = to;
  let control: u32 = 1;
  while (from < inputEnd) {
    if (control == 1) {
      if (from + 2 > inputEnd) return Fault.BlockCutShort;
      control = 0x10000 | load<u16>(from);
      from += 2;
    }
    const literals = min(ctz(control), inputEnd - from);
    if (to + literals > end) return Fault.BlockTooLong;
    v128.store(to, v128.load(from));
    from += literals;
    to += literals;
    control >>= literals;
    // A literal enters once two more bytes follow it.
    for (; waiting + 2 < to; waiting++) setWord(SLOTS, slotAt(waiting), waiting - seed);
    if (control == 1 || from == inputEnd) continue;

    if (from + 2 > inputEnd) return Fault.BlockCutShort;
    const first = <u32>load<u8>(from);
    const slot = ((first & 0xf0) << 4) | load<u8>(from, 1);
    const length = (first & 15) + 3;
    if (to + length > end) return Fault.BlockTooLong;
    const source = seed + wordAt(SLOTS, slot);
    if (to - source >= length) {
      const tail = load<u16>(source, 16);
      v128.store(to, v128.load(source));
      store<u16>(to, tail, 16);
    } else {
      for (let byte: u32 = 0; byte < length; byte++) store<u8>(to + byte, load<u8>(source + byte));
    }
    inline.always(enterTwo(waiting, to, seed));
    setWord(SLOTS, slot, to - seed);
    from += 2;
    waiting = to += length;
    control >>= 1;
  }
  return to == end ? Fault.None : Fault.BlockTooShort;
}

/** The block must hold exactly `length` bytes. The target needs 18 spare bytes on either side. */
export function decodeLzrw3(block: u32, blockBytes: u32, target: u32, length: u32): Fault {
  if (blockBytes == 0 && length == 0) return Fault.None;
  const flag = blockBytes < FLAG_BYTES ? -1 : load<i32>(block);
  if (flag == COMPRESSED) return expand(block + FLAG_BYTES, block + blockBytes, target, target + length);
  if (flag != STORED) return Fault.NotLzrw3;
  if (blockBytes - FLAG_BYTES != length) return Fault.StoredLength;
  memory.copy(target, block + FLAG_BYTES, length);
  return Fault.None;
}
