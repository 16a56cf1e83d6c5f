/** Windows and macOS accept many spellings of one path. These functions reduce them to one. */
import { existsSync, lstatSync, readdirSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve, win32 } from 'node:path';
import { folded } from '../input/run-names.js';

/**
 * On Windows, takes off the `\\?\` of long paths. Node adds it wherever it is needed, but many of its functions fail if
 * given it. Since Node adds it to `NUL` too, which would make that an ordinary file, the device gets its full name.
 * A path from a drive's current folder, such as `D:`, is made absolute, because `join` would take it from the root.
 */
export function plainPath(path: string): string {
  if (process.platform !== 'win32') return path;
  if (/^nul:?$/i.test(path)) return '\\\\.\\NUL';
  if (/^[a-z]:(?![\\/])/i.test(path)) return win32.resolve(path);
  return path.replace(/^[\\/]{2}[?.][\\/](?:(?=[a-z]:[\\/])|(UNC[\\/]))/i, (_, share?: string) =>
    share ? '\\\\' : '',
  );
}

/** For the HDF5 library, which knows only `/` as a separator, and cuts what lies between two at 255 characters. */
export function withForwardSlashes(path: string): string {
  return process.platform === 'win32' ? win32.resolve(plainPath(path)).replaceAll('\\', '/') : path;
}

/** Windows' own call fails on some long paths and virtual drives. Node's follows links too, but keeps the spelling. */
function realPathByNode(path: string): string {
  try {
    const real = realpathSync(path);
    const names = readdirSync(dirname(real)).filter((name) => folded(name) === folded(basename(real)));
    return names.length === 1 ? join(dirname(real), names[0]!) : real;
  } catch {
    return resolve(path);
  }
}

/** Absolute, with links followed, and with its name spelled as on disk. `undefined` if nothing is there. */
export function existingRealPath(path: string): string | undefined {
  const plain = plainPath(path);
  try {
    return realpathSync.native(plain);
  } catch {
    return process.platform === 'win32' && existsSync(plain) ? realPathByNode(plain) : undefined;
  }
}

/** `path` as it was typed, but with the letter case that its parts have on disk, since outputs are named after them. */
export function spelledAsOnDisk(typed: string): string {
  if (process.platform === 'linux') return typed;
  const path = plainPath(typed).replace(/^[a-z]:(?=\\)/, (drive) => drive.toUpperCase());
  return path.replace(/[^\\/]+/g, (name, at: number) => {
    const start = path.slice(0, at + name.length);
    const stored = basename(existingRealPath(start) ?? '');
    const differs = stored !== name && stored.toLowerCase() === name.toLowerCase();
    return differs && !lstatSync(start).isSymbolicLink() ? stored : name;
  });
}
