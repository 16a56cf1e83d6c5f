/** The files that the user drops or chooses, and those of the demo run. */
import type { ChosenFile } from './messages.js';

/** The build puts each file here by its path, in base64. */
declare const DEMO_FILES: Record<string, string>;

interface DroppedItem extends DataTransferItem {
  getAsFileSystemHandle?(): Promise<FileSystemDirectoryHandle | FileSystemFileHandle | null>;
}

export function demoFiles(): ChosenFile[] {
  return Object.entries(DEMO_FILES).map(([path, content]) => ({
    path,
    blob: new Blob([Uint8Array.from(atob(content), (byte) => byte.charCodeAt(0))]),
  }));
}

export const inputFiles = ({ files }: HTMLInputElement): ChosenFile[] =>
  [...files!].map((blob) => ({ path: blob.webkitRelativePath || blob.name, blob }));

async function underHandle(
  handle: FileSystemDirectoryHandle | FileSystemFileHandle,
  path: string,
): Promise<ChosenFile[]> {
  if (handle.kind === 'file') return [{ path, blob: await handle.getFile() }];
  const parts: ChosenFile[][] = [];
  for await (const child of handle.values()) parts.push(await underHandle(child, `${path}/${child.name}`));
  return parts.flat();
}

async function underEntry(entry: FileSystemEntry, path: string): Promise<ChosenFile[]> {
  if (entry.isFile)
    return [{ path, blob: await new Promise<File>((got, failed) => (entry as FileSystemFileEntry).file(got, failed)) }];
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const parts: ChosenFile[][] = [];
  // A reader gives a folder's entries a hundred or so at a time.
  for (;;) {
    const children = await new Promise<FileSystemEntry[]>((got, failed) => reader.readEntries(got, failed));
    if (children.length === 0) return parts.flat();
    for (const child of children) parts.push(await underEntry(child, `${path}/${child.name}`));
  }
}

/** Must be called during the drop event, after which the items are gone. */
export async function droppedFiles({ items }: DataTransfer): Promise<ChosenFile[]> {
  const parts = [...items].map(async (item: DroppedItem) => {
    // On a `file://` page Chromium can list a folder only by its handle, which other browsers do not have.
    const [file, entry, handle] = [item.getAsFile(), item.webkitGetAsEntry(), await item.getAsFileSystemHandle?.()];
    if (handle) return underHandle(handle, handle.name);
    if (entry?.isDirectory) return underEntry(entry, entry.name);
    return file ? [{ path: file.name, blob: file }] : [];
  });
  return (await Promise.all(parts)).flat();
}
