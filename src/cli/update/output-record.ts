/** What an output that exists says of itself, from its first and last bytes. */
import { constants, gunzipSync, inflateSync } from 'node:zlib';
import { InputError } from '../../errors.js';
import { IMS } from '../../formats/imzml/imaging-terms.js';
import { CHECKSUM_COMMENT, SOURCE_COMMENT } from '../../formats/mgf/mgf-text.js';
import { FINGERPRINT_PARAM, FORMAT_PARAM } from '../../formats/mzml/head.js';
import { TERMS } from '../../formats/mzml/terms.js';
import { readPart } from '../../input/files.js';
import type { Fingerprint } from '../../model/document.js';
import { statusOf } from '../../node/input/disk.js';
import { isStreamOrDevice } from '../../node/output/real-path.js';
import { isRecord } from '../../options/option.js';
import { firstChunks, statedSize } from './hdf5-read-back.js';

export interface OutputRecord {
  isGzipped: boolean;
  /** It ends as our outputs do, so no later copy or download has cut it short. */
  isWhole: boolean;
  /** The format version. A file that another program wrote has none. */
  version?: number;
  /** From format version 3 on. */
  fingerprint?: Fingerprint;
  /** The run's files that it has checksums of. A name is still escaped as the format needs. */
  sources: { name: string; sha1: string }[];
  /** Of an imzML: how its ibd starts, and how long that is at least. */
  ibd?: { uuid: string; size: number };
}

type Read = (position: number, length: number) => Buffer;

const FIRST_BYTES = 1 << 14;
/** Enough for the head of an output, which lists the run's files, even if the run has as many functions as it may. */
const MOST_BYTES = 1 << 24;
const TAIL_BYTES = 1 << 13;
const HEAD_END = /<\/dataProcessingList>|^BEGIN IONS/m;
const TEXT_END = new RegExp(`(</(indexed)?mzML>|# ${CHECKSUM_COMMENT}: \\w{40})\n$`);
/** A sync flush and an empty last block, before the checksum and the length. */
const GZIP_END = '0000ffff0300';
const PARTLY = { finishFlush: constants.Z_SYNC_FLUSH };

/** The text that about `length` stored bytes hold. */
function hdf5Start(read: Read, length: number): Buffer {
  const pieces: Buffer[] = [];
  for (const { address, storedBytes, isFiltered } of firstChunks(read, 'mzML')) {
    if (length <= 0) break;
    const stored = read(address, Math.min(storedBytes, length));
    pieces.push(isFiltered ? inflateSync(stored, PARTLY) : stored);
    length -= storedBytes;
  }
  return Buffer.concat(pieces);
}

function headOf(start: (length: number) => Buffer, size: number): string {
  for (let length = FIRST_BYTES; ; length *= 4) {
    const text = start(length).toString('latin1');
    const end = text.search(HEAD_END);
    if (end >= 0) return text.slice(0, end);
    if (length >= Math.min(size, MOST_BYTES) || text.length >= MOST_BYTES) return text;
  }
}

const valueOf = (accession: string): string => `accession="${accession}"[^>]* value="([^"]*)"`;
const XML_SOURCE = new RegExp(`^[^>]* name="([^"]*)"[^]*?${valueOf(TERMS.sha1.accession)}`);
const MGF_SOURCE = new RegExp(`^# ${SOURCE_COMMENT}: (\\w{40}) "(.*)"$`, 'gm');
const IBD_ARRAY = new RegExp(`${valueOf(IMS.offset.accession)}[^]*?${valueOf(IMS.encodedLength.accession)}`, 'g');

function recorded(head: string, name: string): string | undefined {
  const [, attribute, comment] =
    new RegExp(`<userParam name="${name}"[^>]* value="([^"]*)"|^# ${name}: (.*)`, 'm').exec(head) ?? [];
  return attribute?.replaceAll('&quot;', '"') ?? comment;
}

function fingerprintIn(head: string): Fingerprint | undefined {
  const value: unknown = JSON.parse(recorded(head, FINGERPRINT_PARAM) ?? 'null');
  const isSound = isRecord(value) && typeof value.options === 'string' && Array.isArray(value.images ?? []);
  return isSound ? (value as unknown as Fingerprint) : undefined;
}

function sourcesIn(head: string): OutputRecord['sources'] {
  const inXml = head.split('<sourceFile ').slice(1);
  return [
    ...inXml.flatMap((element) => {
      const [, name, sha1] = XML_SOURCE.exec(element) ?? [];
      return name && sha1 ? [{ name, sha1 }] : [];
    }),
    ...[...head.matchAll(MGF_SOURCE)].map(([, sha1, name]) => ({ name: name!, sha1: sha1! })),
  ];
}

function ibdOf(head: string, tail: string): OutputRecord['ibd'] {
  const uuid = new RegExp(valueOf(IMS.uuid.accession)).exec(head)?.[1];
  const ends = [...tail.matchAll(IBD_ARRAY)].map(([, offset, length]) => Number(offset) + Number(length));
  return uuid === undefined ? undefined : { uuid, size: Math.max(0, ...ends) };
}

function inspect(read: Read, size: number): OutputRecord {
  const signature = read(0, 4).toString('latin1');
  const [isGzipped, isHdf5] = [signature.startsWith('\x1f\x8b'), signature === '\x89HDF'];
  if (isHdf5 && statedSize(read) !== size) return { isGzipped, isWhole: false, sources: [] };
  const head = headOf(
    (length) => (isHdf5 ? hdf5Start(read, length) : isGzipped ? gunzipSync(read(0, length), PARTLY) : read(0, length)),
    size,
  );
  const tail = read(Math.max(0, size - TAIL_BYTES), TAIL_BYTES);
  const text = tail.toString('latin1');
  return {
    isGzipped,
    isWhole: isHdf5 || (isGzipped ? tail.subarray(-14, -8).toString('hex') === GZIP_END : TEXT_END.test(text)),
    version: Number(recorded(head, FORMAT_PARAM)) || undefined,
    fingerprint: fingerprintIn(head),
    sources: sourcesIn(head),
    ibd: ibdOf(head, text),
  };
}

/** `undefined` if there is no such file. A file that cannot be parsed gives an empty record, as another program's does. */
export function readOutputRecord(path: string): OutputRecord | undefined {
  const status = statusOf(path);
  if (!status?.isFile() || isStreamOrDevice(path)) return undefined;
  const file = { name: path, path, shownAs: path, size: status.size };
  try {
    return inspect((position, length) => Buffer.from(readPart(file, position, length).buffer), file.size);
  } catch (error) {
    const isOfZlib = (error as NodeJS.ErrnoException).code?.startsWith('Z_');
    if (!(isOfZlib || [InputError, RangeError, SyntaxError].some((kind) => error instanceof kind))) throw error;
    return { isGzipped: false, isWhole: true, sources: [] };
  }
}
