import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { convert, verify } from '../../src/index.ts';
import { MODELS, modelTerm } from '../../src/formats/mzml/models.ts';
import { TERMS, UNITS } from '../../src/formats/mzml/terms.ts';
import { flag } from '../../src/formats/mzml/xml.ts';
import { cli, converted, copyOf, edit, fresh, makeRun } from '../support/helpers.js';
import { mixedRun } from '../support/recipes.js';
import { COMPLETE_RUNS, checkMzml, corpus, describeWith, schemaErrors, shared, vocabulary } from '../support/shared.js';

const EVERYTHING = { keepLockSpray: true, uv: true, processed: true };
const arraysOf = ({ spectra, chromatograms }) =>
  JSON.stringify([...spectra, ...chromatograms].map(({ id, arrays }) => [id, arrays]));

describeWith(['corpus'], 'the vocabulary and schema', () => {
  test('every term that can be written has its name in the vocabulary', () => {
    const names = vocabulary();
    const terms = [...Object.values(TERMS), ...Object.values(UNITS), ...MODELS.map(([, term]) => term)];
    // The vocabulary repeats only those units that its own terms use.
    expect(terms.filter(({ accession, name }) => names.get(accession) !== name)).toEqual([
      UNITS.millivolt,
      UNITS.fahrenheit,
      UNITS.psi,
    ]);
  });

  test('every term is written as one that mzR knows, and has a stand-in only if it needs one', () => {
    const known = new Set(readFileSync(shared('psi', 'known-to-mzR.txt'), 'utf8').split(/\s+/));
    const terms = [...Object.values(TERMS), ...Object.values(UNITS), ...MODELS.map(([, term]) => term)];
    expect(terms.filter((term) => !known.has(/accession="([^"]*)/.exec(flag(term))[1]))).toEqual([]);
    expect(terms.filter(({ accession, standIn }) => standIn && known.has(accession))).toEqual([]);
  });

  test('every Waters model of the vocabulary is known by its name', () => {
    const obo = readFileSync(shared('psi', 'psi-ms.obo'), 'utf8').split('[Term]');
    const models = obo
      .filter((stanza) => /^is_a: MS:1000126/m.test(stanza))
      .map((stanza) => /^name: (.*)/m.exec(stanza)[1]);
    expect(models.length).toBeGreaterThan(60);
    expect(models.filter((name) => modelTerm(name).name !== name)).toEqual([]);
  });

  test.each([
    { srmAsSpectra: true, dda: true, centroid: true, isolationWidth: 2, scanNumbers: 'unique', title: '<Id>' },
    { mobility: 'bins', compression: 'numpress' },
    { functions: '99' },
  ])('a run with every feature is valid with %j', async (options) => {
    const recipe = mixedRun();
    recipe.header.SampleID = recipe.analog[0].name = recipe.functions[3].compounds[0] = `<a href="x">&'\x01\x1b`;
    const { xml } = await converted(makeRun(recipe, '1 样品 #%&.raw'), { ...EVERYTHING, ...options });
    expect(await schemaErrors(xml)).toEqual([]);
  });

  test('so is the XML of an mzMLb file', async () => {
    expect(await schemaErrors((await converted(mixedRun(), EVERYTHING, 'out.mzMLb')).xml, 'mzML1.1.0.xsd')).toEqual([]);
  });

  test('the schema check can fail', async () => {
    const { xml } = await converted(mixedRun());
    expect(await schemaErrors(xml.replace(' sampleRef="sample"', ' sampleRef="other"'))).not.toEqual([]);
  });
});

describeWith(['corpus', 'h5py'], 'every real run', () => {
  test.each(COMPLETE_RUNS)('%s is valid, verifies, and is the same in mzMLb', async (name) => {
    const mzml = await converted(corpus(name), EVERYTHING);
    const mzmlb = await converted(corpus(name), EVERYTHING, 'out.mzMLb');
    expect(await schemaErrors(mzml.xml)).toEqual([]);
    expect(arraysOf(mzmlb) === arraysOf(mzml)).toBe(true);
    // The checker inflates a whole chunk for each array of an mzMLb, which takes it minutes on thousands.
    const isShort = mzml.spectra.length + mzml.chromatograms.length < 100;
    expect(isShort ? checkMzml(mzmlb.path, mzml.path) : checkMzml(mzml.path)).toContain(' 0 faults');
    expect((await verify(mzml.path, corpus(name))).faults).toEqual([]);
  });
});

describeWith(['corpus'], 'real runs', () => {
  test("g2si-mobility's mzMLb is at most 60% of its mzML", async () => {
    const [mzml, mzmlb] = await Promise.all(
      ['a.mzML', 'a.mzMLb'].map((name) => convert(corpus('g2si-mobility'), fresh(name))),
    );
    expect(mzmlb.bytes / mzml.bytes).toBeLessThan(0.6);
  });

  test.each(['synapt-dda', 'g2si-mobility', 'sqd2-pda-cad'])("%s keeps numpress's bounds", async (name) => {
    const { path, xml } = await converted(corpus(name), { compression: 'numpress', uv: true });
    expect(xml).toContain('linear prediction compression followed by zlib');
    expect((await verify(path, corpus(name))).faults).toEqual([]);
  });

  test('the bytes depend on neither the working directory nor where the run lies', () => {
    const [first, second] = [fresh('a.mzML'), fresh('b.mzML')];
    cli([corpus('synapt-dda'), '-o', first]);
    cli(['./synapt-dda.raw/', '-o', second], {
      cwd: join(copyOf(corpus('synapt-dda')), '..'),
      env: { ...process.env, TZ: 'Asia/Tokyo', LANG: 'de_DE' },
    });
    expect(readFileSync(second).equals(readFileSync(first))).toBe(true);
  });

  test.each([
    ['incomplete/g2-mobility', /_FUNC001.DAT: is missing: 0 of the 314 scans/],
    ['incomplete/turbomass-gc', /_FUNC001.DAT: is missing: 0 of the 7,916 scans/],
  ])('%s is refused, and salvaging records the loss', async (name, message) => {
    await expect(converted(corpus(name))).rejects.toThrow(message);
    const { head, xml, spectra } = await converted(corpus(name), { salvage: true });
    expect(spectra).toEqual([]);
    expect(head).toMatch(message);
    expect(await schemaErrors(xml)).toEqual([]);
  });

  test.each([
    ['synapt-dda', '_FUNC001.DAT'],
    ['sqd2-pda-cad', '_FUNC001.IDX'],
    ['g2si-mobility', '_FUNC001.IDX'],
    ['g2si-mobility', '_func001.cdt'],
    ['g2si-mobility', '_func001.ind'],
    ['qtof-drift-tube', '_FUNC001.DAT'],
    ['qtof-drift-tube', '_FUNC001.IDX'],
    ['qtof-drift-tube', '_func001.ind'],
    ['tq-product-ion', '_FUNC019.DAT'],
  ])('%s with half of %s is refused, and salvaging keeps only true spectra', async (name, file) => {
    const run = copyOf(corpus(name));
    edit(join(run, file), (bytes) => bytes.subarray(0, Math.floor(statSync(join(run, file)).size * 0.55)));
    await expect(converted(run)).rejects.toThrow(new RegExp(`${file}: .*\\d`));
    const salvaged = await converted(run, { salvage: true });
    const whole = await Promise.all(['frames', 'sum'].map((mobility) => converted(corpus(name), { mobility })));
    const truth = new Map(
      whole.flatMap(({ spectra }) => spectra.map(({ id, arrays, params }) => [id, JSON.stringify([arrays, params])])),
    );
    expect(salvaged.spectra.length).toBeGreaterThan(whole[0].spectra.length / 2 - 1);
    expect(
      salvaged.spectra
        .filter(({ id, arrays, params }) => truth.get(id) !== JSON.stringify([arrays, params]))
        .map(({ id }) => id),
    ).toEqual([]);
    expect(salvaged.head).toContain(`salvaged: data lost" type="xsd:string" value="${file}`);
  });
});
