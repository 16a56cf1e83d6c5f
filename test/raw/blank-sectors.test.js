import { join } from 'node:path';
import { expect, test } from 'vitest';
import { converted, edit, makeRun } from '../support/helpers.js';
import { mixedRun, series } from '../support/recipes.js';
import { TYPES } from '../support/run-builder.js';

const zero = (at, length) => (bytes) => bytes.fill(0, at, Math.min(bytes.length, at + length));
const remarks = Object.fromEntries(series(60, (at) => [`Remark ${at}`, 'nothing of note']));
const scans = series(100, (at) => ({ time: at / 10, mz: [100, 200], intensity: [1, 2] }));

function damaged(recipe, file, change) {
  const run = makeRun(recipe);
  edit(join(run, file), change);
  return converted(run);
}

function wordyRun() {
  const recipe = mixedRun();
  Object.assign(recipe.header, remarks);
  Object.assign(recipe.method, remarks);
  recipe.files['_INLET.INF'] = 'Gradient: 5 to 95% B\r\n'.repeat(30);
  recipe.files['mob_cal.csv'] += '1.5,200,300\r\n'.repeat(100);
  return recipe;
}

test.each(['_HEADER.TXT', '_extern.inf', '_INLET.INF', 'mob_cal.csv'])(
  'a zeroed sector in %s is a warning',
  async (file) => {
    const { result } = await damaged(wordyRun(), file, zero(512, 512));
    expect(result.warnings).toContainEqual(
      expect.stringContaining(`${file}: is damaged: it has a block of zeros at byte 512`),
    );
  },
);

test('zeros that pad a text are no damage', async () => {
  const { result } = await damaged(wordyRun(), '_HEADER.TXT', (bytes) =>
    Buffer.concat([bytes], 512 * Math.ceil(bytes.length / 512) + 2),
  );
  expect(result.warnings).toEqual((await converted(wordyRun())).result.warnings);
});

test('zeros within a calibration do not join its parts into another', async () => {
  const recipe = { functions: [{ calibration: '0.0,1.00025,T0', scans }] };
  await expect(damaged(recipe, '_HEADER.TXT', (bytes) => zero(bytes.indexOf('025'), 1)(bytes))).rejects.toThrow(
    /"Cal Function 1" is not a list of coefficients/,
  );
});

test('a zeroed sector of statistics costs the values of every record that it touches', async () => {
  const recipe = { functions: [{ type: TYPES.tofMsMs, statistics: { setMass: 456.789 }, scans }] };
  // Records of 29 bytes from byte 464: the sector begins within the set mass of the second.
  const { result, spectra } = await damaged(recipe, '_FUNC001.STS', zero(512, 512));
  expect(result.warnings).toContainEqual(expect.stringMatching(/^_FUNC001.STS: .* zeros at byte 512; from scan 2 on/));
  expect(spectra.map((spectrum) => JSON.stringify(spectrum.params).includes('456.7'))).toEqual(
    series(100, (at) => at < 1 || at > 19),
  );
});

test('statistics that are blank throughout are no damage', async () => {
  expect((await converted({ functions: [{ scans }] })).result.warnings).toEqual([]);
});

test.each([
  ['_FUNC002.STS', zero(224, 100), /^_FUNC002.STS: is damaged: it has a block of zeros at byte 224/],
  ['_FUNC004.CMP', zero(0, 512), /^_FUNC004.CMP: is not a list of compounds/],
  ['_FUNCTNS.INF', zero(416 + 96, 320), /^_FUNCTNS.INF: may be damaged: function 2 has no mass range/],
])('zeros in the layout of %s are a warning', async (file, change, warning) => {
  expect((await damaged(mixedRun(), file, change)).result.warnings).toContainEqual(expect.stringMatching(warning));
});
