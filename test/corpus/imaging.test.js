import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { IMS } from '../../src/formats/imzml/imaging-terms.ts';
import { openRun, verify } from '../../src/index.ts';
import { copyOf } from '../support/helpers.js';
import { channelFunction, raster, tofFunction } from '../support/images.js';
import { imaged } from '../support/read-imzml.js';
import { COMPLETE_RUNS, corpus, describeWith, schemaErrors, shared } from '../support/shared.js';

/** The vendor's export: for each scan its stage position in millimetres, and a value for each channel. */
function exported(name) {
  const lines = readFileSync(join(corpus(name), 'imaging', 'Analyte 1.txt'), 'latin1').split(/\r?\n/);
  const rows = lines
    .map((line) => line.split('\t'))
    .filter((cells, at) => at > 0 && /^\d+$/.test(cells[0]) && cells[1]);
  return rows.map((cells) => cells.map(Number)).map(([, x, y, ...values]) => ({ x, y, values: values.slice(0, 2) }));
}

/** In micrometres, over all pixels. */
function worstMisplacement({ pixels, params }, rows) {
  const miss = (pixel, at, axis, size) =>
    Math.abs(params[`absolute position offset ${axis}`] + (pixel[axis] - 1) * params[size] - 1000 * rows[at][axis]);
  expect(pixels).toHaveLength(rows.length);
  return pixels.reduce(
    (worst, pixel, at) => Math.max(worst, miss(pixel, at, 'x', 'pixel size x'), miss(pixel, at, 'y', 'pixel size y')),
    0,
  );
}

describeWith(['corpus'], 'real images', () => {
  test('tqabs-desi-sts has its pixels where its export has them, with and without its stage positions', async () => {
    const image = await imaged(corpus('tqabs-desi-sts'));
    expect(image.info).toMatchObject({ width: 105, height: 113, source: 'stage', missingPixels: 0, axis: 'precursor' });
    expect(worstMisplacement(image, exported('tqabs-desi-sts'))).toBeLessThan(0.1);
    expect(image.result.warnings).toEqual([]);

    const copy = copyOf(corpus('tqabs-desi-sts'));
    rmSync(join(copy, '_FUNC001.STS'));
    const paused = await imaged(copy);
    expect({ ...paused.info, file: '' }).toEqual({ ...image.info, file: '', source: 'pauses' });
    const values = ({ pixels }) => pixels.map(({ x, y, mz, intensity }) => [x, y, mz, intensity]).join('\n');
    expect(values(paused) === values(image)).toBe(true);
  });

  test('tqabs-desi-mrm has the pixels and intensities of its export', async () => {
    const image = await imaged(corpus('tqabs-desi-mrm'));
    const rows = exported('tqabs-desi-mrm');
    expect(image.info).toMatchObject({ width: 182, height: 273, source: 'pauses', missingPixels: 0, axis: 'product' });
    expect(worstMisplacement(image, rows)).toBeLessThan(0.1);
    expect(image.pixels[0].mz).toEqual([184.2, 264.4]);
    const misses = image.pixels.flatMap(({ intensity }, at) =>
      intensity.map((value, channel) => Math.abs(value - rows[at].values[channel])),
    );
    expect(misses.reduce((a, b) => Math.max(a, b))).toBeLessThanOrEqual(0.5);
  });

  test('these two, and no other real run, are described as images', async () => {
    const found = [];
    for (const name of COMPLETE_RUNS) {
      const run = await openRun(corpus(name));
      run.close();
      const { image, imageProblem } = run.info;
      if (image ?? imageProblem) found.push([name, image?.width, image?.height, image?.pitch]);
    }
    const pitch = { x: 50, y: 50 };
    expect(found).toEqual([
      ['tqabs-desi-mrm', 182, 273, pitch],
      ['tqabs-desi-sts', 105, 113, pitch],
    ]);
  });

  test.each(['Continuous', 'Processed'])('verify passes the standard’s example %s', async (name) => {
    expect(await verify(shared('imzml', `Example_${name}.imzML`))).toMatchObject({
      spectra: 9,
      faults: [],
      checked: expect.arrayContaining(['UUID', 'offsets']),
    });
  });

  test('imzML is valid mzML, with terms as the imaging vocabulary names them', async () => {
    const functions = [tofFunction(raster(2, 2)), channelFunction(raster(2, 2), [[500, 100]], { compounds: ['a'] })];
    const { images } = await imaged({ functions });
    expect(images).toHaveLength(2);
    for (const { xml } of images) expect(await schemaErrors(xml, 'mzML1.1.0.xsd')).toEqual([]);
    const vocabulary = readFileSync(shared('imzml', 'imagingMS.obo'), 'latin1').replaceAll('\r', '');
    const isNamed = ({ accession, name }) => vocabulary.includes(`id: ${accession}\nname: ${name}\n`);
    expect(Object.values(IMS).filter((term) => !isNamed(term))).toEqual([IMS.pitchX]);
  });
});
