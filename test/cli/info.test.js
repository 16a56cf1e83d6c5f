import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { ROOT, cli, edit, fresh, makeRun } from '../support/helpers.js';
import { mixedRun } from '../support/recipes.js';
import { COMPLETE_RUNS, corpus, describeWith } from '../support/shared.js';

const valid = new Ajv().compile(JSON.parse(readFileSync(join(ROOT, 'schemas/info.schema.json'))));

function infoOf(run, ...args) {
  const info = JSON.parse(cli(['info', run, '--json', ...args]).stdout);
  expect([valid(info), valid.errors]).toEqual([true, null]);
  return info;
}

test('the table has each function, and what a conversion would do', () => {
  const { stdout, status } = cli(['info', makeRun(mixedRun())]);
  expect(status).toBe(0);
  expect(stdout).toMatch(/^1 +TOF MS +MS1 +positive +profile +4 +50-1200 +0.10-0.70 +8 drift bins +[▁-█]{4}$/m);
  expect(stdout).toMatch(/^4 +MRM +MS2 +negative +2 channels +5 .* ▁▃▅▆█$/m);
  expect(stdout).toMatch(
    /System Pressure \[psi\].*_PROC001.DAT.*write 7 spectra and 5 chromatograms.*lock mass 556.2766.*--keep-lockspray/s,
  );
});

test('it reads no spectra', () => {
  const run = makeRun(mixedRun());
  const before = infoOf(run);
  for (const name of ['_FUNC001.DAT', '_func001.cdt', '_FUNC003.DAT', '_FUNC004.DAT'])
    edit(join(run, name), (bytes) => bytes.fill(0));
  expect(infoOf(run)).toEqual(before);
  expect(before.functions[2]).toMatchObject({ lockSpray: true, scans: 3 });
  expect(valid({ ...before, functions: [{ number: 1 }] })).toBe(false);
});

test("the page stands alone, has every figure, and keeps the run's text as text", () => {
  const recipe = mixedRun();
  recipe.header.SampleID =
    recipe.analog[0].name =
    recipe.analog[0].unit =
    recipe.functions[3].compounds[0] =
      '<script>"&\x1b\x9d';
  const page = fresh('report.html');
  const { stdout } = cli(['info', makeRun(recipe), '--html', page]);
  const html = readFileSync(page, 'utf8');
  expect(html).toContain('&lt;script&gt;&quot;&amp;␛');
  expect(html).not.toMatch(/<script|NaN|undefined|(src|href)="(?!data:)/);
  for (const text of [
    'TIC: function 1',
    'BPC: function 2',
    'SRM SIC Q1=303.2',
    'error (ppm)',
    'drift time (ms)',
    'data:image/png',
  ])
    expect(html).toContain(text);
  for (const control of ['\x1b', '\x9d'])
    expect(stdout + html + cli(['info', makeRun(recipe), '--json']).stdout).not.toContain(control);
});

describeWith(['corpus'], 'info on real runs', () => {
  test.each(COMPLETE_RUNS)('%s follows the schema, and has a page', (name) => {
    const page = fresh('report.html');
    expect(infoOf(corpus(name), '--html', page)).toMatchObject({ name, damage: [], warnings: [] });
    expect(readFileSync(page, 'utf8')).toMatch(/class="line" d="M\d/);
  });

  test('an incomplete run is described with its damage', () => {
    const { conversion, functions } = infoOf(corpus('incomplete/g2-mobility'), '--html', fresh('report.html'));
    expect(conversion.error).toContain('_FUNC001.DAT: is missing');
    expect(functions[1].collapsed).toBe(true);
  });
});
