/** An array's base64, decoded as it comes. V8 would keep tens of megabytes of long strings after their use. */

/** Shorter texts wait, since most are never followed by more. */
const PIECE_LENGTH = 1 << 15;
/** The length that a file states may be wrong. */
const MOST_RESERVED = 1 << 26;
const NO_BYTES = Buffer.alloc(0);

export class Base64Text {
  /** In characters. */
  length = 0;
  private waiting = '';
  private decoded = NO_BYTES;
  private filled = 0;
  private isDamaged = false;

  constructor(private readonly statedLength: number) {}

  add(text: string): void {
    this.length += text.length;
    this.waiting += text;
    if (this.waiting.length >= PIECE_LENGTH) this.decode(this.waiting.length - (this.waiting.length % 4));
  }

  /** Throws if the text is damaged. */
  bytes(): Buffer {
    this.decode(this.waiting.length);
    if (this.isDamaged) throw new Error('its base64 text is damaged');
    return this.decoded.subarray(0, this.filled);
  }

  private decode(length: number): void {
    if (length === 0) return;
    const { decoded, filled } = this;
    const text = this.waiting.slice(0, length);
    this.waiting = this.waiting.slice(length);
    // Decoding into a buffer that has room to spare is several times as fast.
    if (filled + length > decoded.length) {
      this.decoded = Buffer.allocUnsafe(Math.max(2 * filled + length, Math.min(this.statedLength || 0, MOST_RESERVED)));
      decoded.copy(this.decoded, 0, 0, filled);
    }
    this.filled += this.decoded.write(text, filled, 'base64');
    // Node skips what is not base64. Only the last piece may end in padding.
    this.isDamaged ||= filled % 3 !== 0 || this.decoded.toString('base64', filled, this.filled) !== text;
  }
}
