import { readFileSync } from 'node:fs';
import { inflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { extract, extractTable } from '../../src/extract/extract.ts';
import { fresh, makeRun } from '../support/helpers.js';
import { chartsOf, pageOf } from '../support/page.js';
import { centroidScan } from '../support/peaks.js';
import { series } from '../support/recipes.js';
import { TYPES } from '../support/run-builder.js';

/** Four pixels by three of 50 µm, without the last. */
const raster = (scanAt, start = 0) =>
  series(11, (at) => {
    const [x, y] = [at % 4, Math.floor(at / 4)];
    return { time: start + at / 100, statistics: { stageX: 2 + x * 0.05, stageY: 3 + y * 0.05 }, ...scanAt(x, y) };
  });
const ions = (x, y) =>
  centroidScan([
    [300.1, 100 * x],
    [301.1, 5],
    [700.5, 10 + y],
  ]);
const slide = makeRun({ functions: [{ scans: raster(ions) }] });
const channels = makeRun({
  functions: [
    {
      type: TYPES.mrm,
      layout: 11,
      // The products are not in rising order, as a spectrum's points are.
      segments: [
        [700, 400, 0.02],
        [700, 200, 0.02],
      ],
      compounds: ['across', 'down'],
      scans: raster((x, y) => ({ intensity: [x + 1, 10 * (y + 1)] })),
    },
  ],
});
const expected = (valueAt) =>
  series(11, (at) => [(at % 4) + 1, Math.floor(at / 4) + 1]).map(([x, y]) => [x, y, valueAt(x, y)]);

test.each([
  ['an m/z range', slide, { mz: [{ from: 700, to: 701 }] }, (x, y) => 9 + y],
  ['the total', slide, {}, (x, y) => 100 * (x - 1) + 14 + y],
  ['a channel', channels, { channel: ['across'] }, (x) => x],
  ['a transition', channels, { channel: ['700>200'] }, (x, y) => 10 * y],
])('an image of %s', async (_, run, options, valueAt) => {
  expect(await extractTable('image', run, options)).toMatchObject({
    header: ['x', 'y', 'intensity'],
    rows: expected(valueAt),
  });
});

test('a PNG gets lighter with intensity, is clear where nothing was measured, and knows its pixel size', async () => {
  const path = fresh('a.png');
  await extract('image', slide, path, { mz: [300.1], tolerance: '0.5Da' });
  const png = readFileSync(path);
  const chunk = (name) => png.subarray(png.indexOf(name) + 4);
  expect([chunk('IHDR').readUInt32BE(0), chunk('IHDR').readUInt32BE(4), chunk('pHYs').readUInt32BE(0)]).toEqual([
    4, 3, 20_000,
  ]);
  const rows = inflateSync(chunk('IDAT'));
  const part = (row, which) => series(4, (x) => rows[17 * row + 1 + 4 * x + which]);
  expect(part(0, 1)).toEqual([4, 36, 142, 252]);
  expect([part(1, 3), part(2, 3)]).toEqual([
    [255, 255, 255, 255],
    [255, 255, 255, 0],
  ]);
});

test('what could be several images, or none, is refused', async () => {
  await expect(extractTable('image', channels, { mz: [{ from: 699, to: 701 }] })).rejects.toThrow(
    '--channel: 1.1 (700>400, across), 1.2',
  );
  const twice = makeRun({ functions: [{ scans: raster(ions) }, { scans: raster(ions, 0.005) }] });
  await expect(extractTable('image', twice)).rejects.toThrow('has several images');
  await expect(extractTable('image', slide, { region: 2 })).rejects.toThrow('has no region 2');
  const spot = makeRun({ functions: [{ scans: series(6, (at) => ({ time: at, ...ions(at, 0) })) }] });
  await expect(extractTable('image', spot)).rejects.toThrow('is no image');
  expect((await extractTable('image', spot, { pixels: 3 })).rows.at(-1)).toEqual([3, 2, 515]);
});

test.each([
  [slide, ['Total ion current', 'm/z 300.1000', 'm/z 700.5000'], [10, 10, 10, 10, 11, 11, 11, 11, 12, 12, 12, null]],
  [channels, ['Total ion current', 'across', 'down'], [10, 10, 10, 10, 20, 20, 20, 20, 30, 30, 30, null]],
])(
  'the page has an image of each channel, or of each strong peak but not its isotope (%#)',
  async (run, titles, cells) => {
    const html = await pageOf(run);
    expect([...html.matchAll(/class="image".*?<b>(.*?)</g)].map(([, title]) => title)).toEqual(titles);
    expect(chartsOf(html).at(-1)).toMatchObject({ cells, columns: 4, x: { unit: 'mm', to: 0.2 }, y: { to: 0.15 } });
  },
);
