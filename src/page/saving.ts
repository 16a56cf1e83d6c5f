/** Stores outputs, whole or not at all: in a folder that the user chose, or as downloads. */
import { causeOf } from '../errors.js';
import { areRunFiles } from '../input/run-files.js';
import { type Piece, TOO_LARGE } from './messages.js';

export interface Download {
  name: string;
  blob: Blob;
  /** Frees the room that it takes in the browser's own storage. */
  remove?: () => Promise<void>;
}

interface PendingFile {
  write(piece: Piece): Promise<void>;
  /** Returns the file if it has yet to be downloaded. */
  keep(): Promise<Blob | undefined>;
  discard(): Promise<void>;
}

type Folder = FileSystemDirectoryHandle;

declare const showDirectoryPicker: ((options: { id: string; mode: 'readwrite' }) => Promise<Folder>) | undefined;

export const canChooseFolder = (): boolean => typeof showDirectoryPicker === 'function';

async function refuseRun(folder: Folder): Promise<void> {
  const names: string[] = [];
  for await (const name of folder.keys()) names.push(name);
  if (/\.raw$/i.test(folder.name) || areRunFiles(names))
    throw new Error(`${folder.name} is a Waters run, which is never written to; choose another folder`);
}

/** Nothing if the user closes the dialog. */
export async function chooseFolder(): Promise<Folder | undefined> {
  try {
    const folder = await showDirectoryPicker!({ id: 'output', mode: 'readwrite' });
    await refuseRun(folder);
    return folder;
  } catch (error) {
    if (error instanceof DOMException && error.name === 'AbortError') return undefined;
    throw error;
  }
}

/** The browser writes to a copy, which replaces the file on closing. Until then a new file is empty. */
async function fileIn(folder: Folder, name: string, toDownload: boolean): Promise<PendingFile> {
  const earlier = await folder.getFileHandle(name).catch(() => undefined);
  const handle = earlier ?? (await folder.getFileHandle(name, { create: true }));
  const removeIfNew = async (): Promise<void> => (earlier ? undefined : folder.removeEntry(name));
  const stream = await handle.createWritable().catch(async (error: unknown) => {
    await removeIfNew();
    throw error;
  });
  let size = 0;
  return {
    write({ position, bytes }) {
      size = Math.max(size, position + bytes.length);
      return stream.write({ type: 'write', position, data: bytes });
    },
    async keep() {
      await stream.close();
      const file = await handle.getFile();
      if (file.size !== size) throw new Error('was cut short while it was being written');
      return toDownload ? file : undefined;
    },
    async discard() {
      await stream.abort().catch(() => undefined);
      await removeIfNew();
    },
  };
}

/** A browser that has no room for a `Blob` says so only when it is read. */
async function checked(blob: Blob): Promise<Blob> {
  await blob
    .slice(-1)
    .arrayBuffer()
    .catch(() => Promise.reject(new Error(TOO_LARGE)));
  return blob;
}

function fileOfBlobs(): PendingFile {
  const parts: { position: number; blob: Blob; changes: Piece[] }[] = [];
  let size = 0;
  return {
    async write(piece) {
      const { position, bytes } = piece;
      if (position === size) {
        parts.push({ position, blob: await checked(new Blob([bytes])), changes: [] });
        size += bytes.length;
        return;
      }
      for (const part of parts)
        if (position < part.position + part.blob.size && part.position < position + bytes.length)
          part.changes.push(piece);
    },
    async keep() {
      for (const part of parts.filter(({ changes }) => changes.length > 0)) {
        const content = new Uint8Array(await part.blob.arrayBuffer());
        for (const { position, bytes } of part.changes) {
          const at = position - part.position;
          content.set(bytes.subarray(Math.max(0, -at), content.length - at), Math.max(0, at));
        }
        part.blob = await checked(new Blob([content]));
      }
      return checked(new Blob(parts.map(({ blob }) => blob)));
    },
    discard: () => Promise.resolve(void parts.splice(0)),
  };
}

const PRIVATE_PREFIX = 'waters2mzml-';

/**
 * A folder in the browser's own storage, where it offers that to a `file://` page, as Firefox does. A page cannot tidy
 * up as it closes, so each holds a lock on its folder while it lives, and removes the folders that nobody holds.
 */
const privateFolder: Promise<Folder | undefined> = (async () => {
  if (!('createWritable' in FileSystemFileHandle.prototype)) return undefined;
  const root = await navigator.storage.getDirectory();
  const own = PRIVATE_PREFIX + crypto.randomUUID();
  await new Promise((held, failed) => void navigator.locks.request(own, () => new Promise(held)).catch(failed));
  for await (const name of root.keys()) {
    if (!name.startsWith(PRIVATE_PREFIX)) continue;
    const remove = (free: Lock | null): unknown => free && root.removeEntry(name, { recursive: true });
    await navigator.locks.request(name, { ifAvailable: true }, remove).catch(() => undefined);
  }
  return root.getDirectoryHandle(own, { create: true });
})().catch(() => undefined);

/**
 * Runs `action`, which is given a function to store pieces with. If it succeeds, all its files appear in `folder`, or
 * without one are returned for downloading. If it fails, none does.
 */
export async function withOutputs<T>(
  folder: Folder | undefined,
  action: (store: (piece: Piece) => Promise<void>) => Promise<T>,
): Promise<{ result: T; downloads: Download[] }> {
  const place = folder ?? (await (await privateFolder)?.getDirectoryHandle(crypto.randomUUID(), { create: true }));
  const files = new Map<string, PendingFile>();
  const naming = <Result>(name: string, step: Promise<Result>): Promise<Result> =>
    step.catch((cause: unknown) => {
      const isFull = cause instanceof DOMException && cause.name === 'QuotaExceededError';
      const reason = isFull ? (folder ? 'the disk is full' : TOO_LARGE) : causeOf(cause);
      throw new Error(`${name}: ${reason}`, { cause });
    });
  try {
    const result = await action(async (piece) => {
      const { name } = piece;
      if (!files.has(name)) files.set(name, place ? await naming(name, fileIn(place, name, !folder)) : fileOfBlobs());
      await naming(name, files.get(name)!.write(piece));
    });
    const downloads: Download[] = [];
    // The file that users open was the first to be made, and appears last.
    for (const [name, file] of [...files].reverse()) {
      const blob = await naming(name, file.keep());
      if (blob) downloads.unshift({ name, blob, remove: place && (() => place.removeEntry(name)) });
    }
    return { result, downloads };
  } catch (error) {
    await Promise.allSettled([...files.values()].map((file) => file.discard()));
    throw error;
  }
}

/** Chromium drops downloads beyond ten a second. */
const DOWNLOAD_GAP_MILLISECONDS = 150;
let lastDownload: Promise<unknown> = Promise.resolve();

/** Starts the download, and returns a link that repeats it. The file is held until `gone` says that the link is. */
export function download({ name, blob, remove }: Download, gone?: AbortSignal): HTMLAnchorElement {
  // With any other type, a browser may add an ending to the name.
  const href = URL.createObjectURL(new Blob([blob], { type: 'application/octet-stream' }));
  const link = Object.assign(document.createElement('a'), { href, download: name, textContent: name });
  const release = (): void => {
    URL.revokeObjectURL(href);
    remove?.().catch(() => undefined);
  };
  gone?.addEventListener('abort', release);
  lastDownload = lastDownload.then(() => {
    link.click();
    return new Promise((resume) => setTimeout(resume, DOWNLOAD_GAP_MILLISECONDS));
  });
  return link;
}
