/** The core on a platform that has nothing but memory. It is bundled for no platform, and imports no part of Node. */
import { deflate } from 'pako';
import { concatBytes } from '../../src/bytes.ts';
import { convertWithSummary } from '../../src/convert/convert.ts';
import { extract } from '../../src/extract/extract.ts';
import { keyedFiles, wantedFiles } from '../../src/input/run-files.ts';
import { usePlatform } from '../../src/platform.ts';

function memoryOutput(name) {
  let bytes = new Uint8Array(0);
  const writeAt = (piece, position) => {
    if (position + piece.length > bytes.length)
      bytes = concatBytes([bytes, new Uint8Array(position + piece.length - bytes.length)]);
    bytes.set(piece, position);
  };
  const spool = (pieces = []) => ({
    add: (bytes) => pieces.push(bytes.slice()),
    copyTo: (write) => write(concatBytes(pieces)),
  });
  const write = async (piece) => writeAt(piece, bytes.length);
  const [bytesWritten, content] = [() => bytes.length, () => bytes];
  return { name, isFile: true, write, writeAt, spool, bytesWritten, content, finish() {}, discard() {} };
}

/** `files` holds one run's bytes by name, and gains the outputs. `hash` and the kernel's bytes are the caller's. */
export function inMemory(files, hash, kernel) {
  usePlatform({
    async locateRun(name) {
      const describe = (file) => ({ name: file, path: file, shownAs: `${name}/${file}`, size: files.get(file).length });
      const own = keyedFiles(name, wantedFiles(name, [...files.keys()]), describe);
      return { name, shownAs: name, path: name, files: own, changes: () => [], close() {} };
    },
    openFile: (path) => ({
      read(target, offset) {
        const bytes = files.get(path).subarray(offset, offset + target.length);
        target.set(bytes);
        return bytes.length;
      },
      close() {},
    }),
    joinPath: (folder, name) => `${folder}/${name}`,
    nameOf: (path) => path.split('/').at(-1),
    guardOutput() {},
    isDevice: () => false,
    openOutput: memoryOutput,
    commit: (outputs) => outputs.forEach(({ name, content }) => files.set(name, content())),
    hash,
    zlib: { deflate },
    kernel: () => ({ bytes: kernel, addressBits: 32 }),
    yieldToEvents: async () => {},
  });
  return { convert: convertWithSummary, extract };
}
