import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PassThrough } from 'node:stream';
import Ajv from 'ajv';
import { describe, expect, test } from 'vitest';
import { convert, verify } from '../../src/index.ts';
import { ROOT, cli, converted, edit, fresh, makeRun } from '../support/helpers.js';
import { channelFunction, mark, raster, tissueScans, tofFunction } from '../support/images.js';
import { frameScan, noise, seeded } from '../support/peaks.js';
import { ibdOf, imaged } from '../support/read-imzml.js';
import { paramsOf } from '../support/read-mzml.js';
import { series } from '../support/recipes.js';

const visits = raster(4, 3);
const profiles = (rest) => ({
  functions: [tofFunction(visits, { scan: tissueScans(4, 3, 200), calibration: '1.0e-5,1.0002,T1', ...rest })],
});
const polarities = () => makeRun({ functions: [tofFunction(visits), tofFunction(visits, { negative: true })] });
const contents = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'latin1')]));

describe('a TOF image', () => {
  test.each([
    [{}, 'profile spectrum'],
    [{ centroid: true, minIntensity: 20 }, 'centroid spectrum'],
    [{ zeros: 'none', mzBits: 32, intensityBits: 64 }, 'profile spectrum'],
  ])('is processed imzML with the values of mzML, given %j', async (options, representation) => {
    const { run, pixels, head, path } = await imaged(profiles(), options);
    const { spectra } = await converted(run, options);
    expect(pixels.map(({ mz, intensity }) => [mz, intensity])).toEqual(
      spectra.map(({ mz, intensity }) => [mz, intensity]),
    );
    expect(paramsOf(/<fileContent>.*<\/fileContent>/s.exec(head)[0])).toMatchObject({
      processed: true,
      [representation]: true,
    });
    expect((await verify(path, run)).faults).toEqual([]);
  });

  test('has what other readers need', async () => {
    const { params, ibd, pixels, xml, head } = await imaged(profiles());
    expect(params['universally unique identifier']).toMatch(/^[\da-f]{12}4[\da-f]{3}[89ab][\da-f]{15}$/);
    expect(params['universally unique identifier']).toBe(ibd.toString('hex', 0, 16));
    expect(params['ibd SHA-1']).toBe(createHash('sha1').update(ibd).digest('hex'));
    expect(params).toMatchObject({
      'max count of pixels x': 4,
      'max count of pixels y': 3,
      'pixel size x': 50,
      'pixel size y': 50,
      'max dimension x': 200,
      'max dimension y': 150,
      'absolute position offset x': 12_300,
      'absolute position offset y': -4560,
      'conversion to imzML': true,
    });
    let end = 16;
    for (const { offsets, mz, description } of pixels) {
      expect(offsets).toEqual([end, end + 8 * mz.length]);
      end += 12 * mz.length;
      expect(Object.keys(paramsOf(description))).toEqual(
        expect.arrayContaining(['total ion current', 'lowest observed m/z', 'positive scan']),
      );
    }
    expect(end).toBe(ibd.length);
    expect(head.match(/(?<=<referenceableParamGroup id=")\w+/g)).toEqual(['mzArray', 'intensityArray']);
    expect(xml).not.toMatch(/>[^\n]*<|chromatogram|index(List|edmzML)/);
  });

  test('keeps an empty scan as an empty pixel', async () => {
    const scan = ({ x }) => (x === 2 ? { mz: [], intensity: [] } : { mz: [300], intensity: [x] });
    const { pixels, path, run } = await imaged({ functions: [tofFunction(raster(3, 1), { scan })] });
    expect(pixels.map(({ intensity }) => intensity)).toEqual([[1], [], [3]]);
    expect((await verify(path, run)).faults).toEqual([]);
  });

  test('has the same bytes on any number of threads', () => {
    const scan = tissueScans(50, 28, 2000, 5);
    const run = makeRun({ functions: [tofFunction(raster(50, 28), { scan })] });
    const [one, two] = [1, 2].map((threads) => {
      const path = fresh('out.imzML');
      const { threads: used } = JSON.parse(cli([run, '-o', path, '--json', '--threads', String(threads)]).stdout);
      return {
        used,
        path,
        sums: [path, ibdOf(path)].map((file) => createHash('sha1').update(readFileSync(file)).digest('hex')),
      };
    });
    expect(two).toMatchObject({ used: 2, sums: one.sums });
    // A file this large is hashed while the pixels are written.
    const sha1 = createHash('sha1')
      .update(readFileSync(join(run, '_FUNC001.DAT')))
      .digest('hex');
    expect(readFileSync(two.path, 'latin1').includes(sha1)).toBe(true);
  });

  test('has another UUID for other options or data', async () => {
    const all = [
      await imaged(profiles()),
      await imaged(profiles(), { mzBits: 32 }),
      await imaged(profiles(), { centroid: true }),
      await imaged(profiles({ scan: tissueScans(4, 3, 210) })),
    ];
    expect(new Set(all.map(({ params }) => params['universally unique identifier'])).size).toBe(4);
  });
});

describe('a mobility image', () => {
  const recipe = (rest) => {
    const random = seeded(4);
    const scan = () =>
      frameScan({ 1: noise(random, 3, 90), 2: [[400.2, 500]], 5: [[400.2, 70], ...noise(random, 3, 90)] }, 8);
    const fn = tofFunction(visits, {
      scan,
      mobility: 'packed',
      wideIndex: true,
      statistics: { pusher: 9070 },
      ...rest,
    });
    return { functions: [fn] };
  };

  test('is summed by default', async () => {
    const { run, pixels, xml, result } = await imaged(recipe());
    expect(pixels.map(({ mz }) => mz)).toEqual((await converted(run, { mobility: 'sum' })).spectra.map(({ mz }) => mz));
    expect(xml).not.toContain('mobilityArray');
    expect(result.leftOut).toContainEqual(expect.objectContaining({ keepWith: '--mobility frames' }));
  });

  const SONAR = {
    UseSONARMode: 'TRUE',
    SONARQuadrupoleStartMass: 400,
    SONARQuadrupoleStopMass: 900,
    SONARQuadrupolePeakWidth: 20,
  };
  test.each([
    ['drift times', {}, { mobility: 'raw ion mobility' }],
    [
      'quadrupole windows',
      { method: SONAR },
      {
        quadrupoleLower: 'scanning quadrupole position lower bound m/z',
        quadrupoleUpper: 'scanning quadrupole position upper bound m/z',
      },
    ],
  ])('as frames rises in m/z, with its %s after all other arrays', async (_, rest, arrays) => {
    const { run, pixels, path } = await imaged(recipe(rest), { mobility: 'frames' });
    const { spectra } = await converted(run);
    const points = (...columns) => columns[0].map((_, at) => columns.map((column) => column[at]));
    pixels.forEach((pixel, at) => {
      const { mz, intensity, arrays: all } = spectra[at];
      const expected = points(mz, intensity, ...Object.values(arrays).map((name) => all[name])).sort(
        (a, b) => a[0] - b[0],
      );
      expect(points(pixel.mz, pixel.intensity, ...Object.keys(arrays).map((name) => pixel[name]))).toEqual(expected);
    });
    const last = pixels.at(-1);
    expect(pixels[0].offsets[2]).toBe(last.offsets[1] + 4 * last.mz.length);
    expect((await verify(path, run)).faults).toEqual([]);
  });

  test('gives each pixel its own drift times, in every batch', async () => {
    const many = raster(50, 30);
    const binOf = ({ x, y }) => 1 + ((x + 3 * y) % 7);
    const frames = series(8, (bin) => frameScan({ [bin]: [[400.2, 10 * bin]] }, 8));
    const fn = tofFunction(many, {
      scan: (visit) => frames[binOf(visit)],
      mobility: 'packed',
      statistics: { pusher: 8000 },
    });
    let batches = -1;
    const onProgress = () => batches++;
    const { pixels } = await imaged({ functions: [fn] }, { mobility: 'frames', sourceChecksums: false, onProgress });
    expect(batches).toBeGreaterThan(2);
    expect(pixels.map(({ x, y, mobility }) => [x, y, ...new Set(mobility)])).toEqual(
      many.map((visit) => [visit.x, visit.y, binOf(visit) / 8]),
    );
  });
});

describe('an MRM or SIR image', () => {
  test.each([
    [
      'precursor',
      [
        [703.6, 184.2],
        [520.5, 264.4],
        [600, 184.2],
      ],
      [520.5, 600, 703.6],
      [2, 3, 1],
    ],
    [
      'product',
      [
        [703.6, 264.4],
        [520.5, 300],
        [703.6, 184.2],
      ],
      [184.2, 264.4, 300],
      [3, 1, 2],
    ],
    [
      'channel',
      [
        [703.6, 264.4],
        [520.5, 264.4],
        [703.6, 184.2],
      ],
      [1, 2, 3],
      [1, 2, 3],
    ],
    ['precursor', [[300.1], [200.1]], [200.1, 300.1], [2, 1]],
    ['channel', [[300.1], [300.1]], [1, 2], [1, 2]],
  ])('is continuous, on the %s axis of %j', async (axis, transitions, positions, channels) => {
    const compounds = transitions.map((_, at) => `<lipid> "${at + 1}"`);
    const { pixels, params, head, info, path, run } = await imaged({
      functions: [channelFunction(visits, transitions, { compounds })],
    });
    expect([info.axis, params.continuous, pixels.length]).toEqual([axis, true, 12]);
    for (const { x, y, mz, intensity, offsets } of pixels) {
      expect([mz, offsets[0]]).toEqual([positions, 16]);
      expect(intensity).toEqual(channels.map((channel) => 10_000 * channel + mark(x, y)));
    }
    const listed = head.match(/<target>.*?<\/target>/gs).map(paramsOf);
    expect(
      listed.map((each) => [each['axis value'], each['precursor m/z'], each['product m/z'], each.compound]),
    ).toEqual(
      channels.map((channel, at) => [
        positions[at],
        transitions[channel - 1][0],
        transitions[channel - 1][1],
        compounds[channel - 1],
      ]),
    );
    expect((await verify(path, run)).faults).toEqual([]);
  });

  test('has no pixel for a scan without channels, and takes no filter of points', async () => {
    const scan = ({ x }) => ({ intensity: x === 2 ? [] : [x, 0] });
    const { pixels, info, run } = await imaged({
      functions: [
        channelFunction(
          raster(3, 1),
          [
            [500, 100],
            [600, 100],
          ],
          { scan },
        ),
      ],
    });
    expect([pixels.map(({ x }) => x), info.missingPixels]).toEqual([[1, 3], 1]);
    await expect(imaged(run, { minIntensity: 1 })).rejects.toThrow('no filter may drop points');
  });
});

describe('the files', () => {
  test('of an earlier conversion survive a damaged run', async () => {
    const run = polarities();
    const path = fresh('out.imzML');
    await convert(run, path);
    const before = contents(dirname(path));
    expect(Object.keys(before)).toHaveLength(4);
    edit(join(run, '_FUNC002.DAT'), (bytes) => void bytes.fill(0xff, 40));
    await expect(convert(run, path, { mzBits: 32 })).rejects.toThrow('_FUNC002.DAT');
    expect(contents(dirname(path))).toEqual(before);
  });

  test('do not appear if one of them cannot', async () => {
    const folder = fresh();
    mkdirSync(join(folder, 'out.negative.ibd'));
    writeFileSync(join(folder, 'out.positive.imzML'), 'earlier');
    await expect(convert(polarities(), join(folder, 'out.imzML'))).rejects.toThrow('out.negative.ibd: is a directory');
    expect(readdirSync(folder)).toEqual(['out.negative.ibd', 'out.positive.imzML']);
    expect(readFileSync(join(folder, 'out.positive.imzML'), 'utf8')).toBe('earlier');
  });

  test('are listed in the result, with progress rising once through all', async () => {
    const [folder, shares] = [fresh(), []];
    const { files, bytes } = await convert(polarities(), join(folder, 'a.b'), {
      format: 'imzML',
      onProgress: (done) => shares.push(done),
    });
    expect(files).toEqual(
      ['positive.imzML', 'positive.ibd', 'negative.imzML', 'negative.ibd'].map((name) => join(folder, `a.${name}`)),
    );
    expect(bytes).toBe(Object.values(contents(folder)).join('').length);
    expect([shares, shares.at(-1)]).toEqual([shares.toSorted((a, b) => a - b), 1]);
  });

  test.each([
    [new PassThrough(), { format: 'imzML' }, 'it is two files'],
    ['out.imzML.gz', {}, 'cannot be gzipped'],
    ['out.imzML', { compression: 'numpress' }, 'plain arrays'],
    ['out.imzML', { mobility: 'bins' }, 'a pixel is one spectrum'],
    ['out.imzML', { dda: true }, 'merges the scans of different pixels'],
    ['out.imzML', { keepLockSpray: true }, 'lie on no pixel'],
    ['out.ibd', { format: 'imzML' }, 'end it in .imzML'],
  ])('are refused for options that imzML cannot meet (%#)', async (output, options, message) => {
    const refused = convert('any.raw', typeof output === 'string' ? fresh(output) : output, options);
    await expect(refused).rejects.toMatchObject({ name: 'OptionError', message: expect.stringContaining(message) });
  });

  test('of a batch are named, described and reported as the schema says', () => {
    const channels = makeRun(
      {
        functions: [
          channelFunction(visits.slice(0, -1), [
            [703.6, 264.4],
            [703.6, 184.2],
          ]),
        ],
      },
      'mrm.raw',
    );
    const folder = fresh();
    const { status, stdout, stderr } = cli([polarities(), channels, '-o', folder, '--format', 'imzML', '--json']);
    expect(status).toBe(0);
    expect(readdirSync(folder).filter((name) => name.endsWith('.imzML'))).toEqual([
      'mrm.imzML',
      'run.negative.imzML',
      'run.positive.imzML',
    ]);
    expect(stderr).toContain(
      'run.negative.imzML (function 2, negative): 4 × 3 pixels of 50 × 50 µm, from the stage positions',
    );
    expect(stderr).toContain('1 pixel missing');
    expect(stderr).toContain("the m/z axis holds each channel's product m/z");
    const isValid = new Ajv().compile(JSON.parse(readFileSync(join(ROOT, 'schemas/result.schema.json'))));
    const lines = stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(lines.map((line) => [isValid(line), line.images.length]).sort()).toEqual([
      [true, 1],
      [true, 2],
    ]);
  });

  test('of several images count for --skip-existing, and never replace those of another run', () => {
    const [run, folder] = [polarities(), fresh()];
    const statuses = (...args) =>
      cli([...args, '-o', folder, '--format', 'imzML', '--json']).stdout.match(/(?<="status":")\w+/g);
    const namesake = makeRun({ functions: [tofFunction(visits)] }, 'run.positive.raw');
    expect(statuses(run, namesake).sort()).toEqual(['converted', 'failed']);
    expect([statuses(run, '--skip-existing'), statuses(run, '--skip-existing')]).toEqual([['converted'], ['skipped']]);
  });
});
