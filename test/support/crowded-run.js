/** An MSe run of many peptides that elute together, made ion by ion. */
import { poisson } from './ions.js';
import { massAt, positionOf, seeded } from './peaks.js';
import { series } from './recipes.js';

// prettier-ignore
const RESIDUES = {
  G: 57.021464, A: 71.037114, S: 87.032028, P: 97.052764, V: 99.068414, T: 101.047679, L: 113.084064, N: 114.042927,
  D: 115.026943, Q: 128.058578, K: 128.094963, E: 129.042593, M: 131.040485, H: 137.058912, F: 147.068414,
  R: 156.101111, Y: 163.063329, W: 186.079313,
};
/** About as often as in proteins. */
const INNER_RESIDUES = 'GGGAAAASSSPPVVVTTTLLLLLLNNDDDQQEEEMHFFYW';
const WATER = 18.010565;
const PROTON = 1.007276;
const SIGMAS = 2.3548;
const RESOLUTION = 20_000;
const ION_SIZE = 24;
const BINS = 200;
/** Minutes. */
const CYCLE = 0.02;
const PEAK_WIDTH = 0.08;
/** Fragments are this many bins early. */
export const LEAD = 1.2;
const SONAR = { from: 300, to: 1300, width: 30 };

const massOf = (sequence) => [...sequence].reduce((sum, residue) => sum + RESIDUES[residue], 0);

function randomPeptide(random) {
  const inner = series(
    6 + Math.floor(12 * random()),
    () => INNER_RESIDUES[Math.floor(INNER_RESIDUES.length * random())],
  );
  // Trypsin does not cut before proline.
  return `${inner.join('').replace(/^P/, 'A')}${random() < 0.5 ? 'K' : 'R'}`;
}

/** The isotopes of an ion as [m/z, share]. */
function envelope(mz, charge, share) {
  const mean = (mz * charge) / 1800;
  const peaks = [[mz, share * Math.exp(-mean)]];
  for (let extra = 1; extra < 6; extra++) peaks.push([mz + (extra * 1.003) / charge, (peaks.at(-1)[1] * mean) / extra]);
  return peaks;
}

/** `low` and `high` are its peaks at the two energies, as [m/z, share of its ions]. */
function peptideIon(random, minutes, proton) {
  const sequence = randomPeptide(random);
  const charge = sequence.length > 11 + 8 * random() ? 3 : 2;
  const mz = (massOf(sequence) + WATER) / charge + proton;
  const pieces = series(sequence.length - 1, (at) => [
    [massOf(sequence.slice(0, at + 1)) + proton, 0.4 * Math.exp(random.normal() - at / 4)],
    [massOf(sequence.slice(at + 1)) + WATER + proton, Math.exp(random.normal())],
  ]).flat();
  const total = pieces.reduce((sum, [, weight]) => sum + weight, 0);
  return {
    sequence,
    mz,
    charge,
    fragments: pieces.map(([mass]) => mass),
    ions: 50 * 1000 ** random(),
    time: 0.2 + (minutes - 0.4) * random(),
    width: PEAK_WIDTH * Math.exp(0.15 * random.normal()),
    bin: (charge === 2 ? 12 + 0.087 * mz : 18 + 0.07 * mz) * (1 + 0.04 * random.normal()),
    low: envelope(mz, charge, 1),
    high: [
      ...pieces.flatMap(([mass, weight]) => envelope(mass, 1, (0.4 * weight) / total)),
      ...envelope(mz, charge, 0.03),
    ],
  };
}

/** A compound of `compoundRun`, with whatever is not given filled in. */
export function compound({ mz, charge = 1, fragments = [], ions = 5000, width = PEAK_WIDTH, bin = 60, ...rest }) {
  const high = fragments.flatMap((mass) => envelope(mass, 1, 0.4 / fragments.length));
  return { mz, charge, fragments, ions, width, bin, low: envelope(mz, charge, 1), high, ...rest };
}

/** The share of a compound's ions that one cycle gets. The peak tails; one of infinite width is background. */
function elution({ time: apex, width }, time) {
  if (width === Infinity) return 1;
  const distance = (time - apex) / (width * (time < apex ? 0.85 : 1.15));
  return ((0.94 * CYCLE) / width) * 2 ** (-4 * distance * distance);
}

/** Sums pulses given as keys, which sort by bin, then sample, then height. */
function frameOf(keys, bins) {
  const frame = series(bins, () => ({ positions: [], intensities: [] }));
  for (const key of Float64Array.from(keys).sort()) {
    const { positions, intensities } = frame[Math.floor(key / 2 ** 30)];
    const [position, height] = [(key % 2 ** 30) >>> 10, key % 1024];
    if (positions.at(-1) === position) intensities[intensities.length - 1] += height;
    else [positions[positions.length], intensities[intensities.length]] = [position, height];
  }
  return frame;
}

/** With a zero on each side of every run of points. */
function profileOf({ positions, intensities }) {
  const scan = { mz: [], intensity: [], profile: true };
  const add = (position, value) => scan.mz.push(massAt(position)) && scan.intensity.push(value);
  for (const [at, position] of positions.entries()) {
    if (!(positions[at - 1] >= position - 2)) add(position - 1, 0);
    add(position, intensities[at]);
    if (positions[at + 1] !== position + 1) add(position + 1, 0);
  }
  return scan;
}

/** One centroid for each run of points, as a simple instrument would store them. */
function centroidsOf({ positions, intensities }) {
  const scan = { mz: [], intensity: [] };
  for (let at = 0; at < positions.length;) {
    let [total, moment] = [0, 0];
    do {
      total += intensities[at];
      moment += intensities[at] * positions[at++];
    } while (positions[at] === positions[at - 1] + 1);
    scan.mz.push(massAt(moment / total));
    scan.intensity.push(total);
  }
  return scan;
}

/**
 * A recipe for the run builder. `separation` is 'drift', 'sonar' or 'none', and `stray` the ions of noise in a scan.
 */
export function compoundRun(compounds, options = {}) {
  const { minutes = 1, separation = 'drift', negative, centroid, stray = 1000, seed = 1 } = options;
  const random = seeded(seed);
  const binned = separation !== 'none';
  const binOf = (each, high) => {
    if (separation === 'drift') return each.bin - (high ? LEAD : 0) + (0.04 * each.bin * random.normal()) / SIGMAS;
    return (BINS * (each.mz - SONAR.from + SONAR.width * (random() - 0.5))) / (SONAR.to - SONAR.from) - 0.5;
  };
  function scanAt(time, high) {
    const keys = [];
    const detect = (mz, drift) => {
      const bin = binned ? Math.round(drift) : 0;
      if (bin < 0 || bin >= BINS || mz < 51 || mz > 1999) return;
      const position = positionOf(mz * (1 + random.normal() / RESOLUTION / SIGMAS));
      const height = Math.ceil((-ION_SIZE / 2) * Math.log((1 - random()) * (1 - random())));
      // An ADC shares each pulse between two samples.
      const above = Math.round(height * (position % 1));
      const key = bin * 2 ** 30 + Math.floor(position) * 1024;
      if (above < height) keys.push(key + height - above);
      if (above > 0) keys.push(key + 1024 + above);
    };
    for (const each of compounds) {
      const ions = each.ions * elution(each, time);
      for (const [mz, share] of ions > 0.01 ? each[high ? 'high' : 'low'] : []) {
        for (let left = poisson(random, ions * share); left > 0; left--) detect(mz, binned && binOf(each, high));
      }
    }
    for (let left = stray; left > 0; left--) {
      const mz = 100 + 1400 * random();
      detect(mz, separation === 'drift' ? (12 + 0.09 * mz) * (1 + 0.2 * random.normal()) : BINS * random());
    }
    const [summed] = frameOf(binned ? keys.map((key) => key % 2 ** 30) : keys, 1);
    return {
      time,
      ...(centroid ? centroidsOf(summed) : profileOf(summed)),
      bins: binned ? frameOf(keys, BINS) : undefined,
    };
  }
  function* scans(high) {
    for (let cycle = 0; cycle < Math.round(minutes / CYCLE); cycle++)
      yield scanAt((cycle + (high ? 0.75 : 0.25)) * CYCLE, high);
  }
  const sonar = {
    UseSONARMode: 'TRUE',
    SONARQuadrupoleStartMass: SONAR.from,
    SONARQuadrupoleStopMass: SONAR.to,
    SONARQuadrupolePeakWidth: SONAR.width,
  };
  const common = {
    negative,
    heading: 'TOF PARENT FUNCTION',
    segments: [[50, 2000, 0.5]],
    mobility: binned ? 'plain' : undefined,
  };
  return {
    functions: [
      {
        ...common,
        method: separation === 'sonar' ? sonar : {},
        statistics: { energy: 4, pusher: 14_000 },
        scans: scans(false),
      },
      {
        ...common,
        method: { 'Ramp High Energy from': '20.0 to 40.0' },
        statistics: { energy: 20, pusher: 14_000 },
        scans: scans(true),
      },
    ],
  };
}

/** Tryptic peptides of 50 to 50,000 ions over a steady background, with a FASTA that holds twenty times as many. */
export function crowdedRun({ count = 1000, minutes = 3, ...options } = {}) {
  const random = seeded(25);
  const peptides = series(count, () => peptideIon(random, minutes, options.negative ? -PROTON : PROTON));
  const background = series(30, () => {
    const mz = 300 + 700 * random();
    return compound({
      mz,
      fragments: [mz * (0.3 + 0.6 * random())],
      ions: 5 * 100 ** random(),
      width: Infinity,
      bin: 15 + 0.14 * mz,
    });
  });
  const proteins = peptides.map(({ sequence }) => [sequence, ...series(19, () => randomPeptide(random))].join(''));
  return {
    recipe: compoundRun([...peptides, ...background], { minutes, ...options }),
    peptides,
    background,
    fasta: proteins.map((sequence, at) => `>protein${at}\n${sequence}\n`).join(''),
  };
}
