import { expect, test } from 'vitest';
import { findSelectedIon, toMonoisotopic } from '../../src/algorithms/precursors/selected-ion.ts';
import { asSignal, poisson } from '../support/ions.js';
import { centroidScan, seeded } from '../support/peaks.js';
import { series } from '../support/recipes.js';

/** Atoms in 111.1 Da of an average peptide, and the abundances of their isotopes. */
const ELEMENTS = [
  [4.938, [0.9893, 0.0107]],
  [7.758, [0.99988, 0.00012]],
  [1.358, [0.99636, 0.00364]],
  [1.477, [0.99757, 0.00038, 0.00205]],
  [0.0417, [0.9499, 0.0075, 0.0425]],
];
const ISOTOPES = 12;
const convolved = (shares, atom) =>
  shares.map((_, at) => atom.reduce((total, share, gain) => total + share * (shares[at - gain] ?? 0), 0));

/** Of a made-up formula, atom by atom, so that it owes nothing to the model under test. */
function envelope(random, mz, charge, ions) {
  let shares = series(ISOTOPES, (at) => (at === 0 ? 1 : 0));
  for (const [atoms, atom] of ELEMENTS) {
    const mean = (atoms * mz * charge) / 111.1;
    const count = mean < 5 ? poisson(random, mean) : Math.round(mean * (1 + 0.05 * random.normal()));
    const heavy = atom.map((share, gain) => (gain === 0 ? 1 : share / atom[0]));
    for (let left = count; left > 0; left--) shares = convolved(shares, heavy);
  }
  return shares.map((share, at) => [mz + (at * 1.003) / charge, (ions * share) / Math.max(...shares)]);
}

/** With counting noise and stray ions, and peaks that the instrument cannot part as one. */
function measured(random, peaks) {
  const counted = peaks.map(([mz, ions]) => [
    mz * (1 + (30e-6 * random.normal()) / Math.sqrt(ions + 1)),
    poisson(random, ions),
  ]);
  const strays = series(30, () => [peaks[0][0] - 10 + 20 * random(), 1 + 3 * random()]);
  const merged = [];
  for (const [mz, ions] of [...counted, ...strays].filter((peak) => peak[1] > 0).sort((a, b) => a[0] - b[0])) {
    const last = merged.at(-1);
    if (!last || mz - last[0] > 40e-6 * mz) merged.push([mz, ions]);
    else last[0] += ((mz - last[0]) * ions) / (last[1] += ions);
  }
  return asSignal(centroidScan(merged));
}

/** The shares of precursors, picked on any strong isotope, that end on the first one, and on a third peak. */
function outcomes(seed, neighbourOf, { ions = 500, otherScans = () => [] } = {}) {
  const [random, ofOthers] = [seeded(seed), seeded(seed + 100)];
  const results = series(150, (at) => {
    const mass = 500 + (5500 * at) / 149;
    const charge = Math.min(6, Math.ceil(mass / (700 + 600 * random())));
    const own = envelope(random, mass / charge, charge, ions);
    const strong = own.filter(([, count]) => count > ions / 5);
    const [setMass] = strong[Math.floor(random() * strong.length)];
    const peaks = measured(random, [...own, ...neighbourOf(random, own[0][0], charge)]);
    const ion = findSelectedIon(peaks, setMass);
    if (!ion) return 'stays';
    const others = otherScans(ofOthers, own, charge).map((scan) => measured(ofOthers, scan));
    const { selectedMz } = toMonoisotopic(peaks, ion, others);
    return Math.abs(selectedMz - own[0][0]) < 0.03 ? 'first' : selectedMz === ion.selectedMz ? 'stays' : 'wrong';
  });
  const share = (outcome) => results.filter((each) => each === outcome).length / results.length;
  return { first: share('first'), wrong: share('wrong') };
}

test('envelopes of 500 to 6,000 Da give their first isotope', () => {
  const { first, wrong } = outcomes(1, () => []);
  expect(first).toBeGreaterThan(0.93);
  expect(wrong).toBe(0);
});

test.each([
  ['of any charge', (random, mz) => envelope(random, mz + 1 - 3 * random(), 1 + Math.floor(3 * random()), 400)],
  [
    'on the same ladder',
    (random, mz, charge) =>
      envelope(random, mz - ((1 + Math.floor(4 * random())) * 1.003) / charge, charge, 50 + 150 * random()),
  ],
])('beside a neighbour %s, the ion stays rather than move to a wrong peak', (_, neighbourOf) => {
  const { first, wrong } = outcomes(2, neighbourOf);
  expect(first).toBeGreaterThan(0.65);
  expect(wrong).toBeLessThan(0.025);
});

test('neighbouring scans settle what the few ions of one cannot', () => {
  const alone = outcomes(3, () => [], { ions: 30 });
  const pooled = outcomes(3, () => [], { ions: 30, otherScans: (_, own) => series(6, () => own) });
  expect(pooled.first).toBeGreaterThan(alone.first + 0.03);
  expect(pooled.wrong).toBeLessThanOrEqual(alone.wrong);
});

test('a stronger ion one isotope lighter, which elutes in the neighbouring scans, does not draw the precursor', () => {
  const otherScans = (random, own, charge) =>
    series(6, () => envelope(random, own[0][0] - 0.984 / charge, charge, 3000));
  const { first, wrong } = outcomes(4, () => [], { otherScans });
  expect(first).toBeGreaterThan(0.93);
  expect(wrong).toBe(0);
});

test.each([
  ['a weak peak one isotope below', [100, 1000, 650, 240, 60], 1],
  ['an envelope that ends where it begins', [1000, 650, 240, 60, 1000, 650, 240, 60], 4],
  ['a lighter envelope that gives only half of its peak', [1000, 1300, 660, 210, 50], 1],
])('a first isotope is not moved by %s', (_, heights, selected) => {
  const peaks = asSignal(centroidScan(heights.map((height, at) => [600 + at * 0.5016, height])));
  const ion = findSelectedIon(peaks, peaks.mz[selected]);
  expect(ion.charge).toBe(2);
  expect(toMonoisotopic(peaks, ion)).toEqual(ion);
});
