import { readFileSync } from 'node:fs';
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
