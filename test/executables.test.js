import { mkdirSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { licenceOf, packagesOf } from '../executables/licences.mjs';
import { fresh } from './support/helpers.js';

function install(folder, dependencies, files = {}) {
  mkdirSync(folder, { recursive: true });
  const manifest = JSON.stringify({ name: 'some', version: '1.2.3', dependencies });
  for (const [name, text] of Object.entries({ 'package.json': manifest, ...files }))
    writeFileSync(join(folder, name), text);
  return folder;
}

test('a bundled file brings its package, and the dependencies as Node would find them', () => {
  const top = fresh('node_modules');
  install(join(top, '@scope/a'), { b: '2', c: '1' });
  install(join(top, '@scope/a/node_modules/b'), { c: '1' });
  for (const name of ['b', 'c', 'unused']) install(join(top, name));
  const found = packagesOf([join(top, '@scope/a/lib/index.js'), join(top, '../src/main.ts')]);
  expect(found.map((folder) => relative(top, folder))).toEqual([
    join('@scope/a'),
    join('@scope/a/node_modules/b'),
    'c',
  ]);
});

test("a package's notice goes with its licence", () =>
  expect(licenceOf(install(fresh(), {}, { 'License.md': 'terms', NOTICE: 'credit' }))).toMatch(
    /some 1\.2\.3\n.*terms\n\ncredit/s,
  ));

test('a package without a licence stops the build', () =>
  expect(() => licenceOf(install(fresh()))).toThrow('some has no licence file'));
