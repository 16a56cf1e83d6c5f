/** A profile DDA run of known peptides, with the faults that make a search engine miss them. */
import { isotopes, noise, profileScan, seeded } from './peaks.js';
import { series } from './recipes.js';
import { TYPES } from './run-builder.js';

/** Tryptic peptides of bovine serum albumin. */
export const PEPTIDES = [
  ...['LVNELTEFAK', 'HLVDEPQNLIK', 'LGEYGFQNALIVR', 'DAFLGSFLYEYSR', 'KVPQVSTPTLVEVSR', 'HPYFYAPELLYYANK'],
  ...['TVMENFVAFVDK', 'QTALVELLK', 'AEFVEVTK', 'RHPEYAVSVLLR', 'DAIPENLPPLTADFAEDK', 'FKDLGEEHFK'],
];

// prettier-ignore
const RESIDUES = {
  G: 57.021464, A: 71.037114, S: 87.032028, P: 97.052764, V: 99.068414, T: 101.047679, L: 113.084064, I: 113.084064,
  N: 114.042927, D: 115.026943, Q: 128.058578, K: 128.094963, E: 129.042593, M: 131.040485, H: 137.058912,
  F: 147.068414, R: 156.101111, Y: 163.063329, W: 186.079313,
};
const WATER = 18.010565;
const PROTON = 1.007276;
const ISOTOPE_STEP = 1.00335;
const GLU_FIBRINOPEPTIDE = 785.8421;
/** Minutes. */
const CYCLE = 0.1;

const massOf = (sequence) => [...sequence].reduce((sum, residue) => sum + RESIDUES[residue], 0);

/** What the run holds of each peptide. Two elute in each cycle, and every third was picked on its second isotope. */
export const PRECURSORS = PEPTIDES.map((sequence, at) => {
  const charge = sequence.length > 14 ? 3 : 2;
  const mz = (massOf(sequence) + WATER) / charge + PROTON;
  return { sequence, charge, mz, picked: mz + (at % 3 === 2 ? ISOTOPE_STEP / charge : 0), cycle: 1 + (at >> 1) };
});

function fragments(sequence, random) {
  const cuts = series(sequence.length - 1, (at) => at + 1);
  return cuts.flatMap((cut) => [
    ...isotopes(massOf(sequence.slice(0, cut)) + PROTON, 1, 20 + 60 * random()),
    ...isotopes(massOf(sequence.slice(cut)) + WATER + PROTON, 1, 60 + 200 * random()),
  ]);
}

/** Its masses drift from +35 to +43 ppm. Each precursor has two scans, and the MS/MS functions' scan numbers repeat. */
export function peptideRun() {
  const random = seeded(14);
  const jitter = (height) => (height < 0.3 ? 0 : height + Math.sqrt(height) * random.normal());
  const error = (time) => 1 + (35 + 10 * time) * 1e-6;
  const scan = (time, peaks) => {
    const measured = [...peaks.map(([mz, height]) => [mz * error(time), height]), ...noise(random, 60, 5, 100, 1900)];
    return { time, ...profileScan(measured, { resolution: 20_000, jitter }) };
  };
  const segments = [[50, 2000, 0.5]];
  const cycles = PEPTIDES.length / 2 + 2;
  const survey = series(cycles, (cycle) =>
    scan(
      CYCLE * cycle + 0.01,
      PRECURSORS.flatMap((each) => isotopes(each.mz, each.charge, 4000 / 4 ** ((cycle - each.cycle) ** 2))),
    ),
  );
  const dependent = (slot) =>
    PRECURSORS.filter((_, at) => at % 2 === slot).flatMap(({ sequence, picked, cycle }) => {
      const peaks = fragments(sequence, random);
      const statistics = { setMass: picked * error(CYCLE * cycle + 0.01), energy: 30 };
      return [0, 1].map((repeat) => ({
        ...scan(CYCLE * cycle + 0.02 + 0.03 * slot + 0.01 * repeat, peaks),
        statistics,
      }));
    });
  const heading = 'TOF SURVEY FUNCTION';
  return {
    functions: [
      { heading, segments, scans: survey },
      ...[0, 1].map((slot) => ({ type: TYPES.tofMsMs, heading, segments, scans: dependent(slot) })),
      {
        lockSpray: true,
        segments,
        method: { 'Lock Mass': GLU_FIBRINOPEPTIDE },
        scans: series(cycles, (cycle) => scan(CYCLE * cycle, isotopes(GLU_FIBRINOPEPTIDE, 2, 6000))),
      },
    ],
  };
}

/** The peptides as one protein, among 40 random ones. */
export function peptideFasta() {
  const random = seeded(15);
  const letters = Object.keys(RESIDUES);
  const others = series(40, () => series(500, () => letters[Math.floor(letters.length * random())]).join(''));
  return [PEPTIDES.join(''), ...others].map((sequence, at) => `>protein${at}\n${sequence}\n`).join('');
}
