import { describe, expect, test } from 'vitest';
import * as library from '../../dist/index.js';
import { series } from '../support/recipes.js';
import { describeWith, shared } from '../support/shared.js';
import { fuzz, needsCorpus } from './fuzzer.js';

const SEEDS = series(500, (at) => at + 1);
const GENERATED = SEEDS.filter((seed) => !needsCorpus(seed));
const TIMEOUT = { timeout: 900_000 };

async function outcomesOf(reader, seeds, corpus = shared('corpus')) {
  const outcomes = [];
  for await (const outcome of fuzz(reader, seeds, corpus)) outcomes.push(outcome);
  return outcomes;
}

async function expectNoFault(seeds) {
  const outcomes = await outcomesOf(library, seeds);
  expect(outcomes.filter(({ fault }) => fault)).toEqual([]);
  expect(outcomes.map(({ verdict }) => verdict)).toEqual(
    expect.arrayContaining(['refused', 'warned', 'unchanged', 'possible']),
  );
}

test('damage to generated runs is reported or leaves possible values', TIMEOUT, () => expectNoFault(GENERATED));

describeWith(['corpus'], 'fuzzing real runs', () => {
  test('damage is reported or leaves possible values', TIMEOUT, () => expectNoFault(SEEDS.filter(needsCorpus)));
});

describe('the fuzzer', () => {
  test('catches a reader that keeps damage to itself', TIMEOUT, async () => {
    const quiet = { salvage: true, onWarning() {} };
    async function openRun(path) {
      const run = await library.openRun(path);
      return {
        ...run,
        spectra: (options) => run.spectra({ ...options, ...quiet }),
        chromatograms: (options) => run.chromatograms({ ...options, ...quiet }),
      };
    }
    const faults = (await outcomesOf({ ...library, openRun }, GENERATED.slice(0, 100))).map(({ fault }) => fault);
    expect(faults).toContain('a zeroed block changed the output unseen');
  });

  test('counts the cases that it has no real runs for', async () => {
    expect(await outcomesOf(library, [2], shared('absent'))).toEqual([{ seed: 2, verdict: 'skipped' }]);
  });
});
