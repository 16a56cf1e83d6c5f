import { rmSync, truncateSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { convert, openRun, verify } from '../../src/index.ts';
import { cli, converted, edit, fresh, makeRun } from '../support/helpers.js';
import { channelFunction, desiMethod, mark, methodXml, raster, tofFunction, withoutStage } from '../support/images.js';
import { centroidScan, isotopes, noise, ppm, profileScan, seeded } from '../support/peaks.js';
import { imaged } from '../support/read-imzml.js';
import { LEUCINE_ENKEPHALIN, demoRun, series } from '../support/recipes.js';
import { TYPES } from '../support/run-builder.js';

const tof = (visits, rest) => ({ functions: [tofFunction(visits)], ...rest });
const names = ({ images }) => images.map(({ path }) => basename(path));
const refusal = (recipe, options) => expect(imaged(recipe, options)).rejects;

/** The pixels are those visited, in that order, and each holds its own scan. */
function expectPixels({ pixels }, visits, offset = 0) {
  expect(pixels.map(({ x, y, intensity }) => [x, y, intensity[0]])).toEqual(
    visits.map(({ x, y }) => [x, y, offset + mark(x, y)]),
  );
}

describe('by stage positions', () => {
  test('gives the size, pitch and origin, on either side of zero', async () => {
    const visits = raster(5, 4, { pitch: [0.02, 0.035], start: [-0.04, -0.035] });
    const image = await imaged(tof(visits));
    expectPixels(image, visits);
    expect(image.info).toMatchObject({
      width: 5,
      height: 4,
      pitch: { x: 20, y: 35 },
      origin: { x: -40, y: -35 },
      source: 'stage',
      missingPixels: 0,
      repeatedPixels: 0,
      unplacedScans: 0,
    });
    expect(image.result.warnings).toEqual([]);
  });

  test.each([
    [
      'meandering',
      raster(4, 3, { meander: true }),
      ['meandering', 'top down', 'horizontal line scan', 'linescan left right'],
    ],
    [
      'backwards',
      raster(4, 3).map((visit, at, all) => ({ ...all.at(-1 - at), seconds: visit.seconds })),
      ['flyback', 'bottom up', 'linescan right left'],
    ],
    [
      'by columns',
      raster(4, 3).map(({ x, y, stageX, stageY, seconds }) => ({
        x: y,
        y: x,
        stageX: stageY,
        stageY: stageX,
        seconds,
      })),
      ['flyback', 'left right', 'vertical line scan', 'linescan top down'],
    ],
    [
      'in no order',
      raster(5, 5).map(({ seconds }, at, all) => ({ ...all[(at * 11) % 25], seconds })),
      ['random access'],
    ],
    ['along y = 0', raster(6, 1, { start: [0, 0] }), ['horizontal line scan']],
  ])('numbers by rising position when the stage moves %s', async (_, visits, terms) => {
    const image = await imaged(tof(visits));
    expectPixels(image, visits);
    expect(Object.keys(image.params)).toEqual(expect.arrayContaining(terms));
  });

  test('counts a wide row far from the origin, where 32-bit gaps are uneven', async () => {
    const { info } = await imaged(tof(raster(3000, 1, { pitch: [0.005, 0.005], start: [100.1, 3] })));
    expect(info).toMatchObject({ width: 3000, height: 1, pitch: { x: 5 }, missingPixels: 0 });
  });

  test('leaves a missing row as a gap', async () => {
    const visits = raster(3, 4).filter(({ y }) => y !== 3);
    const image = await imaged(tof(visits));
    expectPixels(image, visits);
    expect(image.info).toMatchObject({ height: 4, pitch: { y: 50 }, missingPixels: 3 });
  });

  test('keeps the first of two scans on one pixel', async () => {
    const visits = raster(4, 3);
    const again = { ...visits[5], x: 9, y: 9, seconds: visits[5].seconds + 0.1 };
    const image = await imaged(tof(visits.toSpliced(6, 0, again)));
    expectPixels(image, visits);
    expect(image.info.repeatedPixels).toBe(1);
  });

  const shifted = (isShifted, steps) =>
    raster(8, 5).map((visit) => ({ ...visit, stageX: visit.stageX + (isShifted(visit) ? 0.05 * steps : 0) }));
  const onePixel = ({ x, y }) => x === 3 && y === 2;

  test('takes a position less than a quarter step off', async () => {
    const visits = shifted(onePixel, 0.2);
    expectPixels(await imaged(tof(visits)), visits);
  });

  test.each([
    ['a position', onePixel, 0.3],
    ['a position', onePixel, 0.5],
    ['a row', ({ y }) => y === 2, 0.5],
  ])('refuses %s that is further off', (_, isShifted, steps) =>
    refusal(tof(shifted(isShifted, steps))).toThrow(/run\.raw: cannot be laid out.*more than a quarter of a step off/),
  );

  test.each([
    [desiMethod(0.2, 0.15, 0.1), /50 µm apart in x, but the method plans 100 µm; --pixels 4/],
    [desiMethod(0.2, 0.3, 0.05, 0.1), /50 µm apart in y, but the method plans 100 µm/],
    [desiMethod(0.5, 0.15), /span 4 × 3 pixels, but the method plans 10 × 3/],
  ])('refuses a method that disagrees, until --pixels settles it', async (method, message) => {
    await refusal(tof(raster(4, 3), { method })).toThrow(message);
    const { info, result } = await imaged(tof(raster(4, 3), { method }), { pixels: 4 });
    expect(info).toMatchObject({ source: 'stage', pitch: { x: 50, y: 50 } });
    expect(result.warnings).toEqual([expect.stringContaining('but the method plans')]);
  });

  test('warns of an image that was stopped early', async () => {
    const { result } = await imaged(tof(raster(4, 3), { method: desiMethod(0.2, 0.5) }));
    expect(result.warnings).toEqual(['the image has only 3 of the 10 rows that the method plans']);
  });

  test('goes by the pauses where positions are lost, and without a method needs --salvage', async () => {
    const visits = raster(10, 8);
    const blanked = (rest) => {
      const run = makeRun(tof(visits, rest));
      edit(join(run, '_FUNC001.STS'), (bytes) => void bytes.fill(0, 1024, 1536));
      return run;
    };
    const image = await imaged(blanked({ method: desiMethod(0.5, 0.4) }));
    expectPixels(image, visits);
    expect(image.info.source).toBe('pauses');
    await refusal(blanked()).toThrow(/scans have lost their stage position; --salvage/);
    const { info, pixels } = await imaged(blanked(), { salvage: true });
    expect(info).toMatchObject({ width: 10, height: 8, missingPixels: info.unplacedScans });
    expect(info.unplacedScans).toBeGreaterThan(10);
    expectPixels({ pixels }, pixels);
  });
});

describe('by pauses', () => {
  const visits = withoutStage(raster(6, 4));
  const method = desiMethod(0.34, 0.21);

  test('gives what the stage would', async () => {
    const image = await imaged(tof(visits, { method }));
    expectPixels(image, visits);
    const byStage = await imaged(tof(raster(6, 4), { method }));
    expect({ ...image.info, file: '' }).toEqual({ ...byStage.info, file: '', source: 'pauses' });
  });

  test('multiplies the rounded step of six channels back to the pitch', async () => {
    // 14.17 / (6 × 0.0083) would be 284.
    const wide = withoutStage(raster(283, 2));
    const functions = [
      channelFunction(
        wide,
        series(6, (at) => [500 + at, 184.1]),
      ),
    ];
    const image = await imaged({ functions, method: desiMethod(14.17, 0.1, 0.05 / 6) });
    expect(image.info).toMatchObject({ width: 283, height: 2, pitch: { x: 50, y: 50 } });
    expectPixels(image, wide, 10_000);
  });

  test('takes oblong pixels from the channels’ step', async () => {
    const functions = [
      channelFunction(visits, [
        [500, 100],
        [600, 100],
      ]),
    ];
    const { info } = await imaged({ functions, method: desiMethod(0.62, 0.2, 0.05) });
    expect(info).toMatchObject({ width: 6, pitch: { x: 100, y: 50 } });
  });

  test('rounds down, but not for a binary fraction', async () => {
    const { info } = await imaged(tof(withoutStage(raster(956, 2)), { method: desiMethod(47.8, 0.149) }));
    expect(info).toMatchObject({ width: 956, height: 2 });
  });

  test('finds the short pauses between slow scans', async () => {
    const slow = withoutStage(raster(6, 4, { interval: 1, pause: 1.5 }));
    expectPixels(await imaged(tof(slow, { method })), slow);
  });

  const extra = (wait) => [...visits, { x: 9, y: 9, seconds: visits.at(-1).seconds + wait }];
  test.each([
    ['a scan short', visits.slice(0, -1), { missingPixels: 1, unplacedScans: 0 }],
    ['a scan long', extra(0.25), { missingPixels: 0, unplacedScans: 1 }],
    ['a scan long, after a pause', extra(4), { missingPixels: 0, unplacedScans: 1 }],
  ])('takes a run that is %s', async (_, scans, counts) => {
    const image = await imaged(tof(scans, { method }));
    expectPixels(image, scans.slice(0, 24));
    expect(image.info).toMatchObject({ width: 6, height: 4, ...counts });
  });

  test.each([
    ['another width', visits, desiMethod(0.36, 0.21), /give 6 × 4 pixels, but the method plans 7 × 4/],
    ['fewer rows', visits, desiMethod(0.34, 0.16), /give 6 × 4 pixels, but the method plans 6 × 3/],
    ['more rows', visits, desiMethod(0.34, 0.3), /only 24 scans for the 6 × 6 pixels .* --salvage/],
    ['even rows', visits.toSpliced(11, 1), method, /no even rows: row 1 has 6 scans and row 2 has 5/],
    ['no raster', visits, {}, /no method with a raster to confirm that; --pixels 6/],
  ])('refuses a method that plans %s', (_, scans, other, message) =>
    refusal(tof(scans, { method: other })).toThrow(message),
  );

  test('salvages the rows before a cut', async () => {
    const run = makeRun(tof(visits, { method }));
    truncateSync(join(run, '_FUNC001.DAT'), 14 * 16);
    const image = await imaged(run, { salvage: true });
    expectPixels(image, visits.slice(0, 14));
    expect(image.info).toMatchObject({ width: 6, height: 3, missingPixels: 4 });
  });

  test('reads the raster from the method’s XML', async () => {
    const files = {
      'methodfile.xml': methodXml({ DesiXStep: 0.1, DesiYStep: 0.02, DesiXLength: 0.6, DesiYLength: 0.08 }),
    };
    expect((await imaged(tof(visits, { files }))).info).toMatchObject({
      width: 6,
      height: 4,
      pitch: { x: 100, y: 20 },
    });
  });
});

describe('a run without a grid', () => {
  const steady = withoutStage(raster(5, 3, { pause: 0 }));
  const spot = steady.map((visit) => ({ ...visit, stageX: 20.5, stageY: 7 }));

  test('is no image', async () => {
    await refusal(demoRun()).toThrow(/is no image: it records neither stage positions nor pauses.*--pixels WIDTH/);
    await refusal(tof(spot, { method: desiMethod(1, 1) })).toThrow(
      /is no image: the stage stays in one place for its 15 scans/,
    );
    expect((await converted(tof(spot))).result.notes.join()).not.toContain('imzML');
  });

  test('is laid out by --pixels, with no pitch made up', async () => {
    const image = await imaged(tof(steady.slice(0, -2)), { pixels: 5 });
    expectPixels(image, steady.slice(0, -2));
    expect(image.info).toMatchObject({ width: 5, height: 3, source: 'option', missingPixels: 2 });
    expect(image.head).not.toContain('pixel size');
    expect((await verify(image.path, image.run)).faults).toEqual([]);
  });

  test('--pixels cannot overrule a run, and is only for imzML', async () => {
    await refusal(tof(raster(4, 3)), { pixels: 6 }).toThrow('--pixels is 6, but its stage positions give rows of 4');
    await refusal(tof(withoutStage(raster(4, 3))), { pixels: 6 }).toThrow(
      'the pauses between its scans give rows of 4',
    );
    await expect(convert('any.raw', fresh('out.mzML'), { pixels: 4 })).rejects.toThrow('needs imzML');
  });
});

describe('functions', () => {
  const later = (visits, seconds) => visits.map((visit) => ({ ...visit, seconds: visit.seconds + seconds }));

  test.each([
    ['stage positions', (visits) => visits],
    ['pauses', withoutStage],
  ])('that continue each other are one image, by %s', async (_, record) => {
    // The first seam is within a row and takes time; the second is between rows.
    const all = record(raster(5, 4));
    const visits = [...all.slice(0, 7), ...later(all.slice(7), 3)];
    const functions = [
      tofFunction(visits.slice(0, 7), { calibration: '0.0,1.001,T0' }),
      tofFunction(visits.slice(7, 15), { method: null, calibration: null }),
      tofFunction(visits.slice(15), { method: null, calibration: null, lockSpray: true }),
    ];
    const image = await imaged({ functions, method: desiMethod(0.25, 0.2) });
    expect(names(image)).toEqual(['out.imzML']);
    expectPixels(image, visits);
    expect(image.info.functions).toEqual([1, 2, 3]);
    for (const { mz, description } of image.pixels) {
      expect(mz[1]).toBeCloseTo(700.5 * 1.001, 3);
      expect(description).toContain('name="ms level" value="1"');
    }
  });

  test('a reference off the sample corrects the masses, and stays off the lattice', async () => {
    const off = (peaks) => profileScan(peaks.map(([mz, height]) => [mz * (1 + 30e-6), height]));
    const references = series(4, (at) => ({ seconds: 0.5 + 5 * at, stageX: 80.013, stageY: 1.7 }));
    const functions = [
      tofFunction(raster(4, 4), { scan: () => off([[700.5, 5000]]) }),
      tofFunction(references, {
        lockSpray: true,
        method: { 'Lock Mass': LEUCINE_ENKEPHALIN },
        scan: () => off(isotopes(LEUCINE_ENKEPHALIN, 1, 5000)),
      }),
    ];
    const image = await imaged({ functions }, { centroid: true });
    expect(image.images.map(({ info }) => [info.width, info.height, info.missingPixels])).toEqual([[4, 4, 0]]);
    for (const { mz } of image.pixels) expect(Math.abs(ppm(mz[0], 700.5))).toBeLessThan(1);
  });

  test('without a reference, an ion of the tissue corrects the pixels off it too', async () => {
    const random = seeded(5);
    const onTissue = ({ x, y }) => Math.hypot(x - 8, y - 6) < 4;
    const scan = (visit) => {
      const peaks = [
        [255.2324, 900],
        ...noise(random, 6, 5, 300),
        ...(onTissue(visit) ? [[885.5499, 3000 + 500 * random()]] : []),
      ];
      return centroidScan(peaks.map(([mz, height]) => [mz * (1 + (25 + random.normal()) * 1e-6), height]));
    };
    const { pixels } = await imaged(
      { functions: [tofFunction(raster(15, 12), { scan })] },
      { lockMass: 885.5499, lockMassFrom: 'sample' },
    );
    expect(pixels).toHaveLength(180);
    for (const { mz } of pixels) expect(Math.abs(ppm(mz[0], 255.2324))).toBeLessThan(5);
  });

  const visits = raster(4, 3);
  const partner = (rest) =>
    tofFunction(later(visits, 0.1), { scan: ({ x, y }) => centroidScan([[300, 5000 + mark(x, y)]]), ...rest });

  test.each([
    ['polarities', { negative: true }, ['out.positive.imzML', 'out.negative.imzML']],
    [
      'energies',
      { method: { 'Ramp High Energy from': '15.0 to 40.0' } },
      ['out.function1.imzML', 'out.function2.imzML'],
    ],
  ])('that share pixels at two %s get a file each', async (_, second, expected) => {
    const both = await imaged({ functions: [tofFunction(visits), partner(second)] });
    expect(names(both)).toEqual(expected);
    expectPixels(both.images[0], visits);
    expectPixels(both.images[1], visits, 5000);
    expect(both.result.spectra).toBe(24);
    expect(new Set(both.images.map(({ params }) => params['universally unique identifier'])).size).toBe(2);
    for (const { path } of both.images) expect((await verify(path, both.run)).faults).toEqual([]);

    const chosen = await imaged(both.run, { functions: '2' });
    expect(names(chosen)).toEqual(['out.imzML']);
    expectPixels(chosen, visits, 5000);
  });

  test('one that runs now and then lies on the lattice of the others, and refers to no spectrum of theirs', async () => {
    const few = later([visits[1], visits[3], visits[10]], 0.1);
    const fragments = tofFunction(few, {
      type: TYPES.tofMsMs,
      heading: 'TOF SURVEY FUNCTION',
      statistics: { setMass: 700.5 },
    });
    const { images, run } = await imaged({ functions: [tofFunction(visits), fragments] });
    expectPixels(images[1], few);
    expect(images[1].info).toMatchObject({ width: 4, height: 3, missingPixels: 9 });
    expect(images[1].xml).toContain('selected ion m/z');
    expect(images[1].xml).not.toContain('spectrumRef');
    expect((await verify(images[1].path, run)).faults).toEqual([]);
  });

  test('a filter keeps the grid', async () => {
    const image = await imaged(tof(visits), { time: { from: 5 / 60 } });
    expectPixels(image, visits.slice(4));
    expect(image.info).toMatchObject({ height: 3, missingPixels: 4 });
    expectPixels(await imaged(tof(visits), { indexes: '2-4' }), visits.slice(2, 5));
    await refusal(tof(visits), { time: { from: 99 } }).toThrow('the filters leave no pixel');
  });
});

describe('regions', () => {
  const pitch = [0.02, 0.02];
  const first = raster(4, 3, { pitch, start: [66.5, 74.1] });
  const second = raster(3, 2, { pitch, start: [66.55, 74.17], from: 60 });
  const areas = [
    [66.5, 74.1, 0.08, 0.06],
    [66.55, 74.17, 0.06, 0.04],
  ];
  const xml = (regions) => methodXml({ MaldiXStep: 0.02, MaldiYStep: 0.02 }, regions);

  test.each([
    ['stage positions', (visits) => visits],
    ['pauses', withoutStage],
  ])('each get a lattice and a file, by %s', async (_, record) => {
    const both = await imaged(tof(record([...first, ...second]), { files: { 'run.xml': xml(areas) } }));
    expect(names(both)).toEqual(['out.region1.imzML', 'out.region2.imzML']);
    expectPixels(both.images[0], first);
    expectPixels(both.images[1], second);
    expect(both.images[1].info).toMatchObject({ width: 3, height: 2, region: 2, origin: { x: 66_550, y: 74_170 } });
    for (const { path } of both.images) expect((await verify(path, both.run)).faults).toEqual([]);
  });

  test('must hold every scan, and cannot be guessed', async () => {
    const withXml = (text) => makeRun(tof([...first, ...second], { files: { 'run.xml': text } }));
    await refusal(withXml(xml([areas[0], [10, 10, 1, 1]]))).toThrow(/lies in none of the method's 2 regions/);
    await refusal(withXml(xml(areas).slice(0, -40))).toThrow(/run\.xml: is not well-formed XML.*--salvage/);
    await refusal(withXml(xml([areas[0], [1, 'x', 1, 1]]))).toThrow(/start and lengths of region 2/);
  });
});

test('a conversion of an image to mzML mentions imzML', async () => {
  const { result } = await converted(tof(raster(4, 3)));
  expect(result.notes).toContainEqual(expect.stringMatching(/image of 4 × 3 pixels.*imzML/));
});

test('a run whose only stage position is that of a lost scan is no image', async () => {
  const scans = series(3, (time) => ({ time, mz: [400], intensity: [9], statistics: { stageX: time === 2 ? 3 : 0 } }));
  const run = makeRun({ functions: [{ scans }] });
  truncateSync(join(run, '_FUNC001.DAT'), 16);
  expect((await openRun(run)).info).toMatchObject({ functions: [{ scans: 2 }], imageProblem: undefined });
});

test('--skip-existing goes by the files of every image', () => {
  const functions = [tofFunction(raster(3, 2)), tofFunction(raster(3, 2, { from: 1.1 }), { negative: true })];
  const [run, cwd] = [makeRun({ functions }), fresh()];
  const again = () => cli([run, '--format', 'imzML', '--skip-existing'], { cwd }).stderr;
  expect([again(), again()]).toEqual([
    expect.stringContaining('12 pixels'),
    expect.stringMatching(/skipped.*all its images/),
  ]);
  rmSync(join(cwd, 'run.negative.ibd'));
  expect(again()).toContain('12 pixels');
});
