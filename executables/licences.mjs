/** Gathers the licences of what an executable or the page holds. A package without one stops the build. */
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

/** For packages that name their licence but do not ship it: its standard text, with their authors. */
const SUPPLIED = { saxes: 'saxes.txt', '@nodable/entities': 'nodable-entities.txt' };

const manifestOf = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

function dependencyOf(folder, name) {
  const path = join(folder, 'node_modules', name);
  if (existsSync(path)) return path;
  return dirname(folder) === folder ? undefined : dependencyOf(dirname(folder), name);
}

/** The folders of the packages that hold `files`, and of their dependencies, which a package may have bundled itself. */
export function packagesOf(files) {
  const folders = new Set(files.flatMap((file) => /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(file)?.[0] ?? []));
  for (const folder of folders) {
    for (const name of Object.keys(manifestOf(folder).dependencies ?? {})) {
      const dependency = dependencyOf(folder, name);
      if (dependency) folders.add(dependency);
    }
  }
  return [...folders].sort((a, b) => (basename(a) < basename(b) ? -1 : 1));
}

/** The licence and notice files of the package in `folder`, under a heading. */
export function licenceOf(folder, title) {
  const { name, version } = manifestOf(folder);
  const own = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  if (own.length === 0 && !SUPPLIED[name])
    throw new Error(`${name} has no licence file; supply one in executables/licences.mjs`);
  const files =
    own.length > 0
      ? own.sort().map((file) => join(folder, file))
      : [join(import.meta.dirname, 'licences', SUPPLIED[name])];
  const rule = '='.repeat(80);
  const texts = files.map((file) => readFileSync(file, 'utf8').trim());
  return `${rule}\n${title ?? name} ${version}\n${rule}\n\n${texts.join('\n\n')}\n`;
}
