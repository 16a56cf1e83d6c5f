const MODULUS = 65521;
/** Sixteen words keep the running sums of each byte lane within 16 bits. */
const GROUP_WORDS = 16;
const GROUPS_PER_REDUCTION = 32;

/** The zlib checksum (RFC 1950), summing two byte lanes per addition. */
export function adler32(data: DataView): number {
  const length = data.byteLength;
  let low = 1;
  let high = 0;
  let at = 0;
  for (let group = 1; at + 4 * GROUP_WORDS <= length; group++) {
    let even = 0;
    let odd = 0;
    let evenRunning = 0;
    let oddRunning = 0;
    for (const end = at + 4 * GROUP_WORDS; at < end; at += 8) {
      const first = data.getInt32(at, true);
      const second = data.getInt32(at + 4, true);
      even = (even + (first & 0xff00ff)) | 0;
      odd = (odd + ((first >>> 8) & 0xff00ff)) | 0;
      evenRunning = (evenRunning + even) | 0;
      oddRunning = (oddRunning + odd) | 0;
      even = (even + (second & 0xff00ff)) | 0;
      odd = (odd + ((second >>> 8) & 0xff00ff)) | 0;
      evenRunning = (evenRunning + even) | 0;
      oddRunning = (oddRunning + odd) | 0;
    }
    const running = (evenRunning & 0xffff) + (evenRunning >>> 16) + (oddRunning & 0xffff) + (oddRunning >>> 16);
    high += 4 * GROUP_WORDS * low + 4 * running - (odd & 0xffff) - 2 * (even >>> 16) - 3 * (odd >>> 16);
    low += (even & 0xffff) + (even >>> 16) + (odd & 0xffff) + (odd >>> 16);
    if (group % GROUPS_PER_REDUCTION === 0) {
      low %= MODULUS;
      high %= MODULUS;
    }
  }
  for (; at < length; at++) {
    low += data.getUint8(at);
    high += low;
  }
  return (((high % MODULUS) << 16) | (low % MODULUS)) >>> 0;
}
