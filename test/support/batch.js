import { readdirSync } from 'node:fs';
import { vi } from 'vitest';
import { convertCommand } from '../../src/cli/convert-command.ts';
import { fresh } from './helpers.js';

/** Converts into a new directory. Gives the warnings and errors without `input`, and the outputs without `.mzML`. */
export async function batch(input, ...args) {
  const output = fresh();
  const lines = [];
  const spy = vi.spyOn(process.stderr, 'write').mockImplementation((text) => lines.push(...text.split('\n')));
  try {
    const status = await convertCommand([input, '-q', '-o', output, ...args]);
    const said = lines.filter((line) => /^(warning|error)/.test(line)).map((line) => line.replaceAll(`${input}/`, ''));
    const files = readdirSync(output, { recursive: true }).filter((name) => name.endsWith('.mzML'));
    return { status, output, said, names: files.map((name) => name.replace('.mzML', '')).sort() };
  } finally {
    spy.mockRestore();
  }
}
