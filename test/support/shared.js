/** The real runs, schemas and checker that lie beside the project, and outside tools. */
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { describe } from 'vitest';
import { validateXML } from 'xmllint-wasm';

const SHARED = resolve(import.meta.dirname, '../../../shared');
const SYSTEM_PYTHON = '/usr/bin/python3';

export const shared = (...parts) => join(SHARED, ...parts);
export const corpus = (name) => shared('corpus', `${name}.raw`);

const onPath = (...commands) =>
  (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => commands.map((name) => join(folder, name)))
    .find(existsSync);

export const CHROMIUM = process.env.CHROMIUM ?? onPath('chromium', 'chromium-browser', 'google-chrome');

const PRESENT = {
  corpus: () => existsSync(shared('corpus')),
  h5py: () => spawnSync(SYSTEM_PYTHON, ['-c', 'import h5py']).status === 0,
  scipy: () => spawnSync(SYSTEM_PYTHON, ['-c', 'import scipy']).status === 0,
  pymzml: () => spawnSync(SYSTEM_PYTHON, ['-c', 'import pymzml']).status === 0,
  comet: () => onPath('comet-ms'),
  msconvert: () => onPath('msconvert'),
  chromium: () => CHROMIUM !== undefined,
  make: () => spawnSync('make', ['--version']).status === 0,
  '7z': () => onPath('7z'),
  zip: () => onPath('zip'),
  tar: () => /GNU/.test(spawnSync('tar', ['--version']).stdout),
};

/** A suite that is skipped where something is absent, unless NO_SKIPS is set, as it is in CI. */
export function describeWith(needs, name, body) {
  const absent = needs.filter((need) => !PRESENT[need]());
  if (absent.length === 0) return describe(name, body);
  if (process.env.NO_SKIPS) throw new Error(`"${name}" needs ${absent.join(' and ')}`);
  console.warn(`skipped "${name}": ${absent.join(' and ')} not found`);
  return describe.skip(name, body);
}

export const COMPLETE_RUNS = PRESENT.corpus()
  ? readdirSync(shared('corpus'))
      .filter((name) => name.endsWith('.raw'))
      .map((name) => name.slice(0, -4))
  : ['any run'];

/** What the independent checker prints. */
export function checkMzml(file, reference) {
  const python = file.endsWith('b') ? SYSTEM_PYTHON : 'python3';
  const { stdout, stderr } = spawnSync(python, [
    '-B',
    shared('tools', 'check_mzml.py'),
    file,
    ...(reference ? ['--against', reference] : []),
  ]);
  return `${stdout}${stderr}`;
}

export async function schemaErrors(xml, schema = 'mzML1.1.2_idx.xsd') {
  const load = (fileName) => ({
    fileName,
    contents: readFileSync(shared('psi', fileName), 'latin1').replace(/encoding="[^"]*"/, 'encoding="UTF-8"'),
  });
  const { errors } = await validateXML({
    xml: { fileName: 'out.mzML', contents: xml },
    schema: load(schema),
    preload: schema === 'mzML1.1.0.xsd' ? [] : load('mzML1.1.0.xsd'),
    maxMemoryPages: 16_000,
  });
  return errors.map(({ message }) => message);
}

export function vocabulary() {
  const stanzas = readFileSync(shared('psi', 'psi-ms.obo'), 'utf8').matchAll(/^id: (\S+)\nname: (.*)$/gm);
  return new Map([...stanzas].map(([, id, name]) => [id, name.replaceAll('\\', '')]));
}
