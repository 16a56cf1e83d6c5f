const GROUP_BYTES = 12;
const PADDING = 0x3d;

/** Returns the length of the text. Clears 16 bytes after the source, and may write 16 after the text. */
export function base64(source: u32, length: u32, target: u32): u32 {
  const end = source + length;
  v128.store(end, i32x4.splat(0));
  // What to add to a digit, by its range: a-z, 0-9 (ten times), +, /, A-Z.
  const offsets = i8x16(71, -4, -4, -4, -4, -4, -4, -4, -4, -4, -4, -19, -16, 65, 0, 0);
  for (let from = source, to = target; from < end; from += GROUP_BYTES, to += 16) {
    const bytes = v128.load(from);
    const triples = i8x16.shuffle(bytes, bytes, 1, 0, 2, 1, 4, 3, 5, 4, 7, 6, 8, 7, 10, 9, 11, 10);
    const digits = v128.or(
      v128.or(
        v128.and(i32x4.shr_u(triples, 10), i32x4.splat(0x3f)),
        v128.and(i32x4.shl(triples, 4), i32x4.splat(0x3f00)),
      ),
      v128.or(
        v128.and(i32x4.shr_u(triples, 6), i32x4.splat(0x3f0000)),
        v128.and(i32x4.shl(triples, 8), i32x4.splat(0x3f000000)),
      ),
    );
    const capitals = v128.and(i8x16.lt_s(digits, i8x16.splat(26)), i8x16.splat(13));
    const ranges = v128.or(i8x16.sub_sat_u(digits, i8x16.splat(51)), capitals);
    v128.store(to, i8x16.add(digits, i8x16.swizzle(offsets, ranges)));
  }
  const written = 4 * ((length + 2) / 3);
  const missing = (3 - (length % 3)) % 3;
  store<u16>(target + written - missing, PADDING | (PADDING << 8));
  return written;
}
