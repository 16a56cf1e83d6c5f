/** Our output, in the programs that people give it to. */
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { parseArguments } from '../../src/cli/msconvert/arguments.ts';
import { optionsOf } from '../../src/cli/msconvert/command.ts';
import { convert } from '../../src/index.ts';
import { searchWithComet } from '../support/comet.js';
import { fresh, makeRun } from '../support/helpers.js';
import { PEPTIDES, peptideFasta, peptideRun } from '../support/peptide-run.js';
import { COMPLETE_RUNS, corpus, describeWith } from '../support/shared.js';

const asMsconvert = (...args) => optionsOf(parseArguments(args), () => undefined);

describeWith(['comet'], 'Comet, at 10 ppm and allowing no isotope error', () => {
  let fasta;
  let run;
  beforeAll(() => {
    run = makeRun(peptideRun());
    writeFileSync((fasta = fresh('proteins.fasta')), peptideFasta());
  });

  /** The peptides of the confident matches, in the order of their scans. */
  async function found(name, options) {
    const path = fresh(name);
    await convert(run, path, options);
    const matches = searchWithComet(path, fasta, { ppm: 10 });
    return matches.filter(({ expectation }) => expectation < 1e-3).map(({ peptide }) => peptide);
  }

  test.each([
    ['preset.mzML', { for: 'comet' }],
    ['peaks.mgf', {}],
    ['msconvert.mzML', asMsconvert('--for', 'comet')],
  ])('finds every peptide in %s', async (name, options) => expect(await found(name, options)).toEqual(PEPTIDES));

  test.each([
    ['unique scan numbers', { scanNumbers: 'native' }],
    ['the lock mass', { lockMass: 'off' }],
    ['the preset', { for: undefined }],
    ['the first isotope', { monoisotopic: false }],
  ])('misses some without %s', async (name, options) => {
    const peptides = await found(`${name.replaceAll(' ', '-')}.mzML`, { for: 'comet', ...options });
    expect(peptides.length).toBeLessThan(PEPTIDES.length);
  });
});

const COUNT_WITH_PYMZML = `
import json, sys, pymzml
for path in sys.argv[1:]:
    counts = {'spectra': 0, 'chromatograms': 0, 'points': 0}
    for item in pymzml.run.Reader(path, skip_chromatogram=False):
        if isinstance(item, pymzml.spec.Chromatogram):
            counts['chromatograms'] += len(item.time) == len(item.i)
        else:
            counts['spectra'] += 1
            counts['points'] += len(item.i)
    print(json.dumps(counts))
`;

describeWith(['corpus', 'pymzml'], 'pymzML', () => {
  test('reads every spectrum, point and chromatogram of every run', { timeout: 300_000 }, async () => {
    const jobs = [
      ...COMPLETE_RUNS.map((name) => [name, {}]),
      ['synapt-dda', asMsconvert()],
      ['sqd2-pda-cad', { uv: true, time: { to: 0.1 } }],
    ];
    const paths = jobs.map(([name]) => fresh(`${name}.mzML`));
    const expected = [];
    for (const [at, [name, options]] of jobs.entries()) {
      const { spectra, chromatograms, points } = await convert(corpus(name), paths[at], options);
      expected.push({ spectra, chromatograms, points });
    }
    const printed = execFileSync('/usr/bin/python3', ['-B', '-c', COUNT_WITH_PYMZML, ...paths], { encoding: 'utf8' });
    expect(printed.match(/^\{.*/gm).map((line) => JSON.parse(line))).toEqual(expected);
  });
});
