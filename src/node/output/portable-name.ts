/** File names that Windows, its shares and its disks accept. */
import { statfsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

// eslint-disable-next-line no-control-regex
const FORBIDDEN = /[<>:"/\\|?*\x00-\x1f]|[. ]$/g;
/** These name a device, whatever extension follows. */
const DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³])(?= *(\.|$))/i;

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

/** `name` is that of one file or folder, with its extension. */
export function portableName(name: string): string {
  return name.replace(FORBIDDEN, '_').replace(DEVICE, '$&_');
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
