/** The SHA-1 of a file that is being written, and whose start may be settled late. */
import { hex } from '../../bytes.js';
import { platform } from '../../platform.js';
import { yieldToEvents } from '../../event-loop.js';
import type { Sink } from '../../model/output.js';

const PIECE_BYTES = 1 << 18;
/** Arrears are made up at this many times the pace of writing, so that the other threads are never left waiting. */
const CATCH_UP_PACE = 3;
const PIECES_PER_PAUSE = 16;

export class FileChecksum {
  /** While this is set nothing is summed. What was passed over is read back afterwards. */
  held = false;
  private readonly hash = platform.hash('sha1');
  private written = 0;
  private summed = 0;
  private piece?: Uint8Array;

  constructor(private readonly readAt: Sink['readAt']) {}

  /** Takes the bytes that will be written next. All earlier ones must be in the file. */
  add(bytes: Uint8Array): void {
    if (!this.held) this.catchUp(CATCH_UP_PACE * bytes.length);
    if (!this.held && this.summed === this.written) this.sum(bytes);
    this.written += bytes.length;
  }

  async digest(): Promise<string> {
    while (this.summed < this.written) {
      this.catchUp(PIECES_PER_PAUSE * PIECE_BYTES);
      await yieldToEvents(undefined);
    }
    return hex(this.hash.digest());
  }

  private catchUp(bytes: number): void {
    for (const end = Math.min(this.written, this.summed + bytes); this.summed < end;) {
      const piece = (this.piece ??= new Uint8Array(PIECE_BYTES)).subarray(0, end - this.summed);
      this.readAt!(piece, this.summed);
      this.sum(piece);
    }
  }

  private sum(bytes: Uint8Array): void {
    this.hash.update(bytes);
    this.summed += bytes.length;
  }
}
