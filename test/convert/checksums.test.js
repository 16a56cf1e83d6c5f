import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { convert, verify } from '../../src/index.ts';
import { fresh, makeRun } from '../support/helpers.js';
import { mixedRun } from '../support/recipes.js';

function listed(path) {
  const elements = [...readFileSync(path, 'utf8').matchAll(/<sourceFile [^>]*name="([^"]+)".*?<\/sourceFile>/gs)];
  return elements.map(([xml, name]) => [name, /name="SHA-1" value="(\w+)"/.exec(xml)?.[1]]);
}

test('every source file has its SHA-1, unless they are turned off', async () => {
  const run = makeRun(mixedRun());
  const [hashed, plain] = [fresh('out.mzML'), fresh('out.mzML')];
  await convert(run, hashed);
  await convert(run, plain, { sourceChecksums: false });
  const names = listed(hashed).map(([name]) => name);
  const sha1 = (name) =>
    createHash('sha1')
      .update(readFileSync(join(run, name)))
      .digest('hex');
  expect(names).toContain('_FUNC001.DAT');
  expect(listed(hashed)).toEqual(names.map((name) => [name, sha1(name)]));
  expect(listed(plain)).toEqual(names.map((name) => [name, undefined]));
  expect((await verify(plain, run)).faults).toEqual([]);
});
