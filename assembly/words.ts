/** Tables of 32-bit words. The kernel allocates nothing, so a table is just an address. */

export function wordAt(table: u32, index: u32): u32 {
  return load<u32>(table + (index << 2));
}

export function setWord(table: u32, index: u32, value: u32): void {
  store<u32>(table + (index << 2), value);
}

export function addToWord(table: u32, index: u32, amount: u32): void {
  const at = table + (index << 2);
  store<u32>(at, load<u32>(at) + amount);
}

/** Clears whole vectors. For short tables this is quicker than `memory.fill`, which calls into the engine. */
export function clear(table: u32, bytes: u32): void {
  for (let at = table; at < table + bytes; at += 16) v128.store(at, i32x4.splat(0));
}

export function sumOfLanes(words: v128): u32 {
  return (
    i32x4.extract_lane(words, 0) +
    i32x4.extract_lane(words, 1) +
    i32x4.extract_lane(words, 2) +
    i32x4.extract_lane(words, 3)
  );
}
