/** Pseudo-MS/MS spectra, from a run's files to the output. */
import { readFileSync, readdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { convert, openRun, verify } from '../../src/index.ts';
import { LEAD, compound, compoundRun } from '../support/crowded-run.js';
import { ROOT, cli, converted, copyOf, edit, fresh, ids, makeRun } from '../support/helpers.js';
import { centroidScan } from '../support/peaks.js';
import { series } from '../support/recipes.js';

const PSEUDO = { pseudoMsms: true };
const near = (a, b) => Math.abs(a / b - 1) < 15e-6;

/** The first two elute together, and only drift or the quadrupole parts them. */
const COMPOUNDS = [
  compound({ mz: 450.25, charge: 2, time: 0.4, bin: 50, fragments: [175.119, 402.2, 690.35] }),
  compound({ mz: 610.3, charge: 1, time: 0.4, bin: 90, fragments: [147.113, 333.18] }),
  compound({ mz: 720.4, charge: 3, time: 0.7, bin: 70, fragments: [262.15, 930.5, 1201.6] }),
];
const OWN = COMPOUNDS.map(({ fragments }) => fragments);
const BY_TIME = [[147.113, 175.119, 333.18, 402.2, 690.35], [147.113, 175.119, 333.18, 402.2], OWN[2]];

function recipe(options, compounds = COMPOUNDS) {
  const { functions } = compoundRun(compounds, { stray: 100, ...options });
  return { functions: functions.map((fn) => ({ ...fn, scans: [...fn.scans] })) };
}

const derived = ({ spectra }) => spectra.filter(({ params }) => params['derived spectrum'] === 'pseudo-MS/MS');
const byMz = (output) =>
  derived(output).toSorted((a, b) => a.params['selected ion m/z'] - b.params['selected ion m/z']);

/** The known fragments in each compound's spectrum. Any other spectrum is a failure. */
function fragmentsIn(output) {
  const spectra = byMz(output);
  expect(spectra.map(({ params }) => params['charge state'])).toEqual(COMPOUNDS.map(({ charge }) => charge));
  expect(spectra.filter(({ params }, at) => !near(params['selected ion m/z'], COMPOUNDS[at].mz))).toEqual([]);
  const known = OWN.flat().sort((a, b) => a - b);
  return spectra.map(({ mz }) => known.filter((mass) => mz.some((seen) => near(seen, mass))));
}

let hdmse;
let run;
let output;
beforeAll(async () => {
  hdmse = recipe();
  const files = { 'mob_cal.csv': '* Coefficient: 300\r\n* Exponent: 0.5\r\n* t0: 0.1\r\n' };
  run = makeRun({ ...hdmse, files, method: { 'EDC Delay Coefficient': '1.5' } });
  output = await converted(run, PSEUDO);
});

describe('what parts compounds', () => {
  test('drift does, by the lead that it measures, also where frames are summed', async () => {
    expect(fragmentsIn(output)).toEqual(OWN);
    const lead = Number(/fragments (\S+) bins ahead/.exec(output.result.steps.join())[1]);
    expect(Math.abs(lead - LEAD)).toBeLessThan(0.25);
    expect(fragmentsIn(await converted(run, { ...PSEUDO, mobility: 'sum' }))).toEqual(OWN);
  });

  test('without it, those that elute together share the fragments that each could have given', async () => {
    const byTime = await converted(run, { ...PSEUDO, ignoreMobility: true });
    expect(fragmentsIn(byTime)).toEqual(BY_TIME);
    expect(derived(byTime).filter(({ params }) => 'ion mobility drift time' in params)).toEqual([]);
  });

  test('stored centroids of negative ions', async () => {
    const negative = await converted(recipe({ separation: 'none', centroid: true, negative: true }), PSEUDO);
    expect(fragmentsIn(negative)).toEqual(BY_TIME);
    expect(derived(negative).map(({ params }) => params['negative scan'])).toEqual([true, true, true]);
  });

  test("SONAR's quadrupole does, whether or not the low-energy function has its bins", async () => {
    const sonar = recipe({ separation: 'sonar' });
    expect(fragmentsIn(await converted(sonar, PSEUDO))).toEqual(OWN);
    sonar.functions[0].mobility = undefined;
    expect(fragmentsIn(await converted(sonar, PSEUDO))).toEqual(OWN);
  });

  test('in an infusion, drift alone does', async () => {
    const steady = COMPOUNDS.map((each) => ({ ...each, width: Infinity, ions: 300 }));
    expect(fragmentsIn(await converted(recipe({ minutes: 0.4 }, steady), PSEUDO))).toEqual(OWN);
  });

  test('an acquisition that goes on in further functions is one', async () => {
    const half = (fn, later) => ({ ...fn, scans: fn.scans.filter(({ time }) => time > 0.4 === later) });
    const later = hdmse.functions.map((fn) => ({ ...half(fn, true), method: null }));
    const split = await converted({ functions: [...hdmse.functions.map((fn) => half(fn, false)), ...later] }, PSEUDO);
    expect(byMz(split).map(({ mz }) => mz.length)).toEqual(byMz(output).map(({ mz }) => mz.length));
    expect(fragmentsIn(split)).toEqual(OWN);
  });

  test('the lock mass is applied first', async () => {
    const high = ([mz, share]) => [mz * (1 + 60e-6), share];
    const shifted = COMPOUNDS.map((each) => ({ ...each, low: each.low.map(high), high: each.high.map(high) }));
    const scans = series(3, (at) => ({ time: 0.4 * at, ...centroidScan([high([556.2766, 9000])]) }));
    const functions = [...recipe({}, shifted).functions, { lockSpray: true, method: { 'Lock Mass': 556.2766 }, scans }];
    expect(fragmentsIn(await converted({ functions }, PSEUDO))).toEqual(OWN);
  });
});

describe('the file', () => {
  test('describes each precursor, and invents no isolation window', () => {
    for (const [at, { params, ref }] of byMz(output).entries()) {
      const { time, bin, mz, charge, ions, low } = COMPOUNDS[at];
      expect(Math.abs(params['scan start time'] - time)).toBeLessThan(0.015);
      expect(params['ion mobility drift time']).toBeCloseTo(bin / 14, 1);
      expect(params['peak intensity'] / (24 * ions * low[0][1])).toBeCloseTo(1, 0.7);
      const drift = params['ion mobility drift time'] - 0.0015 * Math.sqrt(mz) + 0.1;
      const reducedMass = 1 / (1 / (mz * charge) + 1 / 28.0134);
      expect(params['collisional cross sectional area']).toBeCloseTo(300 * charge * Math.sqrt(drift / reducedMass), 1);
      expect(params).toMatchObject({ 'ms level': 2, 'centroid spectrum': true, 'collision energy ramp end': 40 });
      const survey = output.spectra.find(({ id }) => id === ref).params;
      expect([survey['ms level'], Math.floor((params['scan start time'] - survey['scan start time']) / 0.02)]).toEqual([
        1, 0,
      ]);
    }
    expect(readFileSync(output.path, 'utf8')).not.toContain('isolationWindow');
  });

  test('has them in place of the high-energy scans, in the order of time and numbered in one series', () => {
    const times = output.spectra.map(({ params }) => params['scan start time']);
    expect(times).toEqual(times.toSorted((a, b) => a - b));
    expect(ids(output.spectra).map((id) => Number(id.split('scan=')[1]))).toEqual(series(53, (at) => at + 1));
    expect(output.chromatograms[0].arrays.time).toHaveLength(50);
    expect(readFileSync(output.path, 'utf8')).toMatch(
      /<dataProcessing.*3 pseudo-MS\/MS spectra derived.*no precursor was isolated/s,
    );
  });

  test('has unique native ids too', async () => {
    expect(new Set(ids((await converted(run, { ...PSEUDO, scanNumbers: 'native' })).spectra)).size).toBe(53);
  });

  test('leaves out and counts a precursor with too few fragments', async () => {
    const demanding = await converted(run, { ...PSEUDO, minFragments: 3 });
    expect(byMz(demanding).map(({ params }) => params['charge state'])).toEqual([2, 3]);
    expect(demanding.result.leftOut.at(-1).description).toMatch(/^1 precursor with fewer than 3 fragments/);
  });

  test('filters change no spectrum that they keep', async () => {
    const { mz, intensity } = derived(output).at(-1);
    const late = await converted(run, { ...PSEUDO, time: { from: 0.5 }, msLevels: '2' });
    expect(late.spectra).toMatchObject([{ mz, intensity }]);
    const second = output.spectra.indexOf(derived(output)[1]);
    expect((await converted(run, { ...PSEUDO, indexes: [second] })).spectra).toMatchObject([
      { mz: derived(output)[1].mz },
    ]);
  });

  test('as MGF has them unasked, with the scan numbers of the mzML', async () => {
    const path = fresh('out.mgf');
    await convert(run, path);
    const scans = readFileSync(path, 'utf8').match(/(?<=^SCANS=).*/gm);
    expect(scans).toEqual(ids(derived(output)).map((id) => id.split('scan=')[1]));
    expect(await verify(path, run)).toMatchObject({ faults: [], checked: expect.arrayContaining(['values']) });
  });

  test('is what the library gives', async () => {
    const opened = await openRun(run);
    const spectra = [];
    for await (const each of opened.spectra(PSEUDO))
      if (each.pseudoMsms) spectra.push({ id: each.id, mz: [...each.mz] });
    opened.close();
    expect(derived(output)).toMatchObject(spectra);
  });

  test('passes verify, which notices a changed precursor and a lost mark', async () => {
    expect((await verify(output.path, run)).faults).toEqual([]);
    const { path } = await converted(run, { ...PSEUDO, index: false });
    edit(path, (bytes) =>
      String(bytes)
        .replace('"charge state" value="3"', '"charge state" value="2"')
        .replace('derived spectrum', 'other'),
    );
    expect((await verify(path, run)).faults).toEqual([
      expect.stringContaining('not marked "derived spectrum"'),
      expect.stringContaining('its charge state is 2, but the run gives 3'),
    ]);
  });

  test('is the same at any number of threads', () => {
    const compounds = series(40, (at) => ({ ...COMPOUNDS[at % 3], time: 0.3 + 0.45 * at, ions: 1000 }));
    const long = makeRun(recipe({ minutes: 19, separation: 'none', centroid: true, stray: 30 }, compounds));
    const [one, three] = ['1', '3'].map(
      (threads) => cli([long, '--format', 'mgf', '-o', '-', '--threads', threads]).stdout,
    );
    expect(one.match(/BEGIN IONS/g)).toHaveLength(40);
    expect(three).toBe(one);
  });

  test('without the option is as before, and the summary mentions it', async () => {
    const plain = await converted(run);
    expect([plain.spectra.length, plain.result.notes]).toEqual([100, [expect.stringContaining('--pseudo-msms')]]);
  });
});

describe('refusals', () => {
  const steady = () =>
    recipe(
      { separation: 'none', minutes: 0.4 },
      COMPOUNDS.map((each) => ({ ...each, width: Infinity, ions: 300 })),
    );

  test.each([
    ['has no high-energy function', () => ({ functions: hdmse.functions.slice(0, 1) }), PSEUDO],
    ['neither elution peaks nor ion mobility', steady, PSEUDO],
    [
      'too few scans',
      () => ({ functions: hdmse.functions.map((fn) => ({ ...fn, scans: fn.scans.slice(0, 2) })) }),
      PSEUDO,
    ],
    ['need --pseudo-msms', () => hdmse, { minFragments: 3 }],
    ['imzML cannot be written with --pseudo-msms', () => hdmse, { ...PSEUDO, format: 'imzML' }],
    ['neither elution peaks nor ion mobility', steady, { format: 'mgf' }],
    ['has only MSe fragments', () => hdmse, { format: 'mgf', pseudoMsms: false }],
    ['has no pseudo-MS/MS spectrum', () => hdmse, { format: 'mgf', minFragments: 50 }],
  ])('say "%s"', async (reason, make, options) => {
    const path = fresh('out');
    await expect(convert(makeRun(make()), path, options)).rejects.toThrow(reason);
    expect(readdirSync(dirname(path))).toEqual([]);
  });

  test('where they are only implied, an infusion keeps its scans, with a warning', async () => {
    const infusion = makeRun(steady());
    const { spectra, result, path } = await converted(infusion, { pseudoMsms: 'auto' });
    expect([spectra.length, result.warnings]).toEqual([40, [expect.stringContaining('as in an infusion')]]);
    expect((await verify(path, infusion)).faults).toEqual([]);
  });

  test('functions that only the user can tell apart need --set-level', async () => {
    const alike = makeRun({
      functions: hdmse.functions.map((fn) => ({ ...fn, method: {}, statistics: { pusher: 14_000 } })),
    });
    await expect(converted(alike, PSEUDO)).rejects.toThrow('--set-level');
    expect(fragmentsIn(await converted(alike, { ...PSEUDO, setLevels: { 2: 2 } }))).toEqual(OWN);
  });
});

describe('damage', () => {
  test('a damaged frame is refused, or with --salvage or --mobility sum passed over and named', async () => {
    const damaged = copyOf(run);
    edit(join(damaged, '_func002.cdt'), (bytes) => bytes.fill(0xff, 0, 64));
    await expect(converted(damaged, PSEUDO)).rejects.toThrow('_func002.cdt');
    const salvaged = await converted(damaged, { ...PSEUDO, salvage: true });
    expect(salvaged.result.losses).toEqual([expect.stringMatching(/^_func002.cdt: is damaged in 1 scan/)]);
    const summed = await converted(damaged, { ...PSEUDO, mobility: 'sum' });
    expect(summed.result.warnings).toEqual([expect.stringMatching(/^_func002.cdt: .*1 scan cannot be read/)]);
    expect(fragmentsIn(salvaged)).toEqual(OWN);
  });

  test('without its drift data a run is matched by time, with a warning', async () => {
    const damaged = copyOf(run);
    rmSync(join(damaged, '_func002.cdt'));
    const summed = await converted(damaged, { ...PSEUDO, mobility: 'sum' });
    expect(summed.result.warnings).toEqual([expect.stringContaining('by time alone')]);
    expect(fragmentsIn(summed)).toEqual(BY_TIME);
  });
});

test('the command takes the options, and reports progress that only rises', async () => {
  const demo = join(ROOT, 'fixtures/demo.raw');
  const { stderr } = cli([demo, '--pseudo-msms', '--elution-width', '9', '--min-fragments', '1', '--ignore-mobility']);
  expect(stderr).toMatch(/3 pseudo-MS\/MS spectra .* \(peaks 9 s wide, as given\)/);
  const shares = [];
  await converted(demo, { ...PSEUDO, onProgress: (done) => shares.push(done) });
  expect([shares, shares.at(-1)]).toEqual([shares.toSorted((a, b) => a - b), 1]);
});

test('--update tells a preset that derived spectra from the flags that it prints', () => {
  const [demo, path] = [join(ROOT, 'fixtures/demo.raw'), fresh('out.mzML')];
  const isSkipped = (...flags) => /skipped/.test(cli([demo, '-o', path, '--update', ...flags]).stderr);
  const flags = ['--centroid', '--mobility', 'sum', '--dda', '--monoisotopic', '--scan-numbers', 'unique'];
  expect([flags, ['--for', 'comet'], ['--for', 'comet'], flags].map((each) => isSkipped(...each))).toEqual([
    false,
    false,
    true,
    false,
  ]);
});
