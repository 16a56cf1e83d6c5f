/** One gzip member, from chunks deflated side by side. A format that uses it has `packGzip` for its `pack`. */
import { platform } from '../platform.js';
import type { WriteBytes } from '../model/output.js';
import { ChunkCutter } from './chunk-cutter.js';
import type { FormatSettings, WriterContext } from './format.js';

/** Base64 gains next to nothing from higher levels. */
const GZIP_LEVEL = 1;
/** No name and no time, so that the bytes do not depend on where or when. */
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 255);
const EMPTY_LAST_BLOCK = [3, 0];

export function packGzip(chunk: Uint8Array, _width: number, { encoding }: FormatSettings): Uint8Array {
  return platform.zlib.deflatePiece(chunk, encoding.level ?? GZIP_LEVEL);
}

/** Writes to the first file, through gzip if the settings ask for it. */
export function textStream({ settings, files, chunks }: WriterContext): {
  write: WriteBytes;
  finish: () => Promise<void>;
} {
  const { write } = files[0]!;
  if (!settings.gzip) return { write, finish: () => Promise.resolve() };
  const cutter = new ChunkCutter(chunks, (chunk, filled) => chunks.add(chunk.subarray(0, filled), 1, write));
  let checksum = 0;
  return {
    async write(bytes) {
      if (bytes.length === 0) return;
      if (cutter.bytes === 0) await write(GZIP_HEADER);
      checksum = platform.zlib.crc32(bytes, checksum);
      await cutter.append(bytes);
    },
    async finish() {
      await cutter.flush();
      await chunks.drain();
      const trailer = Uint32Array.of(checksum, cutter.bytes % 2 ** 32);
      await write(Uint8Array.of(...EMPTY_LAST_BLOCK, ...new Uint8Array(trailer.buffer)));
    },
  };
}
