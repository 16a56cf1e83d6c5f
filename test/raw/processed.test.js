import { expect, test } from 'vitest';
import { openRun } from '../../src/index.ts';
import { converted, ids, makeRun } from '../support/helpers.js';
import { processedFiles, series } from '../support/recipes.js';

const functions = [{ calibration: '0.5,1,T0', scans: [{ time: 0.1, mz: [400], intensity: [9] }] }];

test.each([7, 6])('MaxEnt gives neutral masses and its companion m/z, with the flags in byte %i', async (flagsAt) => {
  const files = {
    ...processedFiles(
      2,
      series(10_000, (at) => 10_000 + at),
      series(10_000, () => 3),
      0x78,
      { flagsAt, maxEnt: true },
    ),
    ...processedFiles(
      3,
      series(3, (at) => 899 + (at * 1712) / 2 ** 17),
      [1, 2, 3],
      0x58,
      { flagsAt },
    ),
  };
  const { spectra, chromatograms, head } = await converted({ functions, files }, { processed: true });
  const [, maxEnt, companion] = spectra;
  expect(ids(spectra)).toEqual([0, 2, 3].map((step) => `function=1 process=${step} scan=1`));
  expect([maxEnt.mz, maxEnt.arrays.mass.length, maxEnt.arrays.mass[0], maxEnt.arrays.mass[1]]).toEqual([
    undefined,
    10_000,
    10_000,
    10_001,
  ]);
  expect(maxEnt.xml).not.toContain('m/z');
  expect(companion.mz.map((mz) => mz.toFixed(3))).toEqual(['899.000', '899.013', '899.026']);
  expect(companion.params['profile spectrum']).toBe(true);
  expect(chromatograms[0].intensity).toEqual([9]);
  expect(head).toContain('charge deconvolution');
});

test('unreadable extras stop only a conversion that asks for them', async () => {
  const names = ['_HISTORY.INF', '_PROC001.IDX', '_PROC001.DAT', '_PROC001.MAX', 'Apex3DIons.csv', 'Apex3D.bin'];
  const path = makeRun({ functions, files: Object.fromEntries(names.map((name) => [name, 'junk'])) });
  const { spectra, result } = await converted(path);
  expect(spectra).toHaveLength(1);
  expect(result).toMatchObject({
    warnings: [],
    leftOut: [{ description: '1 processed spectrum', keepWith: '--processed' }],
  });
  await expect(converted(path, { processed: true })).rejects.toThrow(/_PROC001.IDX: is not one 30-byte index record/);
  const run = await openRun(path);
  expect(() => run.apexIons()).toThrow(/Apex3DIons.csv: has no "function" column/);
  expect(() => run.apexParameters()).toThrow(/Apex3D.bin: has no readable section list/);
});

test("the library reads Apex3D's ions and parameters", async () => {
  const sections = [
    ['Calibration', '\x07\0\0\0-lockMassZ1 556.2771 -offset -0.5\0'],
    ['Peaks', '\x01-no 1'],
    ['PeakDetectResult', '-pRawDirName "C:\\a b.raw" -writeBinary'],
  ];
  const header = Buffer.alloc(64);
  header.writeUInt32LE(64 + 52 * sections.length, 0x38);
  let offset = 0;
  const descriptors = sections.map(([name, text]) =>
    Buffer.concat(
      [Buffer.from(Uint32Array.of(1, (offset += text.length) - text.length, 0).buffer), Buffer.from(name)],
      52,
    ),
  );
  const files = {
    'APEX001DIONS.CSV': 'Function,index,m_z,rt,inten,area,drift\r\n1,0,556.2771,1.5,900,4000.5,43.2\r\n\r\n',
    'APEX001D.BIN': Buffer.concat([header, ...descriptors, ...sections.map(([, text]) => Buffer.from(text, 'latin1'))]),
  };
  const run = await openRun(makeRun({ functions, files }));
  expect(run.apexIons()).toEqual([
    { functionNumber: 1, mz: 556.2771, time: 1.5, intensity: 900, area: 4000.5, drift: 43.2 },
  ]);
  expect(run.apexParameters()).toEqual([
    {
      Calibration: { lockMassZ1: '556.2771', offset: '-0.5' },
      PeakDetectResult: { pRawDirName: 'C:\\a b.raw', writeBinary: '' },
    },
  ]);
});
