/** Copies of runs in a scratch folder, which each case damages in place and then mends. */
import {
  closeSync,
  constants,
  ftruncateSync,
  mkdirSync,
  openSync,
  readFileSync,
  readdirSync,
  rmSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import yazl from 'yazl';
import { buildRun } from '../support/run-builder.js';
import { GENERATED_RUNS } from './generated-runs.js';
import { shortened } from './shorten.js';

function readFiles(folder) {
  const names = readdirSync(folder, { withFileTypes: true }).flatMap((entry) => (entry.isFile() ? [entry.name] : []));
  return new Map(names.sort().map((name) => [name, readFileSync(join(folder, name))]));
}

/** `_FUNC012.dat` is of the kind `_FUNC.DAT`. */
export const kindOfFile = (name) => name.toUpperCase().replace(/\d+\./, '.');

/** `folder` holds `files`, and `input` is what a user would convert. */
function subject(folder, files, input = folder) {
  mkdirSync(folder, { recursive: true });
  for (const [name, bytes] of files) writeFileSync(join(folder, name), bytes);
  const kinds = new Map();
  for (const name of files.keys()) kinds.set(kindOfFile(name), [...(kinds.get(kindOfFile(name)) ?? []), name]);
  return { folder, files, input, namesByKind: [...kinds.values()], soundReadings: new Map() };
}

export function generatedSubject(scratch, name) {
  const folder = buildRun(join(scratch, `${name}.raw`), GENERATED_RUNS[name]());
  return subject(folder, readFiles(folder));
}

export async function zippedSubject(scratch, name) {
  const zip = new yazl.ZipFile();
  for (const [file, bytes] of generatedSubject(scratch, name).files)
    zip.addBuffer(bytes, `run.raw/${file}`, { mtime: new Date(2024, 0), forceDosTimestamp: true });
  zip.end();
  return subject(scratch, new Map([['run.zip', await buffer(zip.outputStream)]]), join(scratch, 'run.zip'));
}

export function realSubject(scratch, path, { whole }) {
  const files = readFiles(path);
  return subject(join(scratch, 'run.raw'), whole ? files : shortened(files));
}

/** Writes over the old bytes, since some file systems flush a file that was emptied and written again. */
export function replaceFile({ folder }, name, bytes) {
  if (!bytes) return rmSync(join(folder, name));
  const descriptor = openSync(join(folder, name), constants.O_WRONLY | constants.O_CREAT);
  writeSync(descriptor, bytes);
  ftruncateSync(descriptor, bytes.length);
  closeSync(descriptor);
}
