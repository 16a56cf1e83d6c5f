import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { convert } from '../../src/index.ts';
import { readMzml } from './read-mzml.js';
import { buildRun } from './run-builder.js';

export const ROOT = resolve(import.meta.dirname, '../..');
export const BIN = join(ROOT, 'bin/waters2mzml.js');

let scratch;

/** A new empty directory, or a path within one. */
export function fresh(name = '') {
  scratch ??= mkdtempSync(join(tmpdir(), 'waters2mzml-test-'));
  return join(mkdtempSync(join(scratch, 'case-')), name);
}

export function removeScratch() {
  if (scratch) rmSync(scratch, { recursive: true, force: true });
  scratch = undefined;
}

export const makeRun = (recipe, name = 'run.raw') => buildRun(fresh(name), recipe);

/** A copy that can be damaged. */
export function copyOf(run) {
  const copy = fresh(basename(run));
  cpSync(run, copy, { recursive: true });
  for (const name of ['', ...readdirSync(copy)]) chmodSync(join(copy, name), 0o755);
  return copy;
}

/** `change` edits the bytes in place or returns new ones. */
export function edit(path, change) {
  const bytes = readFileSync(path);
  const result = change(bytes);
  writeFileSync(path, Buffer.isBuffer(result) || typeof result === 'string' ? result : bytes);
}

/** Converts a run, or a recipe for one, and reads the output back. */
export async function converted(run, options = {}, name = 'out.mzML') {
  const path = fresh(name);
  const result = await convert(typeof run === 'string' ? run : makeRun(run), path, options);
  return { path, result, ...(await readMzml(path)) };
}

export function cli(args, { node = [], ...options } = {}) {
  const { status, signal, stdout, stderr } = spawnSync(process.execPath, [...node, BIN, ...args], {
    cwd: fresh(),
    maxBuffer: 2 ** 28,
    ...options,
  });
  return { status, signal, stdout: String(stdout), stderr: String(stderr) };
}

export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const ids = (items) => items.map(({ id }) => id);
/** What two conversions must share to hold the same data. */
export const content = ({ spectra, chromatograms }) =>
  [...spectra, ...chromatograms].map(({ id, params, ref, arrays }) => ({ id, params, ref, arrays }));
