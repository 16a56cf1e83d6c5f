/** Where Windows' rules for file names hold, and which outputs break them. */
import { statfsSync } from 'node:fs';
import { dirname, resolve, win32 } from 'node:path';
import { portableName } from '../../input/run-names.js';
import { isDirectory } from '../input/disk.js';
import { plainPath } from '../paths.js';

/** The types that Linux's `statfs` gives for disks and shares with Windows' rules for names. A WSL drive is 9P. */
const WINDOWS_FILE_SYSTEMS = Object.values({
  smb: 0x517b,
  smb2: 0xfe534d42,
  cifs: 0xff534d42,
  fat: 0x4d44,
  exfat: 0x2011bab0,
  ntfs: 0x5346544e,
  ntfs3: 0x7366746e,
  '9p': 0x01021997,
});

/**
 * Completes "the output ..." if it needs a new file or folder that Windows has no proper name for. Node would make it
 * all the same: as a file that other programs cannot open or delete, or after a colon as a hidden stream of another file.
 */
export function whyWindowsRefuses(output: string): string | undefined {
  // Devices and pipes.
  if (/^[\\/]{2}\.[\\/]/.test(plainPath(output))) return undefined;
  for (let path = plainPath(output); win32.dirname(path) !== path && !isDirectory(path); path = win32.dirname(path)) {
    const name = win32.basename(path);
    if (name !== '.' && name !== '..' && portableName(name) !== name)
      return `cannot be made, since Windows does not allow the name "${name}" (it would allow "${portableName(name)}")`;
  }
  return undefined;
}

/** `directory` need not exist yet. */
export function hasWindowsRules(directory: string): boolean {
  if (process.platform === 'win32') return true;
  const path = resolve(directory);
  try {
    return WINDOWS_FILE_SYSTEMS.includes(statfsSync(path).type >>> 0);
  } catch {
    return dirname(path) !== path && hasWindowsRules(dirname(path));
  }
}
