import { copyBytes, sharedBuffer } from '../bytes.js';

const encoder = new TextEncoder();

/** A growing byte buffer, in memory that threads can share. */
export class ByteList {
  private bytes: Uint8Array;
  length = 0;

  constructor(buffer = sharedBuffer(1 << 16)) {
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
    const { read, written } = encoder.encodeInto(text, this.bytes.subarray(this.length));
    this.length += written;
    if (read < text.length) this.addBytes(encoder.encode(text.slice(read)));
  }

  addBytes(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    copyBytes(bytes, this.bytes, this.length);
    this.length += bytes.length;
  }

  private reserve(extra: number): void {
    if (this.length + extra <= this.bytes.length) return;
    const larger = new Uint8Array(sharedBuffer(Math.ceil(1.5 * (this.length + extra))));
    copyBytes(this.view(), larger);
    this.bytes = larger;
  }
}
