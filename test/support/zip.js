import { createWriteStream, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import yazl from 'yazl';
import { fresh } from './helpers.js';

/** Zips the files of `run` under the prefix `folder`. `extra` are further entries. */
export async function zipOf(run, folder, { name = 'run.raw.zip', path = fresh(name), extra = {}, ...options } = {}) {
  const zip = new yazl.ZipFile();
  for (const file of readdirSync(run)) zip.addFile(join(run, file), folder + file, options);
  for (const [file, bytes] of Object.entries(extra)) zip.addBuffer(Buffer.from(bytes), file);
  zip.end({ forceZip64Format: options.forceZip64Format ?? false });
  await pipeline(zip.outputStream, createWriteStream(path));
  return path;
}
