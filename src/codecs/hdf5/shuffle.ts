/** HDF5's shuffle filter: all first bytes, then all second bytes, and so on. The element count must divide by 4. */
export function shuffle(source: Uint8Array, width: 4 | 8, target: Uint8Array): void {
  const input = new Int32Array(source.buffer, source.byteOffset, source.length / 4);
  const output = new Int32Array(target.buffer, target.byteOffset, source.length / 4);
  const step = width / 4;
  const planeWords = input.length / width;
  for (let half = 0; half < step; half++) {
    const base = 4 * half * planeWords;
    // Transposes four elements' words at a time, as a 4 × 4 matrix of bytes.
    for (let word = 0, at = half; word < planeWords; word++, at += width) {
      const a = input[at]!;
      const b = input[at + step]!;
      const c = input[at + 2 * step]!;
      const d = input[at + 3 * step]!;
      const evenAb = (a & 0xff00ff) | ((b & 0xff00ff) << 8);
      const evenCd = (c & 0xff00ff) | ((d & 0xff00ff) << 8);
      const oddAb = ((a >>> 8) & 0xff00ff) | (b & ~0xff00ff);
      const oddCd = ((c >>> 8) & 0xff00ff) | (d & ~0xff00ff);
      output[base + word] = (evenAb & 0xffff) | (evenCd << 16);
      output[base + planeWords + word] = (oddAb & 0xffff) | (oddCd << 16);
      output[base + 2 * planeWords + word] = (evenAb >>> 16) | (evenCd & ~0xffff);
      output[base + 3 * planeWords + word] = (oddAb >>> 16) | (oddCd & ~0xffff);
    }
  }
}
