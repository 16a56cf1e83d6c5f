/** Whole zlib streams (RFC 1950), and pieces of gzip's. Each function returns the length that it wrote at `target`. */
import { adler32 } from './adler32';
import { alignToByte, output, put, resume } from './bits';
import { BLOCK_BYTES, putBlock } from './block';
import { tryHighCounts } from './high-counts';
import { putMasses, survey, widened } from './masses';
import { matchDoubles, matchFloats, matchRuns, matchText } from './matches';

const ZLIB_HEADER = 0x0178;

const enum Content {
  Floats,
  Doubles,
  Planes,
  Text,
  Bytes,
}

function start(target: u32): void {
  resume(target, 0, 0);
  put(ZLIB_HEADER, 16);
}

function finish(source: u32, length: u32, target: u32): u32 {
  alignToByte();
  put(bswap(adler32(source, source + length)), 32);
  return <u32>(output - target);
}

function findMatches(content: Content, from: u32, to: u32): u32 {
  if (content == Content.Floats) return matchFloats(from, to);
  if (content == Content.Doubles) return matchDoubles(from, to, widened ? 3 : 0);
  return content == Content.Planes ? matchRuns(from, to) : matchText(from, to, content == Content.Text);
}

/** No block spans two sections. */
function deflate(content: Content, source: u32, length: u32, sectionBytes: u32, target: u32): u32 {
  start(target);
  let done: u32 = 0;
  do {
    const end = min(min(done + BLOCK_BYTES, done - (done % sectionBytes) + sectionBytes), length);
    const from = source + done;
    const to = source + end;
    if (content != Content.Floats || !tryHighCounts(from, to, end == length))
      putBlock(from, to, findMatches(content, from, to), end == length);
    done = end;
  } while (done < length);
  return finish(source, length, target);
}

export function deflateFloats(source: u32, length: u32, target: u32): u32 {
  return deflate(Content.Floats, source, length, BLOCK_BYTES, target);
}

export function deflateDoubles(source: u32, length: u32, target: u32): u32 {
  if (!survey(source, length / 8) || length % 8 != 0) {
    return deflate(Content.Doubles, source, length, BLOCK_BYTES, target);
  }
  start(target);
  putMasses(source, length / 8);
  return finish(source, length, target);
}

export function deflatePlanes(source: u32, length: u32, planes: u32, target: u32): u32 {
  return deflate(Content.Planes, source, length, max<u32>(1, length / planes), target);
}

export function deflateText(source: u32, length: u32, target: u32): u32 {
  return deflate(Content.Text, source, length, BLOCK_BYTES, target);
}

/** For the bytes of numpress. */
export function deflateBytes(source: u32, length: u32, target: u32): u32 {
  return deflate(Content.Bytes, source, length, BLOCK_BYTES, target);
}

/** With no header, and ending in an empty stored block on a whole byte, so that any other such piece can follow it. */
export function deflateTextPiece(source: u32, length: u32, target: u32): u32 {
  resume(target, 0, 0);
  for (let from = source; from < source + length; from += BLOCK_BYTES) {
    const to = min(from + BLOCK_BYTES, source + length);
    putBlock(from, to, matchText(from, to, true), false);
  }
  put(0, 3);
  alignToByte();
  put(0xffff0000, 32);
  return output - target;
}
