import { expect, test } from 'vitest';
import { converted, ids } from '../support/helpers.js';
import { mixedRun, series } from '../support/recipes.js';
import { TYPES } from '../support/run-builder.js';

const scans = [{ time: 1, mz: [100.5, 200.25], intensity: [5, 9] }];
const only = async (fn, options) => (await converted({ functions: [{ scans, ...fn }] }, options)).spectra[0];

test.each([9, 12, 13])('layout %i gives the stored points', async (layout) => {
  expect((await only({ layout })).arrays).toEqual({ 'm/z': [100.5, 200.25], intensity: [5, 9] });
});

test.each([0, 10, 11, 13, 15, 17, 18, 19])('type %i is MS1', async (type) => {
  const { params, xml } = await only({ type, negative: true, setMass: 50 });
  expect(params).toMatchObject({
    'MS1 spectrum': true,
    'ms level': 1,
    'negative scan': true,
    'scan window lower limit': 50,
  });
  expect(xml).not.toContain('<precursor');
});

test.each([
  [TYPES.product, { 'MSn spectrum': true, 'selected ion m/z': 250.5, 'isolation window target m/z': 250.5 }],
  [24, { 'MSn spectrum': true, 'selected ion m/z': 250.5 }],
  [TYPES.precursor, { 'precursor ion spectrum': true, 'isolation window target m/z': 250.5 }],
  [TYPES.loss, { 'constant neutral loss spectrum': true, 'analyzer scan offset': 250.5 }],
  [TYPES.gain, { 'constant neutral gain spectrum': true, 'analyzer scan offset': 250.5 }],
])('type %i is MS2 with its set mass in the right place', async (type, expected) => {
  const { params, xml } = await only({ type, layout: 9, setMass: 250.5, energy: 22 });
  expect(params).toMatchObject({ 'ms level': 2, 'collision energy': 22, ...expected });
  expect(xml.includes('<product>')).toBe(type === TYPES.precursor);
  expect(xml.includes('<selectedIon>')).toBe('selected ion m/z' in expected);
  expect(xml).not.toContain('lower offset');
});

test("a scan's statistics give its precursor, energies, activation and stage position", async () => {
  const statistics = {
    setMass: 500.25,
    energy: 4,
    transfer: 35.5,
    cone: 30,
    etd: 1,
    stageX: 1.5,
    stageY: 0,
    faims: -12,
  };
  expect((await only({ type: TYPES.tofMsMs, statistics })).params).toMatchObject({
    'selected ion m/z': 500.25,
    'collision energy': 4,
    'supplemental collision energy': 35.5,
    'cone voltage': 30,
    'electron transfer dissociation': true,
    'stage x position': 1.5,
    'stage y position': 0,
    'FAIMS compensation voltage': -12,
  });
});

test('junk in one statistic costs only that one', async () => {
  const { spectra, result } = await converted({
    functions: [{ type: TYPES.tofMsMs, statistics: { setMass: 500.25, faims: NaN }, scans }],
  });
  expect(spectra[0].params['selected ion m/z']).toBe(500.25);
  expect(spectra[0].xml).not.toContain('FAIMS');
  expect(result.warnings).toEqual([expect.stringContaining('faimsVoltage')]);
});

test('an unknown precursor is a warning, not a guess', async () => {
  const { spectra, result } = await converted({ functions: [{ type: TYPES.tofMsMs, scans }] });
  expect(spectra[0].params['selected ion m/z']).toBeUndefined();
  expect(result.warnings).toEqual([expect.stringMatching(/function 1: .*precursor/)]);
});

test.each([
  [{ type: 14 }, /function 2 is of type 14 \(post-source decay\)/],
  [{ type: 21 }, /type 21 \(AutoSpec/],
  [{ type: 3 }, /type 3 \(obsolete/],
  [{ layout: 4 }, /function 2 \(TOF MS\) has record layout 4/],
  [{ layout: 2 }, /record layout 2/],
])('%j is refused by name, unless it is left out', async (fn, message) => {
  const recipe = { functions: [{ scans }, { scans, ...fn }] };
  await expect(converted(recipe)).rejects.toThrow(message);
  expect((await converted(recipe, { functions: [1] })).spectra).toHaveLength(1);
});

test('functions past 99 are read, and one that never triggered is named', async () => {
  const { spectra, result } = await converted({ functions: series(101, (at) => (at < 98 ? {} : { scans })) });
  expect(ids(spectra)).toEqual([99, 100, 101].map((number) => `function=${number} process=0 scan=1`));
  expect(result.leftOut).toEqual([{ description: 'no scans were acquired (functions 1-98)' }]);
});

test('MRM gives a chromatogram for each channel, and spectra on request', async () => {
  const { chromatograms, spectra } = await converted(mixedRun(), { functions: '4', srmAsSpectra: true });
  expect(chromatograms[2]).toMatchObject({
    id: '- SRM SIC Q1=303.2 Q3=259.2 function=4 offset=0',
    intensity: [0, 100, 200, 300, 400],
    params: {
      'negative scan': true,
      'compound name': 'first',
      'collision energy': 14,
      'cone voltage': 30,
      'dwell time': 0.02,
    },
  });
  expect(spectra[2]).toMatchObject({
    mz: [205.1, 259.2].map(Math.fround),
    intensity: [7, 200],
    params: { 'SRM spectrum': true },
  });
  expect([...spectra[2].xml.matchAll(/"collision energy" value="(\d+)/g)].map(([, energy]) => energy)).toEqual([
    '18',
    '14',
  ]);
  expect(chromatograms[0].intensity).toEqual([7, 107, 207, 307, 407]);
});

test('SIR gives SIM chromatograms, without the scans that have no points', async () => {
  const sir = {
    type: TYPES.sir,
    layout: 2,
    segments: [[534, 0.1, 0.1]],
    scans: [[12], [], [40_000]].map((intensity, time) => ({ time, intensity })),
  };
  const { chromatograms, spectra } = await converted({ functions: [sir] }, { srmAsSpectra: true });
  expect(chromatograms[2]).toMatchObject({
    id: 'SIM SIC Q1=534 function=1 offset=0',
    arrays: { time: [0, 2], intensity: [12, 40_000] },
  });
  expect(spectra.map(({ mz, params }) => [mz, params['SIM spectrum']])).toEqual([
    [[534], true],
    [[], true],
    [[534], true],
  ]);
});
