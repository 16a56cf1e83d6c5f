/** Where the name of an output leads, whether or not anything is there yet. */
import { readlinkSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve, sep } from 'node:path';
import { statusOf } from '../input/disk.js';
import { existingRealPath } from '../paths.js';

/** As many as Linux follows. */
const MAX_LINKS = 40;
/** macOS has the first, and Linux's /dev/fd is a link to the second. */
const DESCRIPTOR = /^\/(?:dev|proc\/(\d+)(?:\/task\/\d+)?)\/fd\/(\d+)$/;

function inRealFolder(path: string): string {
  const parent = dirname(path);
  return parent === path ? resolve(path) : join(existingRealPath(parent) ?? inRealFolder(parent), basename(path));
}

/** `path`, and then each name that its links lead to. */
function namesOf(path: string): string[] {
  const names = [inRealFolder(path)];
  try {
    while (names.length <= MAX_LINKS) {
      const link = names.at(-1)!;
      const target = readlinkSync(link);
      // Not by `join`, which would take a `..` that follows a link for a step back in the text.
      names.push(inRealFolder(isAbsolute(target) ? target : dirname(link) + sep + target));
    }
  } catch {
    // The last is no link.
  }
  return names;
}

/** With its links followed, also one to a file that is yet to be made. */
export function realPath(path: string): string {
  return existingRealPath(path) ?? namesOf(path).at(-1)!;
}

/** For a name such as /dev/stdout, /dev/fd/3 or /proc/1/fd/1, or a link to one. `isOurs` says that it is this process's. */
export function descriptorNamed(path: string): { number: number; isOurs: boolean } | undefined {
  for (const name of namesOf(path)) {
    const [, owner, number] = DESCRIPTOR.exec(name) ?? [];
    // Not `process.pid`, which is another number where /proc is that of an outer container.
    if (number) return { number: Number(number), isOurs: !owner || realPath('/proc/self') === `/proc/${owner}` };
  }
  return undefined;
}

/** A pipe, device or open descriptor is written to as it is: it is never replaced, nor taken for an earlier output. */
export function isStreamOrDevice(path: string): boolean {
  const status = statusOf(path);
  return status !== undefined && !status.isDirectory() && (!status.isFile() || descriptorNamed(path) !== undefined);
}
