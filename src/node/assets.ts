/** The files that the build puts beside the code: the kernel, the worker, and the report's script and style sheet. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** This file is in `dist` once it is built, and two folders away from there in the tests. */
const DIRECTORY = import.meta.dirname.endsWith(join('src', 'node'))
  ? join(import.meta.dirname, '../../dist')
  : import.meta.dirname;

export const assetPath = (name: string): string => join(DIRECTORY, name);
export const readAsset = (name: string): Buffer => readFileSync(assetPath(name));
