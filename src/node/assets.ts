/** The page's script and style sheet, which the build makes from `browser/` and uPlot. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** This file is in `dist` once it is built, and two folders down from there in the tests. */
const DIRECTORY = import.meta.dirname.endsWith('report')
  ? join(import.meta.dirname, '../../dist')
  : import.meta.dirname;

export const readAsset = (name: 'page.js' | 'page.css'): string => readFileSync(join(DIRECTORY, name), 'utf8');
