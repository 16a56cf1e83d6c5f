import { closeSync, openSync, readSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { writing } from '../../errors.js';
import { ByteList } from '../../model/byte-list.js';
import type { Spool, WriteBytes } from '../../model/output.js';
import { removeTemporary, temporaryPath, trackTemporary, writingTemporary } from '../temporary.js';

const MEMORY_BYTES = 1 << 20;

export function writeAll(descriptor: number, bytes: Uint8Array, position: number | null): void {
  for (let done = 0; done < bytes.length;) {
    done += writeSync(descriptor, bytes, done, bytes.length - done, position === null ? null : position + done);
  }
}

/** Keeps a megabyte in memory and the rest in a temporary file beside the output. */
class FileSpool implements Spool {
  private readonly recent = new ByteList();
  private file?: { path: string; descriptor: number };

  constructor(private readonly output: Spools) {}

  add(bytes: Uint8Array): void {
    this.recent.addBytes(bytes);
    if (this.recent.length < MEMORY_BYTES) return;
    this.writing(() => {
      if (!this.file) {
        const path = temporaryPath(this.output.directory);
        this.file = { path, descriptor: openSync(path, 'wx+', 0o600) };
        trackTemporary(path);
      }
      writeAll(this.file.descriptor, this.recent.view(), null);
    });
    this.recent.length = 0;
  }

  async copyTo(write: WriteBytes): Promise<void> {
    const { file } = this;
    const piece = Buffer.allocUnsafeSlow(file ? MEMORY_BYTES : 0);
    for (let position = 0; file;) {
      const length = this.writing(() => readSync(file.descriptor, piece, 0, piece.length, position));
      if (length === 0) break;
      await write(piece.subarray(0, length));
      position += length;
    }
    await write(this.recent.view());
  }

  close(): void {
    if (!this.file) return;
    closeSync(this.file.descriptor);
    removeTemporary(this.file.path);
    this.file = undefined;
  }

  private writing<T>(action: () => T): T {
    return this.output.directory === tmpdir() ? writingTemporary(action) : writing(this.output.name, action);
  }
}

/** The spools of the output `name`, whose temporary files go into `directory`. */
export class Spools {
  private readonly open: FileSpool[] = [];

  constructor(
    readonly name: string,
    readonly directory: string,
  ) {}

  add(): Spool {
    this.open.push(new FileSpool(this));
    return this.open.at(-1)!;
  }

  close(): void {
    for (const spool of this.open.splice(0)) spool.close();
  }
}
