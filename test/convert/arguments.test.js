import { readdirSync } from 'node:fs';
import { Writable } from 'node:stream';
import { expect, test } from 'vitest';
import { OptionError, convert, extractTable, openRun, verify } from '../../src/index.ts';
import { ROOT, converted, fresh } from '../support/helpers.js';

const run = `${ROOT}/fixtures/demo.raw`;

test('without an output, a run converts into the current directory', async () => {
  const [before, cwd] = [process.cwd(), fresh()];
  process.chdir(cwd);
  const { files } = await convert(run).finally(() => process.chdir(before));
  expect([files, readdirSync(cwd)]).toEqual([['demo.mzML'], ['demo.mzML']]);
});

test("a directory is made, and the format is the command's", async () => {
  const directory = `${fresh('new')}/`;
  await convert(run, directory, { format: 'mzML.gz' });
  expect((await verify(`${directory}demo.mzML.gz`, run)).faults).toEqual([]);
});

test('a name that promises another format is a warning', async () =>
  expect((await converted(run, {}, 'o.mzXML')).result.warnings).toEqual([
    expect.stringMatching(/o.mzXML holds mzML, although its name says mzXML/),
  ]));

const spectra = async (options) => (await openRun(run)).spectra(options).next();
const ODD = [null, 7, 7n, Symbol('odd'), [Symbol('odd')], () => 1, 'a\0b', Object.create(null)];

test.each([
  ['input', () => convert()],
  ['input', () => convert([run], 'a.mzML')],
  ['output', () => convert(run, { centroid: true })],
  ['output', () => convert(run, '')],
  ['output', () => convert(run, null)],
  ['options', () => convert(run, 'a.mzML', null)],
  ['options', () => convert(run, undefined, 'centroid')],
  ['path', () => openRun(7)],
  ['options', () => spectra(null)],
  ['onWarning', () => spectra({ onWarning: true })],
  ['file', () => verify()],
  ['input', () => extractTable('spectrum', 7)],
])('a wrong %s is an OptionError that names it (%#)', async (name, call) => {
  const error = await call().catch((thrown) => thrown);
  expect([error instanceof OptionError, error.message]).toEqual([true, expect.stringContaining(name)]);
});

test.each([
  'lockMass',
  'centroid',
  'functions',
  'time',
  'setLevels',
  'thresholds',
  'numpress',
  'format',
  'for',
  'title',
])('no value of %s gives a TypeError', async (name) => {
  const sink = () => new Writable({ write: (_, __, done) => done() });
  for (const value of ODD) {
    const error = await convert('absent.raw', sink(), { [name]: value }).catch((thrown) => thrown);
    expect(error.name).toMatch(/^(Option|Input)Error$/);
  }
});
