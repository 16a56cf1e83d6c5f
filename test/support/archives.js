/** Archives from a table of paths and bytes, with whatever oddity a test needs. */
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Header } from 'tar/header';
import { Pax } from 'tar/pax';
import yazl from 'yazl';
import { fresh } from './helpers.js';

const BLOCK = 512;

export const filesOf = (run, folder) =>
  Object.fromEntries(readdirSync(run).map((name) => [folder + name, readFileSync(join(run, name))]));

/** A value is the file's content, or the fields of a header such as a link's. */
function tarBytes(files) {
  const blocks = Object.entries(files).flatMap(([path, value]) => {
    const hasContent = typeof value === 'string' || Buffer.isBuffer(value);
    const bytes = Buffer.from(hasContent ? value : '');
    const isLong = Buffer.byteLength(path) >= 100;
    const fields = { path: isLong ? 'long' : path, type: 'File', mode: 0o644, size: bytes.length };
    const header = new Header({ ...fields, ...(hasContent ? {} : value) });
    header.encode();
    const extension = isLong ? [new Pax({ path }).encode()] : [];
    return [...extension, header.block, bytes, Buffer.alloc(-bytes.length & (BLOCK - 1))];
  });
  return Buffer.concat([...blocks, Buffer.alloc(2 * BLOCK)]);
}

/** yazl checks names, so each is put in afterwards. */
async function zipBytes(files) {
  const zip = new yazl.ZipFile();
  for (const [path, bytes] of Object.entries(files)) {
    zip.addBuffer(Buffer.from(bytes), 'unnamed');
    zip.entries.at(-1).utf8FileName = Buffer.from(path);
  }
  zip.end();
  return Buffer.concat(await zip.outputStream.toArray());
}

/** The kind goes by the name. */
export async function archiveOf(name, files, path = fresh(name)) {
  const bytes = name.endsWith('.zip') ? await zipBytes(files) : tarBytes(files);
  writeFileSync(path, name.endsWith('gz') ? gzipSync(bytes, { level: 1 }) : bytes);
  return path;
}
