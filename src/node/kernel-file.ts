import { readFileSync } from 'node:fs';

/** The bytes that `ulimit -v` allows this process. Only Linux enforces it. */
export function addressSpaceLimit(): number {
  if (process.platform !== 'linux') return Infinity;
  try {
    return Number(/^Max address space +(\d+)/m.exec(readFileSync('/proc/self/limits', 'latin1'))?.[1] ?? Infinity);
  } catch {
    return Infinity;
  }
}
