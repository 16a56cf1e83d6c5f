import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, test } from 'vitest';
import { convert } from '../../src/index.ts';
import { BIN, ROOT, fresh, makeRun } from '../support/helpers.js';
import { mixedRun } from '../support/recipes.js';

const capped = (...args) =>
  spawnSync('sh', ['-c', 'ulimit -v 4000000; exec "$@"', 'sh', process.execPath, ...args], { encoding: 'utf8' });

describe.runIf(process.platform === 'linux')('with 4 GB of address space', () => {
  let run;
  beforeAll(() => {
    run = makeRun(mixedRun());
  });
  const expectUsualBytes = async (name, start) => {
    const [free, output] = [fresh(name), fresh(name)];
    await convert(run, free);
    const { status, stderr } = start(output);
    expect([status, stderr]).toEqual([0, expect.not.stringMatching(/error/i)]);
    expect(readFileSync(output).equals(readFileSync(free))).toBe(true);
  };

  test('the command writes the same bytes', () =>
    expectUsualBytes('out.mzML', (output) => capped(BIN, run, '-q', '-o', output)));

  test('the library writes the same bytes', () => {
    const library = JSON.stringify(pathToFileURL(join(ROOT, 'dist/index.js')));
    const script = `import(${library}).then(({ convert }) => convert(...process.argv.slice(1)))`;
    return expectUsualBytes('out.mzMLb', (output) => capped('-e', script, run, output));
  });
});
