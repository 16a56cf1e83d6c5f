/** ProteoWizard's msconvert filters our unfiltered mzML, and we filter the run: the two must agree. */
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { parseArguments } from '../../src/cli/msconvert/arguments.ts';
import { optionsOf } from '../../src/cli/msconvert/command.ts';
import { convert } from '../../src/index.ts';
import { converted, fresh, makeRun } from '../support/helpers.js';
import { seeded } from '../support/peaks.js';
import { readMzml } from '../support/read-mzml.js';
import { mixedRun, series } from '../support/recipes.js';
import { describeWith } from '../support/shared.js';

const optionsFor = (args) => optionsOf(parseArguments(args), () => undefined);
const asArguments = (filters) => filters.flatMap((filter) => ['--filter', filter]);
const essence = ({ spectra }) =>
  spectra.map(({ id, params, arrays, intensity }) => ({
    id,
    title: params['spectrum title'],
    axis: arrays['m/z'] ?? arrays.wavelength,
    intensity,
  }));

describeWith(['msconvert'], 'msconvert agrees', () => {
  let run;
  let whole;
  beforeAll(async () => {
    const recipe = mixedRun();
    const random = seeded(4);
    // Few different heights, so that there are ties at every limit.
    for (const scan of recipe.functions[1].scans) {
      scan.mz = series(40, (at) => 100 + 10 * at);
      scan.intensity = series(40, () => Math.ceil(12 * random() ** 3));
    }
    run = makeRun(recipe);
    whole = (await converted(run, optionsFor([]))).path;
  });

  function theirs(name, args) {
    const folder = fresh();
    execFileSync('msconvert', [whole, '-o', folder, '--outfile', name, ...args], { timeout: 60_000, stdio: 'pipe' });
    return join(folder, name);
  }

  const TITLE = 'titleMaker <RunId>.<Index>.<ScanNumber> <Id> <ActivationType> <MsLevel>';
  const limits = [
    'count 7',
    'count-after-ties 7',
    'absolute 4',
    'bpi-relative .5',
    'tic-relative .03',
    'tic-cutoff .6',
  ];
  test.each([
    ...limits.flatMap((limit) => ['most', 'least'].map((end) => [[`threshold ${limit} ${end}-intense`]])),
    [['threshold count 3 most-intense 2-', 'threshold count 1 most-intense 0']],
    [['msLevel 1-', 'threshold count 5 most-intense', 'mzWindow [200,400]']],
    [['msLevel 1-', 'mzWindow [200,400]', 'threshold count 5 most-intense']],
    [['msLevel 0-', 'scanTime [5,1e4]']],
    // Its sort shuffles the bins of a frame, which share their time.
    [['scanEvent 2-', 'sortByScanTime']],
    [['scanTime [5,20] false', 'index [1,4] 9-', 'msLevel 1']],
    [['msLevel 1', 'index [1,4] 9-', 'scanTime [5,20]']],
    [['scanNumber 2 [4,11] 30-']],
    [['msLevel 1-', 'scanNumber 2-', 'index [1,4] 9-', TITLE]],
    [['msLevel 1-', 'index [1,4] 9-', TITLE, 'scanNumber 2-']],
    [[TITLE, 'msLevel 2']],
    [['scanEvent 1-2', 'index 2-', TITLE, 'msLevel 2']],
  ])('on %j', async (filters) => {
    const args = asArguments(filters);
    const ours = essence(await converted(run, optionsFor(args)));
    expect(ours.flatMap(({ intensity }) => intensity).length).toBeGreaterThan(0);
    expect(ours).toEqual(essence(await readMzml(theirs('out.mzML', args))));
  });

  test('on the spectra of an MGF file, and their titles', async () => {
    const args = ['--mgf', ...asArguments([TITLE])];
    const path = fresh('out.mgf');
    await convert(run, path, optionsFor(args));
    const lines = (file) =>
      readFileSync(file, 'utf8')
        .match(/^(TITLE|RTINSECONDS|PEPMASS|\d).*/gm)
        .map((line) => line.trim().replace(/[\d.]+(?= |$)/g, (number) => Number(number).toFixed(3)));
    expect(lines(path)).toHaveLength(3 * 43);
    expect(lines(path)).toEqual(lines(theirs('out.mgf', args)));
  });
});
