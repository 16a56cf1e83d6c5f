import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { convert } from '../../src/index.ts';
import { fresh, makeRun } from '../support/helpers.js';
import { brokenRules } from '../support/reader-rules.js';
import { mixedRun } from '../support/recipes.js';
import { COMPLETE_RUNS, corpus, describeWith } from '../support/shared.js';

async function textOf(run, format, options) {
  const path = fresh(`out.${format}`);
  await convert(run, path, { threads: 1, ...options });
  return readFileSync(path, 'latin1');
}

const broken = async (run, format, options = {}) =>
  brokenRules(await textOf(run, format, options), format, options.for);

describeWith(['corpus'], "the rules of other people's readers", () => {
  const TOOLS = ['mzmine', 'skyline', 'gnps', 'fragpipe', 'sirius'];

  test.each(COMPLETE_RUNS)('hold for %s', async (name) => {
    for (const options of [
      { index: false, isolationWidth: 2, mobility: 'bins' },
      ...TOOLS.map((tool) => ({ for: tool })),
    ])
      expect(await broken(corpus(name), 'mzML', options)).toEqual([]);
  });

  test.each(TOOLS)('hold for %s in a run with every kind of function', async (tool) =>
    expect(await broken(makeRun(mixedRun()), 'mzML', { for: tool })).toEqual([]),
  );

  test.each([
    ['synapt-dda', 'mgf'],
    ['tq-product-ion', 'mgf'],
    ['g2si-mobility', 'mgf'],
    ['tqabs-desi-sts', 'imzML'],
  ])('hold for %s as %s', async (name, format) => expect(await broken(corpus(name), format)).toEqual([]));

  test('can each be broken', async () => {
    const run = makeRun(mixedRun());
    const readers = (lines) => lines.map((line) => line.split(' needs')[0]);
    const spoilt = (await textOf(run, 'mzML', { isolationWidth: 2, mobility: 'bins' }))
      .replace('MS:1000534', 'MS:1002715')
      .replaceAll(/ unitAccession="UO:0000031"|^ /gm, '')
      .replace('"MS:1000574"', '"MS:1000576"')
      .replace('offset" value="1.0"', 'offset" value="1"');
    expect(readers(brokenRules(spoilt, 'mzML'))).toEqual(
      ['mzR', 'mzmine', 'RaMS', 'msPurity', 'TidyMS'].map((reader) => expect.stringContaining(reader)),
    );
    const usual = await textOf(run, 'mzML');
    expect(TOOLS.map((tool) => brokenRules(usual, 'mzML', tool).length)).toEqual([1, 1, 2, 1, 1]);
    expect(readers(brokenRules(spoilt, 'mzML', 'mzmine'))).toContain('mzmine (MSDKmzMLImportTask.java)');
    expect(brokenRules('BEGIN IONS\nEND IONS', 'mgf')).toHaveLength(1);
    expect(brokenRules('<cvParam /><cvParam />', 'imzML')).toHaveLength(2);
  });
});
