/** How many threads the machine's cores and the process's limits leave room for. */
import { readFileSync, readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { posix } from 'node:path';

type ReadText = (path: string) => string | undefined;

const readIfPresent: ReadText = (path) => {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return undefined;
  }
};

/** The tightest CPU quota of the process's control group and those above it, in cores. */
export function cpuQuota(read: ReadText = readIfPresent): number {
  let quota = Infinity;
  for (const line of read('/proc/self/cgroup')?.split('\n') ?? []) {
    const [, controllers, path] = /^\d+:([^:]*):(\/.*)$/.exec(line) ?? [];
    if (path === undefined || (controllers !== '' && !controllers!.split(',').includes('cpu'))) continue;
    for (let group = path; ; group = posix.dirname(group)) {
      const file = (name: string): string => read(posix.join('/sys/fs/cgroup', controllers!, group, name)) ?? '';
      const [allowed, period] =
        controllers === '' ? file('cpu.max').split(' ') : [file('cpu.cfs_quota_us'), file('cpu.cfs_period_us')];
      const cores = Number(allowed) / Number(period);
      if (cores > 0) quota = Math.min(quota, cores);
      if (group === '/') break;
    }
  }
  return quota;
}

/** Node 20 counts the cores that the process is pinned to, but does not know a container's quota. */
export function usableCores(): number {
  return Math.min(availableParallelism(), Math.ceil(cpuQuota()));
}

/** V8 aborts the whole process if it cannot reserve a worker's addresses, so trying is no way to find out. */
const ADDRESS_BYTES_PER_WORKER = 2 ** 30;
/** Descriptors for a worker's event loop and the files that it reads. Starting one with fewer would starve the others. */
const FILES_PER_THREAD = 16;

/** How many more workers the limits on addresses and open files allow. Only Linux reports those. */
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
