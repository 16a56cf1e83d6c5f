import { copyBytes } from '../bytes.js';

/** Bytes that grow at their end. */
export class ByteList {
  private bytes: Buffer;
  length = 0;

  constructor(buffer = new SharedArrayBuffer(1 << 16)) {
    this.bytes = Buffer.from(buffer);
  }

  get buffer(): SharedArrayBuffer {
    return this.bytes.buffer as SharedArrayBuffer;
  }

  view(): Buffer {
    return this.bytes.subarray(0, this.length);
  }

  addText(text: string): void {
    // Nearly all text is ASCII; if the guess proves short, UTF-8's worst case is reserved.
    this.reserve(text.length + 4);
    let written = this.bytes.write(text, this.length);
    if (this.length + written > this.bytes.length - 4) {
      this.reserve(3 * text.length);
      written = this.bytes.write(text, this.length);
    }
    this.length += written;
  }

  addBytes(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    copyBytes(bytes, this.bytes, this.length);
    this.length += bytes.length;
  }

  private reserve(extra: number): void {
    if (this.length + extra <= this.bytes.length) return;
    const larger = Buffer.from(new SharedArrayBuffer(Math.ceil(1.5 * (this.length + extra))));
    copyBytes(this.view(), larger);
    this.bytes = larger;
  }
}
