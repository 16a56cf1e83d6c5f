/** The members of a zip file. */
import { ERR_EOCDR_NOT_FOUND, ERR_SPLIT_ZIP_FILE, type FileEntry, Reader, ZipReader, configure } from '@zip.js/zip.js';
import { fromLatin1, uint16At } from '../../bytes.js';
import type { WriteBytes } from '../../model/output.js';
import type { RunFile } from '../../model/run-directory.js';
import { platform } from '../../platform.js';
import { piecesOf, readPart } from '../files.js';
import { IS_LINK, type Member, UNPACK_FIRST, checkEntryCount, placeOf } from './member.js';

const ENTRY_HEADER_BYTES = 30;
const STORED = 0;
const DEFLATE = 8;
const DEFLATE64 = 9;
const OTHER_METHODS: Record<number, string> = { 12: 'bzip2', 14: 'LZMA', 93: 'Zstandard', 95: 'xz', 98: 'PPMd' };
const CAUSES: Record<string, string> = {
  [ERR_EOCDR_NOT_FOUND]: `its end is missing; copy or download it again, or if it is one of several parts, ${UNPACK_FIRST}`,
  [ERR_SPLIT_ZIP_FILE]: `it is one of several parts; ${UNPACK_FIRST}`,
};

/** Keeps no file open, so a listing can be kept for the next run and needs no closing. */
class PartReader extends Reader<RunFile> {
  constructor(private readonly file: RunFile) {
    super(file);
    this.size = file.size;
  }

  override readUint8Array(offset: number, length: number): Promise<Uint8Array<ArrayBuffer>> {
    return Promise.resolve(new Uint8Array(readPart(this.file, offset, length)));
  }
}

/** The entry's own header ends with the lengths of the two fields that follow it. */
function dataOffset(file: RunFile, { offset }: FileEntry): number {
  const header = readPart(file, offset, ENTRY_HEADER_BYTES);
  if (header.length < ENTRY_HEADER_BYTES || fromLatin1(header.subarray(0, 4)) !== 'PK\x03\x04')
    throw new Error('it is not where the zip file says');
  return offset + ENTRY_HEADER_BYTES + uint16At(header, 26) + uint16At(header, 28);
}

/** The platform's inflater is much faster than the library's, which only Deflate64 needs. */
async function inflate(file: RunFile, entry: FileEntry, write: WriteBytes): Promise<void> {
  if (entry.compressionMethod === DEFLATE64) return void (await entry.getData(new WritableStream({ write })));
  const packed = piecesOf(file, dataOffset(file, entry), entry.compressedSize, true);
  if (entry.compressionMethod !== STORED && entry.compressedSize > 0)
    return platform.zlib.inflate(packed, entry.uncompressedSize, write);
  for (const piece of packed) await write(piece);
}

async function copy(file: RunFile, entry: FileEntry, write: WriteBytes): Promise<void> {
  if (entry.encrypted) throw new Error(`it needs a password; ${UNPACK_FIRST}`);
  const method = entry.compressionMethod;
  if (![STORED, DEFLATE, DEFLATE64].includes(method))
    throw new Error(`it is compressed with ${OTHER_METHODS[method] ?? `method ${method}`}; ${UNPACK_FIRST}`);
  let checksum = 0;
  let size = 0;
  await inflate(file, entry, (bytes) => {
    size += bytes.length;
    if (size > entry.uncompressedSize) throw new Error('it is longer than the zip file says');
    checksum = platform.zlib.crc32(bytes, checksum);
    return write(bytes);
  });
  if (size < entry.uncompressedSize) throw new Error('it is shorter than the zip file says');
  if (checksum !== entry.crc32) throw new Error('it is damaged in the zip file: its checksum is wrong');
}

export async function listZip(file: RunFile): Promise<Member[]> {
  configure({ useWebWorkers: false });
  // The library's check of names refuses Dropbox's entry `/`, so `placeOf` checks them. The CRC covers the data.
  const zip = new ZipReader(new PartReader(file), { filenameValidation: 'tolerant', checkLocalDirectory: false });
  const members: Member[] = [];
  try {
    for await (const entry of zip.getEntriesGenerator()) {
      checkEntryCount(members.length + 1);
      members.push({
        ...placeOf(entry.directory ? `${entry.filename}/` : entry.filename),
        size: entry.uncompressedSize,
        position: entry.offset,
        problem: entry.symlink ? IS_LINK : undefined,
        stored:
          entry.compressionMethod === STORED
            ? { offset: () => dataOffset(file, entry as FileEntry), hasChecksum: true }
            : undefined,
        copyTo: (write) => copy(file, entry as FileEntry, write),
      });
    }
  } catch (error) {
    const cause = error instanceof Error && CAUSES[error.message];
    throw cause ? new Error(cause) : error;
  }
  return members;
}
