/** What the name of a file or folder says about runs. */
import { platform } from '../platform.js';

/** Hidden entries, among them the `._` twins that macOS leaves, and its folder for them in zip files. */
export function isStray(name: string): boolean {
  return name.startsWith('.') || name.toLowerCase() === '__macosx';
}

/** Whether a file with this `fileKey` makes its folder a run. */
export function marksRun(key: string | undefined): boolean {
  return key !== undefined && key.startsWith('_func');
}

/** A run's name without `.raw` or an archive's extension. */
export function runName(path: string): string {
  return platform.nameOf(path).replace(/(?<=.)((\.raw)?\.(zip|tar|tgz|tar\.gz)|\.raw)$/i, '');
}

export function hasRunExtension(path: string): boolean {
  return /\.raw(\.zip)?$/i.test(platform.nameOf(path));
}

/**
 * Whether the name looks like a run's, or like what copying or packing makes of one, such as `a.raw - Copy` and
 * `a.zip`.
 */
export function suggestsRun(path: string): boolean {
  return /\.raw([ _(-][^.]*)?$|\.(zip|7z|rar|tar|tgz|tar\.\w+)$/i.test(platform.nameOf(path));
}

/** Whether `folder` is named as if it stood for the run `inner` in it, as unzipping often leaves it. */
export function namesWrapper(folder: string, inner: string): boolean {
  return hasRunExtension(folder) || runName(inner).toLowerCase() === runName(folder).toLowerCase();
}

// eslint-disable-next-line no-control-regex
const FORBIDDEN = /[<>:"/\\|?*\x00-\x1f]|[. ]$/g;
/** On Windows these names mean a device, whatever extension follows. */
const DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³])(?= *(\.|$))/i;

/** A name that Windows accepts. `name` is that of one file or folder, with its extension. */
export function portableName(name: string): string {
  return name.replace(FORBIDDEN, '_').replace(DEVICE, '$&_');
}

/** Names that differ only in letter case or in how accents are encoded are one file on Windows or macOS. */
export const folded = (name: string): string => name.normalize().toLowerCase();
