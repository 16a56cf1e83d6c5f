import { copyFileSync, rmSync, truncateSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { verify } from '../../src/index.ts';
import { edit, fresh, makeRun } from '../support/helpers.js';
import { channelFunction, raster, tofFunction } from '../support/images.js';
import { ibdOf, imaged } from '../support/read-imzml.js';

const sound = {};
beforeAll(async () => {
  sound.tof = await imaged({ functions: [tofFunction(raster(3, 2))] });
  sound.mrm = await imaged({
    functions: [
      channelFunction(raster(3, 2), [
        [500, 100],
        [600, 200],
      ]),
    ],
  });
});

function copyOfPair(path) {
  const copy = fresh('copy.imzML');
  copyFileSync(path, copy);
  copyFileSync(ibdOf(path), ibdOf(copy));
  return copy;
}

const replacing =
  (...pairs) =>
  (path) =>
    edit(path, (bytes) => pairs.reduce((xml, [from, to]) => xml.replace(from, to), String(bytes)));
const setting = (name, from, to) => [`name="${name}" value="${from}"`, `name="${name}" value="${to}"`];
const flipping = (at) => (path) => edit(ibdOf(path), (bytes) => void (bytes[at] ^= 1));

test('says what it checked', async () => {
  const { path, run } = sound.tof;
  const own = ['XML', 'UUID', 'checksum', 'offsets', 'positions'];
  expect(await verify(path)).toMatchObject({ spectra: 6, faults: [], checked: own });
  expect(await verify(path, run)).toMatchObject({ faults: [], checked: [...own, 'source checksums', 'values'] });
});

test("another image's ibd is the first fault, before all the arrays that it makes wrong", async () => {
  const path = copyOfPair(sound.tof.path);
  copyFileSync(ibdOf(sound.mrm.path), ibdOf(path));
  const { faults } = await verify(path, sound.tof.run);
  expect(faults.length).toBeGreaterThan(6);
  expect(faults.slice(0, 2)).toEqual([
    'its UUID is not that of copy.ibd, which belongs to another file',
    'the checksum of copy.ibd is wrong',
  ]);
});

test.each([
  ['tof', 'a missing ibd', (path) => rmSync(ibdOf(path)), /copy\.ibd, which holds its arrays, is not beside it/],
  ['tof', 'an ibd cut short', (path) => truncateSync(ibdOf(path), 100), /array 1 is faulty: it lies outside/],
  ['tof', 'another file’s ibd', flipping(3), /its UUID is not that of copy\.ibd/],
  ['tof', 'a changed value', flipping(33), /the checksum of copy\.ibd is wrong/],
  ['tof', 'no checksum', replacing([/.*ibd SHA-1.*\n/, '']), /no checksum/],
  ['tof', 'no kind', replacing([/.*name="processed".*\n/, '']), /either continuous or processed/],
  ['tof', 'no size', replacing([/.*pixels y.*\n/, '']), /number of its columns and rows/],
  ['tof', 'overlapping arrays', replacing(setting('external offset', 32, 28)), /two arrays overlap at byte 28/],
  ['tof', 'an array in the UUID', replacing(setting('external offset', 32, 8)), /lies outside the arrays/],
  ['tof', 'a wrong length', replacing(setting('external encoded length', 8, 12)), /2 values cannot take 12 bytes/],
  [
    'tof',
    'unequal arrays',
    replacing(setting('external encoded length', 16, 8), setting('external array length', 2, 1)),
    /arrays differ in length/,
  ],
  ['tof', 'a position of 0', replacing(setting('position x', 1, 0)), /no whole number from 1/],
  ['tof', 'a position outside', replacing(setting('position y', 2, 3)), /\(1, 3\) lies outside the 3 × 2 pixels/],
  ['tof', 'a repeated position', replacing(setting('position x', 2, 1)), /\(1, 1\) is that of an earlier spectrum/],
  [
    'mrm',
    'a second axis',
    replacing([/(.*value=")16(?="\/>\n.*encoded length[^]*<\/run>)(?![^]*offset" value="16")/, '$132']),
    /not the one m\/z array/,
  ],
])('finds in a %s image %s', async (kind, _, damage, fault) => {
  const path = copyOfPair(sound[kind].path);
  damage(path);
  expect((await verify(path)).faults).toContainEqual(expect.stringMatching(fault));
});

test.each([
  [
    'tof',
    'swapped pixels',
    replacing(setting('position x', 2, 9), setting('position x', 1, 2), setting('position x', 9, 1)),
    /its position x is 2, but the run gives 1/,
  ],
  [
    'tof',
    'swapped arrays',
    replacing(setting('external offset', 56, 1), setting('external offset', 32, 56), setting('external offset', 1, 32)),
    /intensity array has 102 at point 0, but the run gives 101/,
  ],
  ['tof', 'another pitch', replacing(setting('pixel size y', 50, 20)), /pixel size y is 20, but the run gives 50/],
  [
    'tof',
    'a lost pixel',
    replacing([/<spectrum index="5"[^]*<\/spectrum>\n/, ''], ['spectrumList count="6"', 'spectrumList count="5"']),
    /scan=6: the run gives it, but the file lacks it/,
  ],
  [
    'mrm',
    'another transition',
    replacing([/(product m\/z" type="xsd:double" value=")200/, '$1201']),
    /product m\/z is 100, 201/,
  ],
])('finds in a %s image %s, which only the run can show', async (kind, _, damage, fault) => {
  const path = copyOfPair(sound[kind].path);
  damage(path);
  expect((await verify(path)).faults).toEqual([]);
  expect((await verify(path, sound[kind].run)).faults).toContainEqual(expect.stringMatching(fault));
});

test('finds that it is of another run', async () => {
  const { faults } = await verify(sound.tof.path, makeRun({ functions: [tofFunction(raster(2, 3))] }));
  expect(faults).toContainEqual('its max count of pixels x is 3, but the run gives 2');
});
