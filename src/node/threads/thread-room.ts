/** How many workers the process's limits leave room for. Only Linux tells. */
import { readFileSync, readdirSync } from 'node:fs';

/** V8 aborts the whole process if it cannot reserve a worker's addresses, so trying is no way to find out. */
const ADDRESS_BYTES_PER_WORKER = 2 ** 30;
/** A worker's event loop and the files that it reads. One that starts without them would starve the others. */
const FILES_PER_THREAD = 16;

export function roomForWorkers(): number {
  try {
    const limits = readFileSync('/proc/self/limits', 'utf8');
    const limit = (name: string): number =>
      Number(new RegExp(`^Max ${name} +(\\d+)`, 'm').exec(limits)?.[1] ?? Infinity);
    const reserved = 1024 * Number(/^VmSize:\s*(\d+)/m.exec(readFileSync('/proc/self/status', 'utf8'))?.[1] ?? 0);
    const byAddresses = (limit('address space') - reserved) / ADDRESS_BYTES_PER_WORKER;
    const byFiles = (limit('open files') - readdirSync('/proc/self/fd').length) / FILES_PER_THREAD - 1;
    return Math.max(0, Math.floor(Math.min(byAddresses, byFiles)));
  } catch {
    return Infinity;
  }
}
