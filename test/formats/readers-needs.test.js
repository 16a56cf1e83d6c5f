import { expect, test } from 'vitest';
import { verify } from '../../src/index.ts';
import { cli, converted, ids, makeRun } from '../support/helpers.js';
import { paramsOf } from '../support/read-mzml.js';
import { demoRun, mixedRun } from '../support/recipes.js';
import { TYPES } from '../support/run-builder.js';

test('a term that mzR does not know has its parent written, and is named beside it', async () => {
  const { xml, head, chromatograms } = await converted({ ...demoRun(), header: { Instrument: 'XEVO-G3QTOF#A1' } });
  expect(xml).not.toMatch(/accession="MS:(1002715|1003380)"/);
  expect(head).toMatch(/"Waters instrument model".*<userParam name="Xevo G3 QTof"[^>]*"MS:1003380"/s);
  expect(chromatograms[2].params).toMatchObject({
    'chromatogram type': true,
    'temperature chromatogram': 'MS:1002715',
  });
});

test("the header's fields for a facility reach the file and info, where they are filled in", async () => {
  const header = {
    'Job Code': 'J <1>',
    'Task Code': 'T',
    Submitter: 'S',
    SampleID: 'I',
    Conditions: '',
    'Plate Desc': 'P,1: 6',
  };
  const run = makeRun({ ...mixedRun(), header });
  expect(paramsOf(/<sample .*<\/sample>/s.exec((await converted(run)).head)[0])).toEqual({
    'sample name': 'I',
    'sample id': 'I',
    'job code': 'J <1>',
    'task code': 'T',
    submitter: 'S',
    plate: 'P,1: 6',
  });
  const { stdout } = cli(['info', run]);
  expect(stdout).toMatch(/Plate +P,1: 6\n.*Job +J <1>\n.*Task +T\n.*Submitter +S\n/);
  expect(stdout).not.toContain('Conditions');
});

test('UV spectra have level 0, which a filter can name', async () => {
  const { spectra } = await converted(mixedRun(), { uv: true, msLevels: '0' });
  expect(spectra.map(({ params }) => params['ms level'])).toEqual([0, 0]);
});

test('an id is escaped byte by byte', async () =>
  expect((await converted(makeRun(mixedRun(), 'µ 样.raw'))).head).toContain(
    '<run id="_x00c2__x00b5__x0020__x00e6__x00a0__x00b7_"',
  ));

test('an analog channel claims its unit only at scale 1', async () => {
  const analog = [1, 1000].map((scale) => ({ name: 'P', unit: 'psi', scale, points: [[0.1, 5]] }));
  const [plain, scaled] = (await converted({ ...mixedRun(), analog })).chromatograms.slice(-2);
  expect([plain.params.units, plain.xml.includes('UO:0010052')]).toEqual(['psi', true]);
  expect([scaled.params.units, scaled.xml.includes('UO:0010052')]).toEqual([undefined, false]);
  expect([scaled.params.unit, scaled.xml.includes('"dimensionless unit"')]).toEqual(['psi', true]);
});

test.each([
  ['mV', 'millivolt'],
  ['mL/min', 'dimensionless unit'],
])('an analog channel in %s has an array in %s, and keeps its own unit', async (unit, name) => {
  const analog = [{ name: 'A', unit, points: [[0.1, 5]] }];
  const { xml, params } = (await converted({ ...mixedRun(), analog })).chromatograms.at(-1);
  expect([/"intensity array".*unitName="(.*)"/.exec(xml)[1], params.unit]).toEqual([name, unit]);
});

test("msconvert's ways of writing come on request only", async () => {
  const recipe = mixedRun();
  recipe.functions[3].type = TYPES.sir;
  const ways = {
    utcStartTime: true,
    frameDriftTime: true,
    simPolarityPrefix: false,
    stripLocation: true,
    stripVersion: true,
  };
  const traits = ({ head, spectra, chromatograms }) => [
    /startTimeStamp="[^"]*Z"/.test(head),
    spectra[0].params['ion mobility drift time'] === 4000 / 9070,
    chromatograms[2].id.startsWith('SIM'),
    head.includes('location="file:///"'),
    head.includes('id="waters2mzml" version=""'),
  ];
  expect([traits(await converted(recipe)), traits(await converted(recipe, ways))]).toEqual(
    [false, true].map((value) => Array(5).fill(value)),
  );
});

test.each(['sum', 'bins'])('indexes count the spectra that are left, with mobility %s', async (mobility) => {
  const run = makeRun(mixedRun());
  const [all, some] = [await converted(run, { mobility }), await converted(run, { mobility, indexes: '1-2,5' })];
  const expected = [1, 2, 5].map((index) => all.spectra[index]);
  expect([ids(some.spectra), some.spectra.map(({ mz }) => mz)]).toEqual([ids(expected), expected.map(({ mz }) => mz)]);
  expect((await verify(some.path, run)).faults).toEqual([]);
});

test('a lock mass for one polarity leaves the other alone', async () => {
  const masses = async (lockMass) => (await converted(demoRun(), { lockMass })).spectra[20].mz;
  expect(await masses({ negative: 554.262 })).toEqual(await masses('off'));
  expect(await masses({ positive: 556.2766 })).toEqual(await masses('auto'));
});

test.each(['out.mzML', 'out.mzMLb'])("the TIC in %s has its points' functions on request", async (name) => {
  const run = makeRun(mixedRun());
  const { chromatograms, path } = await converted(run, { ticFunctions: true, time: { to: 0.25 } }, name);
  expect(chromatograms[0].xml).toMatch(/"32-bit integer".*"non-standard data array" value="function"/s);
  expect(chromatograms[0].arrays['non-standard data']).toEqual([1, 4, 2, 2, 4]);
  expect((await verify(path, run)).faults).toEqual([]);
});
