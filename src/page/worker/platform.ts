/** A Worker as the core's platform. */
import { buf as crc32 } from 'crc-32';
import { type IHasher, createSHA1, createSHA256 } from 'hash-wasm';
import { Deflate, Z_SYNC_FLUSH, deflate, gzip } from 'pako';
import { concatBytes } from '../../bytes.js';
import type { WriteBytes } from '../../model/output.js';
import { type Hash, type Platform, usePlatform } from '../../platform.js';
import { openFile } from './files.js';
import { openOutput, roomForPieces } from './output.js';

/** The build puts it here, in base64. */
declare const KERNEL: string;

/** The library makes a hasher only asynchronously, so all hashes of a kind share one and keep their own state. */
function hashWith(hasher: IHasher): Hash {
  let state = hasher.init().save();
  return {
    update: (bytes) => (state = hasher.load(state).update(bytes).save()),
    digest: () => hasher.load(state).digest('binary'),
  };
}

function deflatePiece(bytes: Uint8Array, level: number): Uint8Array {
  const parts: Uint8Array[] = [];
  const deflater = new Deflate({ level, raw: true });
  deflater.onData = (part) => void parts.push(part);
  deflater.push(bytes, Z_SYNC_FLUSH);
  return concatBytes(parts);
}

async function inflate(pieces: Iterable<Uint8Array>, _size: number, write: WriteBytes): Promise<void> {
  const iterator = pieces[Symbol.iterator]();
  const packed = new ReadableStream<BufferSource>({
    pull(controller) {
      const next = iterator.next();
      if (next.done) controller.close();
      else controller.enqueue(next.value.slice());
    },
  });
  await packed.pipeThrough(new DecompressionStream('deflate-raw')).pipeTo(new WritableStream({ write }));
}

const channel = new MessageChannel();
const paused: (() => void)[] = [];
channel.port1.onmessage = () => paused.shift()!();

/** By a message, since a timer waits 4 ms at least. */
async function yieldToEvents(): Promise<void> {
  await new Promise<void>((resume) => {
    paused.push(resume);
    channel.port2.postMessage(0);
  });
  // mzMLb is written by `writeAt`, which cannot wait.
  await roomForPieces();
}

export async function useBrowser(locateRun: Platform['locateRun']): Promise<void> {
  const hashers = { sha1: await createSHA1(), sha256: await createSHA256() };
  usePlatform({
    locateRun,
    openFile,
    joinPath: (folder, name) => [folder, name].filter(Boolean).join('/'),
    nameOf: (path) => path.slice(path.lastIndexOf('/') + 1),
    // An output is a bare name, and the page has checked the folder that it goes to.
    guardOutput: () => undefined,
    isDevice: () => false,
    openOutput: (name) => openOutput(name as string),
    async commit(outputs) {
      for (const output of outputs) await output.finish();
    },
    hash: (algorithm) => hashWith(hashers[algorithm]),
    zlib: {
      deflate: (bytes, level = 6) => deflate(bytes, { level }),
      deflatePiece,
      gzip: (bytes, level) => gzip(bytes, { level }),
      inflate,
      crc32: (bytes, before) => crc32(bytes, before) >>> 0,
    },
    kernel: () => ({ bytes: Uint8Array.from(atob(KERNEL), (byte) => byte.charCodeAt(0)), addressBits: 32 }),
    reportAsset() {
      throw new Error('the page writes no report');
    },
    yieldToEvents,
  });
}
