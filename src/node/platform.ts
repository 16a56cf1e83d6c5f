/** Node as the core's platform. Each entry point imports this file first. */
import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { constants, crc32, createInflateRaw, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import type { WriteBytes } from '../model/output.js';
import { type OpenFile, usePlatform } from '../platform.js';
import { readAsset } from './assets.js';
import { statusOf } from './input/disk.js';
import { locateRun } from './input/locate.js';
import { readKernel } from './kernel-file.js';
import { pause } from './output/folder-lock.js';
import { refuseOutputInside } from './output/output-guard.js';
import { commitTogether, fileOutput } from './output/output.js';
import { streamOutput } from './output/stream-output.js';
import { usableCores } from './threads/limits.js';
import { withPool } from './threads/pool.js';

const OPEN_ATTEMPTS = 60;
/** zlib's thread waits for the main one after each piece, and whenever this many bytes have not been taken. */
const INFLATING = { chunkSize: 1 << 20, highWaterMark: 4 << 20 };
/** zlib notes the system in a gzip header, and outputs must be the same on all. */
const GZIP_SYSTEM = { at: 9, unix: 3 };

/** Other threads give up their files after each batch, so a lack of descriptors passes. */
function openFile(path: string, closeOthers: () => void): OpenFile {
  for (let attempt = 1; ; attempt++) {
    try {
      const descriptor = openSync(path, 'r');
      return {
        read: (target, offset) => readSync(descriptor, target, 0, target.length, offset),
        close: () => closeSync(descriptor),
      };
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EMFILE' || attempt === OPEN_ATTEMPTS) throw error;
      closeOthers();
      pause(attempt);
    }
  }
}

async function inflate(pieces: Iterable<Uint8Array>, size: number, write: WriteBytes): Promise<void> {
  const inflater = createInflateRaw({ ...INFLATING, chunkSize: Math.min(INFLATING.chunkSize, size + 64) });
  const feed = async (): Promise<void> => {
    for (const piece of pieces) {
      const failure = await new Promise((done) => inflater.write(piece, done));
      if (failure) return;
    }
    inflater.end();
  };
  feed().catch((error: Error) => inflater.destroy(error));
  for await (const piece of inflater) await write(piece as Uint8Array);
}

usePlatform({
  locateRun,
  openFile,
  joinPath: join,
  nameOf: (path) => basename(resolve(path)),
  guardOutput: refuseOutputInside,
  isDevice: (path) => statusOf(path)?.isCharacterDevice() ?? false,
  openOutput: (target, needsSeeking, abort) =>
    typeof target === 'string' ? fileOutput(target, needsSeeking, abort) : streamOutput(target, abort),
  commit: commitTogether,
  hash: createHash,
  zlib: {
    deflate: (bytes, level) => deflateSync(bytes, { level }),
    deflatePiece: (bytes, level) => deflateRawSync(bytes, { level, finishFlush: constants.Z_SYNC_FLUSH }),
    gzip: (bytes, level) => gzipSync(bytes, { level }).fill(GZIP_SYSTEM.unix, GZIP_SYSTEM.at, GZIP_SYSTEM.at + 1),
    inflate,
    crc32,
  },
  kernel: readKernel,
  reportAsset: (name) => readAsset(name).toString(),
  yieldToEvents: () => new Promise((resume) => setImmediate(resume)),
  threads: {
    usableCores,
    withPool,
    copyBytes: (source, target, at) =>
      void Buffer.from(target.buffer, target.byteOffset + at, source.length).fill(source),
  },
});
