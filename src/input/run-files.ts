/** Which of a folder's files are a run's own, and the key of each. The folder may be in an archive. */
import { fromLatin1 } from '../bytes.js';
import { InputError } from '../errors.js';
import type { RunDirectory, RunFile } from '../model/run-directory.js';
import { METHOD_KEY, addFile, fileKey, readPart } from './files.js';
import { isStray, marksRun, runName } from './run-names.js';
import { decodeText } from './text-file.js';

export interface OwnFile {
  name: string;
  /** Without the sample's name, which some repositories put before every file's. */
  plainName: string;
  key: string;
}

/** A run's file with a sample's name before it. Only endings that no other file is likely to have count. */
const PREFIXED = /^(.+)_func(tns\.inf|\d{3,4}\.idx)$/is;
const METHOD_START_BYTES = 4096;
export const LFS_POINTER = /^version https:\/\/(git-lfs|hawser)\.github\.com\/spec\/v1\r?\n/;
export const LFS_DESCRIPTION = 'a Git LFS pointer in place of the file itself, which "git lfs pull" fetches';
/** A pointer holds a SHA-256, and may not be longer than this. */
const LFS_POINTER_BYTES = { from: 100, to: 1024 };

function ownFile(name: string, prefix: string): OwnFile[] {
  const rest = name.toLowerCase().startsWith(prefix) ? name.slice(prefix.length) : name;
  // A name that starts with no underscore, such as mob_cal.csv, may be joined to the prefix by one.
  const plainName = rest === name || fileKey(rest) ? rest : rest.replace(/^_/, '');
  const key = fileKey(plainName);
  return key ? [{ name, plainName, key }] : [];
}

/**
 * The sample names, in lower case, that stand before the run files in a folder. A run as MassLynx writes it has only
 * '', and `old_FUNC001.IDX` beside it is ignored.
 */
function prefixesOf(names: string[]): string[] {
  if (names.some((name) => marksRun(fileKey(name)))) return [''];
  const prefixes = names.flatMap((name) => (isStray(name) ? [] : (PREFIXED.exec(name)?.[1]!.toLowerCase() ?? [])));
  const hasPrefix = (prefix: string) => (name: string) => !fileKey(name) && ownFile(name, prefix).length > 0;
  // Two prefixes already show that the folder is not one run, and looking for more would be quadratic.
  const shared: string[] = [];
  for (const prefix of new Set(prefixes))
    if (names.filter(hasPrefix(prefix)).length > 1 && shared.push(prefix) > 1) break;
  return shared;
}

export function areRunFiles(names: string[]): boolean {
  return prefixesOf(names).length > 0;
}

/** The names that are a run's files, even if they are too few to make a run. */
export function ownFiles(names: string[]): OwnFile[] {
  const [prefix = ''] = prefixesOf(names);
  return names.flatMap((name) => ownFile(name, prefix));
}

/** The files to fetch from the one run in the folder `shownAs`: its own, and any that may be its method. */
export function wantedFiles(shownAs: string, names: string[]): { own: OwnFile[]; xml: string[] } {
  const prefixes = prefixesOf(names);
  if (prefixes.length > 1) {
    const examples = prefixes.map((prefix) => names.find((name) => ownFile(name, prefix).length > 0)).join(' and ');
    throw new InputError(shownAs, `holds the files of several runs, such as ${examples}; give each run a folder`);
  }
  const own = ownFiles(names);
  const hasMethod = own.some(({ key }) => key === METHOD_KEY);
  return { own, xml: hasMethod ? [] : names.filter((name) => /\.xml$/i.test(name) && !isStray(name)) };
}

function startsAsMethod(file: RunFile): boolean {
  try {
    return /<MsMethod\b/.test(decodeText(readPart(file, 0, METHOD_START_BYTES)));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return false;
  }
}

/** The method is named after the run, or after what the run was called when it was acquired. */
function methodAmong(files: RunFile[], run: string): RunFile | undefined {
  const named = files.find(({ name }) => name.toLowerCase() === `${runName(run)}.xml`.toLowerCase());
  if (named) return named;
  const methods = files.filter(startsAsMethod);
  return methods.length === 1 ? methods[0] : undefined;
}

/** Marks a Git LFS pointer, which a clone or download of a repository has in place of the file, as unreadable. */
function markIfPointer(file: RunFile): RunFile {
  if (file.problem || file.size < LFS_POINTER_BYTES.from || file.size > LFS_POINTER_BYTES.to) return file;
  try {
    return LFS_POINTER.test(fromLatin1(readPart(file, 0, LFS_POINTER_BYTES.from)))
      ? { ...file, problem: `is ${LFS_DESCRIPTION}` }
      : file;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return file;
  }
}

/** A run's files by their keys. `describe` makes the `RunFile` for a name. */
export function keyedFiles(
  run: string,
  { own, xml }: ReturnType<typeof wantedFiles>,
  describe: (name: string) => RunFile,
): RunDirectory['files'] {
  const files = new Map<string, RunFile>();
  for (const { name, plainName, key } of own) addFile(files, key, { ...markIfPointer(describe(name)), plainName });
  const method = methodAmong(xml.map(describe), run);
  if (method) files.set(METHOD_KEY, { ...markIfPointer(method), plainName: 'methodfile.xml' });
  return files;
}

/** The file that an output names as a source. The run may since have gained or lost a prefix. */
export function fileNamed({ files }: RunDirectory, name: string): RunFile | undefined {
  const exact = [...files.values()].find((file) => file.name === name);
  if (exact) return exact;
  for (let from = 0; from < name.length; from++) {
    const key = fileKey(name.slice(from));
    if (key) return files.get(key);
  }
  return /\.xml$/i.test(name) ? files.get(METHOD_KEY) : undefined;
}
