/** MS-Numpress decoders, written apart from the encoders. */

function* packedIntegers(bytes: Buffer, start: number): Generator<number> {
  const end = 2 * bytes.length;
  const half = (at: number): number => (bytes[at >>> 1]! >> (at % 2 === 0 ? 4 : 0)) & 15;
  // A zero in the last half-byte is padding.
  for (let at = 2 * start; at < end && !(at === end - 1 && half(at) === 0);) {
    const head = half(at++);
    const stored = 8 - (head > 8 ? head - 8 : head);
    if (at + stored > end) throw new Error('its numpress data are cut short');
    let value = head > 8 ? -1 << (4 * stored) : 0;
    for (let place = 0; place < stored; place++) value |= half(at++) << (4 * place);
    yield value;
  }
}

export function decodeLinear(bytes: Buffer): Float64Array {
  const scale = bytes.readDoubleBE(0);
  const integers = [8, 12].filter((at) => at < bytes.length).map((at) => bytes.readUInt32LE(at));
  for (const residual of packedIntegers(bytes, 16)) integers.push(2 * integers.at(-1)! - integers.at(-2)! + residual);
  return Float64Array.from(integers, (integer) => integer / scale);
}

export function decodeSlof(bytes: Buffer): Float64Array {
  const scale = bytes.readDoubleBE(0);
  return Float64Array.from(
    { length: Math.ceil((bytes.length - 8) / 2) },
    (_, at) => Math.exp(bytes.readUInt16LE(8 + 2 * at) / scale) - 1,
  );
}

export function decodePic(bytes: Buffer): Float64Array {
  return Float64Array.from(packedIntegers(bytes, 0), (integer) => integer >>> 0);
}
