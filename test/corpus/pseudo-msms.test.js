/** Pseudo-MS/MS spectra of real signal with known answers, and of a crowded run, as a search engine sees them. */
import { readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { convert } from '../../src/index.ts';
import { peptidesAtOnePercent, searchWithComet } from '../support/comet.js';
import { crowdedRun } from '../support/crowded-run.js';
import { converted, fresh, makeRun } from '../support/helpers.js';
import { checkMzml, corpus, describeWith, schemaErrors, shared } from '../support/shared.js';

const PEPTIDES = corpus('rebuilt/hdmse-peptides');
const SEARCH = { ppm: 20, decoys: true };
const near = (a, b, ppm = 25) => Math.abs(a / b - 1) < ppm * 1e-6;
const holds = ({ mz }, mass, ppm) => mz.some((seen) => near(seen, mass, ppm));

async function derive(run, options) {
  const { spectra, path } = await converted(run, { pseudoMsms: true, ...options });
  const derived = spectra
    .filter(({ params }) => params['ms level'] === 2)
    .map(({ params, mz }) => ({
      mz,
      precursor: params['selected ion m/z'],
      charge: params['charge state'],
      time: params['scan start time'],
    }));
  return { path, derived, of: (mass, ppm) => derived.filter(({ precursor }) => near(precursor, mass, ppm)) };
}

async function search(run, name, options, fasta) {
  const path = fresh(name);
  await convert(run, path, options);
  return searchWithComet(path, fasta, SEARCH);
}

describeWith(['corpus'], 'HDMSe of alcohol dehydrogenase', () => {
  test.each([{}, { ignoreMobility: true }])("has the vendor's precursors and fragments, with %o", async (options) => {
    const { of } = await derive(PEPTIDES, options);
    const rows = readFileSync(shared('corpus/rebuilt/hdmse-peptides.vendor-ions.csv'), 'utf8')
      .trim()
      .split('\n')
      .slice(1);
    const vendor = rows.map((line) => line.split(',').map(Number));
    for (const [, mz, charge, time] of vendor)
      expect(of(mz)).toMatchObject([{ charge, time: expect.closeTo(time, 1.8) }]);
    expect(vendor.filter(([, mz, , , , , fragment]) => holds(of(mz)[0], fragment)).length).toBeGreaterThanOrEqual(17);
    // Their isotopes, and the detector's echoes.
    expect([626.84, 627.342, 507.805, 508.306, 626.49, 626.64, 507.44].flatMap((mz) => of(mz, 40))).toEqual([]);
  });

  test('is valid mzML', async () => {
    const { path } = await derive(PEPTIDES);
    expect(await schemaErrors(readFileSync(path, 'utf8'))).toEqual([]);
    expect(checkMzml(path)).toMatch(/, 0 faults/);
  });
});

describeWith(['corpus', 'comet'], 'Comet on that run', () => {
  test.each([
    ['out.mzML', { pseudoMsms: true }, 1],
    ['out.mgf', {}, 1],
    ['by-time.mgf', { ignoreMobility: true }, 0],
  ])('finds its peptides in %s, and nothing else', async (name, options, more) => {
    const matches = await search(PEPTIDES, name, options, shared('corpus/rebuilt/contaminants.fasta'));
    const isAdh = ({ protein }) => protein.startsWith('sp|ADH1_YEAST');
    const below = (limit) => matches.filter(({ expectation }) => expectation < limit);
    expect(below(0.001).map(({ peptide }) => peptide)).toEqual(expect.arrayContaining(['SISIVGSYVGNR', 'ANELLINVK']));
    expect(
      new Set(
        below(0.1)
          .filter(isAdh)
          .map(({ peptide }) => peptide),
      ).size,
    ).toBeGreaterThanOrEqual(2 + more);
    expect(below(0.01).filter((match) => !isAdh(match))).toEqual([]);
  });
});

describeWith(['corpus'], 'MSe of small molecules', () => {
  let found;
  beforeAll(async () => (found = await derive(corpus('rebuilt/mse-small-molecules'))));

  test.each([
    ['triphenylphosphine oxide', 279.094, 3.858, [201.046, 77.037, 173.051]],
    ['taurochenodeoxycholate', 500.301, 3.749, [464.28, 126.021, 339.266]],
  ])('%s has one spectrum, with its fragments', (_, mz, time, fragments) => {
    expect(found.of(mz)).toMatchObject([{ charge: 1, time: expect.closeTo(time, 2) }]);
    expect(fragments.filter((mass) => !holds(found.of(mz)[0], mass))).toEqual([]);
  });

  test('the background is in no spectrum', () => {
    expect(found.derived.filter((each) => holds(each, 184.072, 50) || holds(each, 790.62, 50))).toEqual([]);
    expect([184.072, 790.62].flatMap((mz) => found.of(mz, 50))).toEqual([]);
  });

  test('no isotope or echo of a saturated ion is a precursor', () => {
    for (const strong of [279.094, 500.301, 557.18].map((mz) => found.of(mz)[0])) {
      const follows = ({ precursor }) => precursor > strong.precursor && precursor < strong.precursor + 4;
      expect(found.derived.filter((each) => Math.abs(each.time - strong.time) < 0.03 && follows(each))).toEqual([]);
    }
  });
});

describeWith(['comet'], 'Comet on a thousand peptides in three minutes', () => {
  let crowded;
  let fasta;
  let run;
  beforeAll(() => {
    crowded = crowdedRun();
    for (const fn of crowded.recipe.functions) fn.scans = [...fn.scans];
    writeFileSync((fasta = fresh('proteins.fasta')), crowded.fasta);
    run = makeRun(crowded.recipe);
  }, 180_000);

  /** How many it accepts at 1% FDR, and how many of those are not in the run. */
  async function count(input, options) {
    const accepted = peptidesAtOnePercent(await search(input, 'out.mgf', options, fasta));
    const present = new Set(crowded.peptides.map(({ sequence }) => sequence));
    return [accepted.length, accepted.filter((peptide) => !present.has(peptide)).length];
  }

  test.each([
    ['with mobility', {}, 750],
    ['without', { ignoreMobility: true }, 310],
  ])('finds many %s', { timeout: 120_000 }, async (name, options, least) => {
    const [accepted, wrong] = await count(run, options);
    console.info(`crowded run ${name}: ${accepted} peptides at 1% FDR, ${wrong} of them not in the run`);
    expect(accepted).toBeGreaterThan(least);
    expect(wrong / accepted).toBeLessThan(0.03);
  });

  test('finds next to none with the high-energy scans a minute late', { timeout: 120_000 }, async () => {
    const [low, high] = crowded.recipe.functions;
    const minute = high.scans.length / 3;
    const scans = high.scans.map(({ time }, at) => ({ ...high.scans.at(at - minute), time }));
    const [accepted] = await count(makeRun({ functions: [low, { ...high, scans }] }), {});
    console.info(`crowded run, shifted: ${accepted} peptides at 1% FDR`);
    expect(accepted).toBeLessThan(10);
  });
});
