import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { infoCommand } from '../../src/cli/info-command.ts';
import { inProcess } from '../support/command.js';
import { ROOT, cli, edit, fresh, makeRun } from '../support/helpers.js';
import { mixedRun } from '../support/recipes.js';
import { COMPLETE_RUNS, corpus, describeWith } from '../support/shared.js';

const valid = new Ajv().compile(JSON.parse(readFileSync(join(ROOT, 'schemas/info.schema.json'))));
const info = (...args) => inProcess(infoCommand, args);
const tooWide = (text) => text.split('\n').filter((line) => line.length > 80);

async function infoOf(run) {
  const described = JSON.parse((await info(run, '--json')).stdout);
  expect([valid(described), valid.errors]).toEqual([true, null]);
  return described;
}

test('the table has each function, and what a conversion would do', async () => {
  const { stdout, status } = await info(makeRun(mixedRun()));
  expect(status).toBe(0);
  expect(stdout).toMatch(/^1 +TOF MS +MS1 \+ +profile +4 +50-1200 +0.10-0.70 +[▁-█]{4}\n +8 drift bins/m);
  expect(stdout).toMatch(/^4 +MRM +MS2 - +2 channels +5 .* ▁▃▅▆█$/m);
  expect(stdout).toMatch(/^ +25 eV$.*^ +first: 303.2 > 259.2, 14 eV\n +second: 303.2 > 205.1, 18 eV$/ms);
  expect(stdout.replace(/\s+/g, ' ')).toMatch(
    /System Pressure \[psi\].*_PROC001.DAT.*write 7 spectra and 5 chromatograms.*lock mass 556.2766.*--keep-lockspray/,
  );
});

test('it fits 80 columns whatever the run says, and loses no word', async () => {
  const recipe = mixedRun();
  recipe.header.SampleID = `${'long '.repeat(40)}${'x'.repeat(200)}`;
  Object.assign(recipe.functions[1], { type: 24, segments: [[100.125, 1200.25, 1]] });
  recipe.functions[1].scans[2].time = 1234.5;
  const { stdout } = await info(makeRun(recipe));
  expect(tooWide(stdout)).toEqual([]);
  expect(stdout.replace(/\s/g, '')).toContain(recipe.header.SampleID.replace(/\s/g, ''));
  expect(stdout).toContain('automatic product-ion scan');
});

test('it reads no spectra', async () => {
  const run = makeRun(mixedRun());
  const before = await infoOf(run);
  for (const name of ['_FUNC001.DAT', '_func001.cdt', '_FUNC003.DAT', '_FUNC004.DAT'])
    edit(join(run, name), (bytes) => bytes.fill(0));
  expect(await infoOf(run)).toEqual(before);
  expect(before.functions[2]).toMatchObject({ lockSpray: true, scans: 3 });
  expect(valid({ ...before, functions: [{ number: 1 }] })).toBe(false);
});

test("the built command writes a page, and keeps the run's text as text", async () => {
  const recipe = mixedRun();
  recipe.header.SampleID =
    recipe.analog[0].name =
    recipe.analog[0].unit =
    recipe.functions[3].compounds[0] =
      '<script>"&\x1b\x9d';
  const [run, page] = [makeRun(recipe), fresh('report.html')];
  const { stdout } = cli(['info', run, '--html', page]);
  const html = readFileSync(page, 'utf8');
  expect(html).toContain('&lt;script&gt;&quot;&amp;␛');
  expect(html.match(/<script/g)).toHaveLength(2);
  for (const control of ['\x1b', '\x9d'])
    expect(stdout + html + (await info(run, '--json')).stdout).not.toContain(control);
});

test('several runs get a line of JSON and a page each, and one that fails does not stop the others', async () => {
  const [a, b] = ['a.raw', 'b.raw'].map((name) => makeRun(mixedRun(), name));
  const pages = fresh('pages/');
  const { status, stdout, stderr } = await info(a, fresh('gone.raw'), b, '--json', '--html', pages);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/error: .*gone.raw.*1 of 3 failed/s)]);
  expect(
    stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).name),
  ).toEqual(['a', 'b']);
  expect(readdirSync(pages)).toEqual(['a.html', 'b.html']);
  await expect(info(a, b, '--html', fresh('one.html'))).rejects.toThrow('2 runs cannot share');
});

describeWith(['corpus'], 'info on real runs', () => {
  test.each(COMPLETE_RUNS)('%s follows the schema, and fits 80 columns', async (name) => {
    expect(await infoOf(corpus(name))).toMatchObject({ name, damage: [], warnings: [] });
    expect(tooWide((await info(corpus(name))).stdout)).toEqual([]);
  });

  test('a fixed precursor and an image are named', async () => {
    const { stdout } = await info(corpus('g2si-mobility'), corpus('tqabs-desi-sts'));
    expect(stdout).toMatch(/precursor 1030.7933.*\n\nRun +tqabs-desi-sts.*Image +105 × 113 pixels of /s);
  });

  test('an incomplete run is described with its damage', async () => {
    const { conversion, functions } = await infoOf(corpus('incomplete/g2-mobility'));
    expect(conversion.error).toContain('_FUNC001.DAT: is missing');
    expect(functions[1].collapsed).toBe(true);
  });
});
