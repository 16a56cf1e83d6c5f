/** Tells the disks and shares that accept only the file names that Windows does. */
import { statfsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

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
