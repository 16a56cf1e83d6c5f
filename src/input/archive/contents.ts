/** The runs that an archive holds, from its table of contents alone. */
import { platform } from '../../platform.js';
import { holdsPoints } from '../files.js';
import { areRunFiles, wantedFiles } from '../run-files.js';
import { isStray, namesWrapper, runName, suggestsRun } from '../run-names.js';
import type { Member } from './member.js';

export interface PackedRun {
  /** Within the archive, joined by `/`. It is empty for a run at the top. */
  path: string;
  /** The files of its folder, or the one archive that it is packed in. */
  members: Member[];
  isArchive: boolean;
}

export interface Contents {
  members: Member[];
  /** In the archive's order, which is the fastest to unpack them in. */
  runs: PackedRun[];
  passedOver: { path: string; reason: string }[];
}

const PACKED_RUN = /\.raw\.(zip|tar|tgz|tar\.gz)$/i;

export const pathOf = ({ folder, name }: Member): string => [folder, name].filter(Boolean).join('/');

/** The folders that contain the path, from the nearest to the top of the archive, which is ''. */
function foldersAbove(path: string): string[] {
  const parts = path === '' ? [] : path.split('/');
  return parts.map((_, at) => parts.slice(0, parts.length - at - 1).join('/'));
}

function candidatesAmong(members: Member[]): PackedRun[] {
  const folders = new Map<string, Member[]>();
  for (const member of members.filter(({ name }) => name !== '')) {
    if (!folders.has(member.folder)) folders.set(member.folder, []);
    folders.get(member.folder)!.push(member);
  }
  return [
    ...[...folders]
      .filter(([, files]) => areRunFiles(files.map(({ name }) => name)))
      .map(([path, files]) => ({ path, members: files, isArchive: false })),
    ...members
      .filter(({ name }) => PACKED_RUN.test(name))
      .map((member) => ({ path: pathOf(member), members: [member], isArchive: true })),
  ].sort((a, b) => a.members[0]!.position - b.members[0]!.position);
}

/** Finds the runs among an archive's members, and what is passed over, by the same rules as for a folder on disk. */
export function sortOut(listed: Member[]): Contents {
  const members = listed.filter(({ folder, name }) => !name.startsWith('._') && !/(^|\/)__macosx(\/|$)/i.test(folder));
  const candidates = candidatesAmong(members);
  const paths = new Set(candidates.map(({ path }) => path));
  const runsUnder = new Map<string, number>();
  for (const folder of [...paths].flatMap(foldersAbove)) runsUnder.set(folder, (runsUnder.get(folder) ?? 0) + 1);
  const reasons = new Map<string, string>();
  const runs = candidates.flatMap((run) => {
    const outer = foldersAbove(run.path).find((folder) => paths.has(folder) && /\.raw$/i.test(folder));
    if (run.path.split('/').some(isStray)) reasons.set(run.path, 'it is hidden');
    else if (outer) reasons.set(run.path, `it lies inside the run ${outer}`);
    if (reasons.has(run.path)) return [];
    const [parent] = foldersAbove(run.path);
    const isWrapped =
      parent && !run.isArchive && !paths.has(parent) && runsUnder.get(parent) === 1 && namesWrapper(parent, run.path);
    return [isWrapped ? { ...run, path: parent } : run];
  });
  for (const member of members) {
    const { folder, name } = member;
    const path = pathOf(member);
    if ([path, ...foldersAbove(path)].some((each) => paths.has(each)) || path.split('/').some(isStray)) continue;
    if (/\.raw$/i.test(folder) && !runsUnder.has(folder))
      reasons.set(folder, 'it has no _FUNCTNS.INF and no _FUNC files');
    else if (name !== '' && suggestsRun(name))
      reasons.set(path, `it is a file in an archive; if it holds runs, unpack the archive first`);
  }
  return { members, runs, passedOver: [...reasons].map(([path, reason]) => ({ path, reason })) };
}

/** The runs that a path within the archive means: the one that it is or lies in, or those under it. */
export function runsAt({ runs, members }: Contents, inner: string): PackedRun[] {
  const exact = runs.find(({ path }) => path === inner);
  const under = runs.filter(({ path }) => foldersAbove(path).includes(inner));
  if (exact || under.length > 0) return exact ? [exact, ...under] : under;
  const exists = members.some((member) => `${pathOf(member)}/`.startsWith(`${inner}/`));
  const folder = foldersAbove(inner)[0] ?? '';
  const encloses = (run: PackedRun): boolean =>
    !run.isArchive &&
    ([folder, inner].includes(run.members[0]!.folder) || (suggestsRun(run.path) && inner.startsWith(`${run.path}/`)));
  return exists ? runs.filter(encloses).slice(0, 1) : [];
}

/**
 * What a packed run is called, and which members it needs. `archive.shownAs` is the archive as the user knows it, and
 * `inner` the path within it that they gave, if any. Without `withPoints` the DAT and `.cdt` files are not needed.
 */
export function planUnpacking(
  { path, members }: PackedRun,
  archive: { shownAs: string; inner: string; withPoints: boolean },
): { name: string; shownAs: string; wanted: ReturnType<typeof wantedFiles>; isNeeded: (member: Member) => boolean } {
  const { folder } = members[0]!;
  const shownAs = platform.joinPath(archive.shownAs, folder);
  const wanted = wantedFiles(
    shownAs,
    members.map(({ name }) => name),
  );
  const own = wanted.own.filter(({ key }) => archive.withPoints || !holdsPoints(key));
  const needed = new Set([...own.map(({ name }) => name), ...wanted.xml]);
  const outer = archive.inner === '' ? archive.shownAs : platform.joinPath(archive.shownAs, path);
  const name = `${runName(/\.raw$/i.test(folder) ? folder : outer)}.raw`;
  return { name, shownAs, wanted, isNeeded: (member) => needed.has(member.name) };
}
