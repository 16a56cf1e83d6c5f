import { copyBytes, sharedBuffer } from '../bytes.js';

const encoder = new TextEncoder();

/** Up to this length, copying characters is faster than calling the encoder. */
const SHORT_TEXT = 64;

/** A growing byte buffer. If it starts in memory that threads share, it stays in such memory. */
export class ByteList {
  protected bytes: Uint8Array;
  length = 0;

  constructor(buffer: ArrayBufferLike = new ArrayBuffer(1 << 16)) {
    this.bytes = new Uint8Array(buffer);
  }

  get buffer(): ArrayBufferLike {
    return this.bytes.buffer;
  }

  view(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }

  addText(text: string): void {
    // Nearly all text is ASCII, so room for more is made only when that proves too little.
    this.reserve(text.length);
    let copied = 0;
    if (text.length <= SHORT_TEXT) {
      const { bytes, length } = this;
      for (let code; copied < text.length && (code = text.charCodeAt(copied)) < 0x80; copied++)
        bytes[length + copied] = code;
      this.length += copied;
    } else {
      const { read, written } = encoder.encodeInto(text, this.bytes.subarray(this.length));
      this.length += written;
      copied = read;
    }
    if (copied < text.length) this.addBytes(encoder.encode(text.slice(copied)));
  }

  addBytes(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    copyBytes(bytes, this.bytes, this.length);
    this.length += bytes.length;
  }

  protected reserve(extra: number): void {
    if (this.length + extra > this.bytes.length) this.grow(Math.ceil(1.5 * (this.length + extra)));
  }

  private grow(size: number): void {
    const larger = new Uint8Array(this.buffer instanceof ArrayBuffer ? new ArrayBuffer(size) : sharedBuffer(size));
    copyBytes(this.view(), larger);
    this.bytes = larger;
  }
}
