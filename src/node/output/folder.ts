import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { writing } from '../../errors.js';
import { isDirectory, statusOf } from '../input/disk.js';

function make(folder: string): void {
  const parent = dirname(folder);
  if (parent !== folder && !statusOf(parent)) make(parent);
  try {
    mkdirSync(folder);
  } catch (error) {
    // Another conversion may have made it meanwhile.
    if (isDirectory(folder)) return;
    throw (error as NodeJS.ErrnoException).code === 'EEXIST' ? new Error('exists and is not a directory') : error;
  }
}

/** Makes missing parents too. Node's `recursive` would report a read-only disk or a used-up quota as "no such file". */
export function makeFolder(folder: string): void {
  if (!isDirectory(folder)) writing(folder, () => make(folder));
}
