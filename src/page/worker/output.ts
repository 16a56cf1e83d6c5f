/** Outputs as the core sees them. Their bytes go to the page, which stores them, so that a Worker can be ended at any time. */
import { OutputError } from '../../errors.js';
import type { Output, Spool } from '../../model/output.js';
import { type Piece, TOO_LARGE } from '../messages.js';
import { readBlob } from './files.js';

const PIECE_BYTES = 4 << 20;
/** One is stored while the next is made. */
const PIECES_UNDER_WAY = 2;

let underWay = 0;
const waiting: (() => void)[] = [];

export function pieceStored(): void {
  underWay--;
  for (const resume of waiting.splice(0)) resume();
}

/** Keeps a slow disk from filling the memory. */
export async function roomForPieces(): Promise<void> {
  while (underWay > PIECES_UNDER_WAY) await new Promise<void>((resume) => waiting.push(resume));
}

function send(piece: Piece): void {
  underWay++;
  postMessage({ piece });
}

/** Collects bytes into pieces of one size. `take` must be done with a piece when it returns. */
function collector(take: (piece: Uint8Array<ArrayBuffer>) => void): {
  add: (bytes: Uint8Array) => void;
  flush: () => void;
} {
  const buffer = new Uint8Array(PIECE_BYTES);
  let length = 0;
  const flush = (): void => {
    // A view would be posted with all of its buffer.
    if (length > 0) take(length === PIECE_BYTES ? buffer : buffer.slice(0, length));
    length = 0;
  };
  const add = (bytes: Uint8Array): void => {
    for (let from = 0; from < bytes.length;) {
      const part = bytes.subarray(from, from + PIECE_BYTES - length);
      buffer.set(part, length);
      from += part.length;
      if ((length += part.length) === PIECE_BYTES) flush();
    }
  };
  return { add, flush };
}

/** Keeps its bytes in `Blob`s, which the browser may move to its disk. */
function spool(name: string): Spool {
  const parts: Blob[] = [];
  const { add, flush } = collector((piece) => parts.push(new Blob([piece])));
  const read = (part: Blob): Uint8Array => {
    try {
      return readBlob(part);
    } catch {
      throw new OutputError(name, TOO_LARGE);
    }
  };
  return {
    add,
    async copyTo(write) {
      flush();
      for (const part of parts) await write(read(part));
    },
  };
}

export function openOutput(name: string): Output {
  let [size, sent] = [0, 0];
  const { add, flush } = collector((bytes) => {
    send({ name, position: sent, bytes });
    sent += bytes.length;
  });
  const writeAt = (bytes: Uint8Array, position: number): void => {
    if (position > size) writeAt(new Uint8Array(position - size), size);
    const replacing = Math.min(bytes.length, size - position);
    if (replacing > 0) {
      flush();
      send({ name, position, bytes: bytes.slice(0, replacing) });
    }
    add(bytes.subarray(replacing));
    size += bytes.length - replacing;
  };
  // This makes the file, even one that stays empty.
  send({ name, position: 0, bytes: new Uint8Array(0) });
  return {
    name,
    isFile: true,
    bytesWritten: () => size,
    write(bytes) {
      writeAt(bytes, size);
      return roomForPieces();
    },
    writeAt,
    spool: () => spool(name),
    finish: flush,
    // The page keeps the files only if the task succeeds.
    discard: () => undefined,
  };
}
