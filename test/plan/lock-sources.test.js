import { describe, expect, test } from 'vitest';
import { converted } from '../support/helpers.js';
import { ionScan, strayIons } from '../support/ions.js';
import { centroidScan, frameScan, noise, ppm, seeded } from '../support/peaks.js';
import { LEUCINE_ENKEPHALIN as LOCK, series } from '../support/recipes.js';
import { TYPES } from '../support/run-builder.js';

const shifted = (mz, error) => mz * (1 + error * 1e-6);
const shiftedAll = (peaks, error) => peaks.map(([mz, ...rest]) => [shifted(mz, error), ...rest]);
const analyte = (times, errorAt, extra) =>
  times.map((time) => ({ time, ...centroidScan([[shifted(400, errorAt(time)), 99]]), ...extra }));
const errorsOf = ({ spectra }) => spectra.map(({ mz }) => ppm(mz[0], 400));
const worstOf = (output) => Math.max(...errorsOf(output).map(Math.abs));
const envelope = (mz, charge, shares) => shares.map((share, at) => [mz + (at * 1.003) / charge, 1000 * share]);
const LEUCINE = envelope(LOCK, 1, [1, 0.33, 0.066]);

describe('a correction saved in the run', () => {
  const SAVED = '1\r\n556.2771,0.25\r\n1.0,0.99999\r\n3.0,0.99995\r\n';
  const lockSpray = {
    lockSpray: true,
    method: { 'Lock Mass': LOCK },
    scans: series(4, (time) => ({ time, ...centroidScan([[shifted(LOCK, 7), 999]]) })),
  };
  const runWith = (text, first = { scans: analyte([0, 1, 1.5, 3, 4], () => 0) }, rest = [lockSpray]) => ({
    functions: [first, ...rest],
    files: { 'lmgt.inf': text },
  });
  const rounded = (output) => errorsOf(output).map((error) => Math.round(error) + 0);

  test('is interpolated in time and held at both ends, with or without a lock spray', async () => {
    for (const rest of [[lockSpray], []]) {
      const output = await converted(runWith(SAVED, undefined, rest));
      expect(errorsOf(output)).toEqual([-10, -10, -20, -50, -50].map((error) => expect.closeTo(error, 1)));
      expect(output.result.lockMass).toMatchObject([{ referenceMz: 556.2771, takenFrom: 'saved', scansUsed: 2 }]);
      expect(output.result.warnings).toEqual([]);
      expect(output.head).toMatch(/m\/z calibration[^]*lmgt\.inf/);
    }
  });

  test('reaches drift bins, but not scans stored as calibrated', async () => {
    const scans = [false, true].map((calibrated, at) => ({
      time: 3 + at,
      calibrated,
      ...frameScan({ 2: [[400, 900]] }, 4),
    }));
    const run = runWith(SAVED, { mobility: 'packed', statistics: { pusher: 9000 }, scans });
    expect(rounded(await converted(run, { centroid: true }))).toEqual([-50, 0]);
  });

  test('gives way to an m/z or to off', async () => {
    expect(new Set(rounded(await converted(runWith(SAVED), { lockMass: LOCK })))).toEqual(new Set([-7]));
    expect(new Set(rounded(await converted(runWith(SAVED), { lockMass: 'off' })))).toEqual(new Set([0]));
  });

  test.each([
    ['', /does not start/],
    ['1\n556.2771,0.25\n', /holds no correction/],
    ['1\n1.0,0.99999\n3.0,0.99995\n', /not a lock mass and a tolerance/],
    ['1\n556.2771,0.25\n1.0,0.99999\n3.0', /"3.0" is not two numbers/],
    ['1\n556.2771,0.25\n1.0,0.999991\n2.0,0.999982\n3.0,0.9999', /is cut short/],
    ['1\n556.2771,0.25\n1.0,0.99999\n3.0,0\n', /factor 0 is no/],
    ['1\n556.2771,0.25\n3.0,0.99999\n1.0,0.99995\n', /times go backwards/],
    [`${SAVED}\0\0\0\0`, /not two numbers/],
  ])('is measured instead if the file is %j', async (text, cause) => {
    const output = await converted(runWith(text));
    expect(new Set(rounded(output))).toEqual(new Set([-7]));
    expect(output.result.warnings).toEqual([expect.stringMatching(/^lmgt\.inf: .*measured instead$/)]);
    expect(output.result.warnings[0]).toMatch(cause);
  });
});

describe('a lock compound that the run does not name', () => {
  const cluster = (atoms, sign = -1) => atoms * 30.97376163 + sign * 0.00054858;
  const ladder = (sign) =>
    [9, 11, 13, 15, 17, 19, 21].map((atoms) => [cluster(atoms, sign), atoms === 17 ? 1000 : 250]);
  const runOf = (peaks, negative) => {
    const random = seeded(1);
    const lockScan = (time) => ({ time, ...ionScan(random, [...shiftedAll(peaks, 45), ...strayIons(random, 60)]) });
    return {
      functions: [
        { negative, scans: analyte([1], () => 45) },
        { negative, lockSpray: true, scans: series(5, (at) => lockScan(at / 2)) },
      ],
    };
  };

  test.each([
    ['leucine enkephalin', LOCK, LEUCINE],
    ['leucine enkephalin', 554.262, envelope(554.262, 1, [1, 0.33, 0.066]), true],
    ['Glu-fibrinopeptide B', 785.8421, envelope(785.8421, 2, [1, 0.79, 0.36, 0.12])],
    ['red phosphorus', 526.5545, ladder(1), true],
    ['red phosphorus', 526.5534, ladder(-1)],
  ])('is recognised as %s at %d', async (compound, mz, peaks, negative) => {
    const output = await converted(runOf(peaks, negative));
    expect(output.result.lockMass).toMatchObject([{ recognised: compound, referenceMz: expect.closeTo(mz, 4) }]);
    expect(output.result.steps.join()).toContain(`recognised as ${compound}`);
    expect(output.result.warnings).toEqual([]);
    expect(worstOf(output)).toBeLessThan(2);
  });

  test.each([
    ['a peak with no isotopes', LEUCINE.slice(0, 1)],
    ['a stronger ion elsewhere', [...LEUCINE, [622.029, 2000]]],
    ['another charge', envelope(LOCK, 2, [1, 0.62, 0.3])],
    ['a later isotope of another ion', envelope(LOCK - 1.003, 1, [0.6, 1, 0.33, 0.07])],
    ['a singly charged ion where Glu-fibrinopeptide would be', envelope(785.8421, 1, [1, 0.45, 0.1])],
    ['the ion of the other polarity', envelope(554.262, 1, [1, 0.33, 0.066])],
    ['two rungs of a ladder', ladder(-1).slice(3, 5)],
  ])('is not guessed from %s', async (_, peaks) => {
    const output = await converted(runOf(peaks));
    expect(errorsOf(output)).toEqual([expect.closeTo(45, 0)]);
    expect(output.result.warnings).toEqual([expect.stringContaining('none of the usual compounds')]);
  });

  test('is followed across the long gaps between blocks of lock scans', async () => {
    const random = seeded(2);
    const errorAt = (time) => 20 + time;
    const times = series(4, (block) => series(8, (at) => 12 * block + at / 60)).flat();
    const scans = times.map((time) => ({
      time,
      ...centroidScan(shiftedAll(ladder(-1), errorAt(time) + random.normal())),
    }));
    const output = await converted({
      functions: [{ scans: analyte(series(37, Number), errorAt) }, { lockSpray: true, scans }],
    });
    expect(output.result.warnings).toEqual([]);
    expect(worstOf(output)).toBeLessThan(1);
  });
});

describe('the lock peak beside its isotope', () => {
  const warningsFor = async (offset, scatter, peaks = LEUCINE) => {
    const random = seeded(3);
    const [[mz, height], ...isotopes] = peaks;
    const scans = series(12, (at) => ({
      time: at / 6,
      ...centroidScan([[shifted(mz, offset), height], ...shiftedAll(isotopes, scatter * random.normal())]),
    }));
    const functions = [{ scans: analyte([1], () => 0) }, { lockSpray: true, scans }];
    return (await converted({ functions }, { lockMass: mz })).result.warnings;
  };

  test('is a warning if they disagree, which names the isotope to lock on', async () => {
    expect(await warningsFor(-12, 1)).toEqual([expect.stringMatching(/1[12]\.\d ppm below .* saturated.* 557\.2796 /)]);
    expect(await warningsFor(12, 1, envelope(785.8421, 2, [1, 0.8, 0.36]))).toEqual([
      expect.stringMatching(/ppm above .* 786\.3436 /),
    ]);
  });

  test('is none if noise explains as much', async () => {
    expect(await warningsFor(0, 1)).toEqual([]);
    expect(await warningsFor(-5, 12)).toEqual([]);
  });
});

describe("an ion of the sample's own", () => {
  const ION = 885.5499;
  const OPTIONS = { lockMass: ION, lockMassFrom: 'sample', centroid: true };
  const errorAt = (time) => 30 + 3 * time;
  const probe = (time) => [shifted(400, errorAt(time)), 1e5];
  const centroidRun = (peaksAt, count = 120) => {
    const random = seeded(4);
    const scan = (time) => [
      probe(time),
      ...shiftedAll(peaksAt(time), errorAt(time)),
      ...noise(random, 30, 20, 880, 890),
    ];
    return { functions: [{ scans: series(count, (at) => ({ time: at / 20, ...centroidScan(scan(at / 20)) })) }] };
  };

  test('is pooled over scans that have a few ions each', async () => {
    const random = seeded(5);
    const scans = series(600, (at) => {
      const time = at / 100;
      const peaks = [...shiftedAll([[ION, 6]], errorAt(time)), ...strayIons(random, 5, 875, 895)];
      return { time, ...ionScan(random, peaks) };
    });
    const functions = [{ scans }, { scans: analyte([1, 3, 5], errorAt), segments: [[50, 500, 0.5]] }];
    const { spectra, result } = await converted({ functions }, { ...OPTIONS, functions: [2] });
    // One scan gives it to 15 ppm.
    expect(worstOf({ spectra })).toBeLessThan(2.5);
    expect(result.lockMass).toMatchObject([{ takenFrom: 'sample', referenceFrom: 'option' }]);
    expect(result.steps.join()).toContain("in the sample's own scans");
  });

  test('is held where it is absent, whatever else comes near', async () => {
    const run = centroidRun((time) =>
      time >= 1 && time <= 4 ? [[ION, 20_000]] : time > 5 ? [[shifted(ION, 70), 20_000]] : [],
    );
    const output = await converted(run, OPTIONS);
    const expected = output.spectra.map((_, at) => errorAt(at / 20) - errorAt(Math.min(4, Math.max(1, at / 20))));
    expect(errorsOf(output)).toEqual(expected.map((error) => expect.closeTo(error, 0)));
  });

  test('is a warning where there is nothing to correct', async () => {
    const stored = { scans: analyte([1], () => 9, { calibrated: true }) };
    const channels = {
      type: TYPES.mrm,
      layout: 11,
      segments: [[303, 259, 0.02]],
      scans: [{ time: 1, intensity: [5] }],
    };
    const warningsFor = async (fn) => (await converted({ functions: [fn] }, OPTIONS)).result.warnings;
    expect(await warningsFor(stored)).toEqual([expect.stringContaining('stored as calibrated')]);
    expect(await warningsFor(channels)).toEqual([expect.stringContaining('changes nothing here')]);
  });

  test('is an error if there is only noise, and is never guessed', async () => {
    await expect(
      converted(
        centroidRun(() => []),
        OPTIONS,
      ),
    ).rejects.toThrow(/no convincing lock peak/);
    await expect(
      converted(
        centroidRun(() => [], 4),
        { ...OPTIONS, lockMass: 1500 },
      ),
    ).rejects.toThrow(/no positive scans that reach m\/z 1500/);
    await expect(
      converted(
        centroidRun(() => LEUCINE, 4),
        { lockMassFrom: 'sample' },
      ),
    ).rejects.toThrow(/never guessed/);
    expect((await converted(centroidRun(() => LEUCINE, 4))).result.lockMass).toEqual([]);
  });
});
