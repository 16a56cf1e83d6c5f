import { closeSync, openSync, readSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { writing } from '../../errors.js';
import type { Spool, WriteBytes } from '../../model/sink.js';
import { ByteList } from '../../model/byte-list.js';
import { removeTemporary, temporaryPath, trackTemporary, writingTemporary } from '../temporary.js';
import { type Output, writeAll } from './output.js';

const MEMORY_BYTES = 1 << 20;

/** Keeps a megabyte in memory and the rest in a temporary file beside the output. */
export class FileSpool implements Spool {
  private readonly recent = new ByteList();
  private file?: { path: string; descriptor: number };

  constructor(private readonly output: Pick<Output, 'name' | 'directory'>) {}

  add(data: string | Uint8Array): void {
    if (typeof data === 'string') this.recent.addText(data);
    else this.recent.addBytes(data);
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
