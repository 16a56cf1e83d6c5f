import { spawnSync } from 'node:child_process';
import { appendFileSync, cpSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { InputError, MachineError, reading } from '../../src/errors.ts';
import { ROOT, cli, converted, fresh } from '../support/helpers.js';

const DEMO = join(ROOT, 'fixtures/demo.raw');

function installed() {
  const copy = fresh();
  for (const folder of ['bin', 'dist']) cpSync(join(ROOT, folder), join(copy, folder), { recursive: true });
  const start = (...args) =>
    spawnSync(process.execPath, [join(copy, 'bin/waters2mzml.js'), ...args], { encoding: 'utf8', cwd: fresh() });
  return { dist: join(copy, 'dist'), start };
}

function expectKernelBlamed({ status, stderr }, cause) {
  expect([status, stderr]).toEqual([1, expect.stringMatching(/kernel of waters2mzml cannot start/)]);
  expect(stderr).toMatch(cause);
  expect(stderr).not.toMatch(/_HEADER|_FUNC|salvage|internal error/);
}

test('the command runs its bundle as it is, with no saved bytecode', () => {
  const { dist, start } = installed();
  expect(readdirSync(dist).filter((name) => name.includes('cache'))).toEqual([]);
  appendFileSync(join(dist, 'cli.cjs'), '\nconsole.log("edited");');
  expect(start('--version').stdout).toContain('edited');
});

test('without WebAssembly nothing is salvaged, and the run is still described as sound', () => {
  expectKernelBlamed(cli([DEMO, '--salvage'], { node: ['--jitless'] }), /--jitless/);
  expect(JSON.parse(cli(['info', DEMO, '--json'], { node: ['--jitless'] }).stdout).damage).toEqual([]);
});

test('without WebAssembly verify finds no fault', async () => {
  const { path } = await converted(DEMO);
  const ended = cli(['verify', path, DEMO], { node: ['--jitless'] });
  expectKernelBlamed(ended, /--jitless/);
  expect(ended.stdout).toBe('');
});

test.runIf(process.arch === 'x64')('a processor without SSE4.1 is named', () =>
  expectKernelBlamed(cli([DEMO], { node: ['--no-enable-sse4-1'] }), /SSE4.1/),
);

test('a kernel that was left behind is named', () => {
  const { dist, start } = installed();
  rmSync(join(dist, 'wasm'), { recursive: true });
  expectKernelBlamed(start(DEMO), /wasm\/kernel32.wasm cannot be read/);
});

test.each([
  ['EACCES', InputError],
  ['EIO', InputError],
  ['EMFILE', MachineError],
  ['ENOMEM', MachineError],
  [undefined, TypeError],
  [undefined, RangeError],
])('an error with the code %s while reading is a %o', (code, kind) => {
  const fail = () => {
    throw code ? Object.assign(new Error('failed'), { code }) : new kind('failed');
  };
  expect(() => reading('_FUNC001.DAT', fail)).toThrow(kind);
});
