import { createHash } from 'node:crypto';
import { existsSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync, gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { FORMAT_VERSION } from '../../src/formats/mzml/head.ts';
import { verify } from '../../src/index.ts';
import { ROOT, cli, converted, copyOf, edit, fresh, makeRun } from '../support/helpers.js';
import { mixedRun, series } from '../support/recipes.js';
import { corpus, describeWith, shared } from '../support/shared.js';

const OPTIONS = { centroid: true, dda: true, minIntensity: 5, time: { to: 0.6 } };
let run;
let indexed;
let plain;
beforeAll(async () => {
  run = makeRun(mixedRun());
  indexed = await converted(run, OPTIONS);
  plain = await converted(run, { ...OPTIONS, index: false });
});

async function faultsOf(bytes, against, name = 'damaged.mzML') {
  const path = fresh(name);
  writeFileSync(path, bytes);
  return (await verify(path, against)).faults.join('\n');
}
const resealed = (xml) =>
  xml.replace(/^(.*<fileChecksum>)\w+/s, (_, before) => before + createHash('sha1').update(before).digest('hex'));

test('a sound file says what was checked', async () => {
  expect(await verify(indexed.path, run)).toMatchObject({
    spectra: 5,
    faults: [],
    checked: ['XML', 'array lengths', 'index', 'checksum', 'source checksums', 'values'],
  });
  expect((await verify(plain.path)).checked).toEqual(['XML', 'array lengths']);
  expect(cli(['verify', indexed.path, run])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('OK: 5 spectra'),
  });
});

test.each([
  ['a changed byte', (xml) => xml.replace('value="operator"', 'value="0perator"'), /^the file's checksum is wrong$/],
  [
    'a wrong offset',
    (xml) => resealed(xml.replace(/(<offset [^>]*>\d+)(\d)/, (_, start, last) => start + (last ^ 1))),
    /^merged=1 .*index does not point at it$/,
  ],
  ['a wrong id in the index', (xml) => resealed(xml.replace('idRef="BPC"', 'idRef="BPI"')), /^BPI: its entry/],
  [
    'a missing index entry',
    (xml) => resealed(xml.replace(/<offset idRef="System.*\n/, '')),
    /^the chromatogram index has 4 entries for 5/,
  ],
  ['a wrong index offset', (xml) => resealed(xml.replace('<indexListOffset>', '$&1')), /^indexListOffset/],
  ['a cut', (xml) => xml.slice(0, xml.length >> 1), /cannot be read to its end/],
  ['an empty file', () => '', /cannot be read to its end/],
  ['other XML', () => '<html/>', /root element is html/],
])('%s is caught', async (_, damage, message) => expect(await faultsOf(damage(indexed.xml))).toMatch(message));

test.each([
  ['a wrong array length', (xml) => xml.replace(/defaultArrayLength="/, '$&1'), /its stated length/],
  ['a wrong encoded length', (xml) => xml.replace(/encodedLength="/, '$&1'), /encodedLength/],
  ['damaged base64', (xml) => xml.replace(/<binary>./, '<binary>!'), /base64/],
  ['damaged zlib data', (xml) => xml.replace(/(<binary>.{12})..../, '$1AAAA'), /zlib data are damaged/],
  ['a wrong count', (xml) => xml.replace('<spectrumList count="5"', '<spectrumList count="6"'), /count 6, but holds 5/],
  [
    'an index out of sequence',
    (xml) => xml.replace('<spectrum index="1"', '<spectrum index="7"'),
    /its index is 7, not 1/,
  ],
  ['a repeated id', (xml) => xml.replace('id="BPC"', 'id="TIC"'), /chromatogram ids repeat/],
  ['broken XML', (xml) => xml.replace('</scan>', '</scam>'), /cannot be read to its end/],
])('%s is caught without the checksum', async (_, damage, message) =>
  expect(await faultsOf(damage(plain.xml))).toMatch(message),
);

describe('with the run', () => {
  const withFirstIntensity = (xml) => {
    const text = deflateSync(Float32Array.from(plain.spectra[0].intensity, (value, at) => value + (at === 2))).toString(
      'base64',
    );
    return xml.replace(
      /encodedLength="\d+"(>\n(?:<cvParam.*\n){2}<cvParam.*intensity array.*\n<binary>)[^<]*/,
      `encodedLength="${text.length}"$1${text}`,
    );
  };

  test.each([
    ['one changed intensity', withFirstIntensity, /intensity array has \S+ at point 2/],
    [
      'a changed level',
      (xml) => xml.replace('"ms level" value="1"', '"ms level" value="2"'),
      /its ms level is 2, but the run gives 1/,
    ],
    [
      'a changed precursor',
      (xml) => xml.replace('"selected ion m/z" value="4', '"selected ion m/z" value="5'),
      /selected ion m\/z/,
    ],
    ['a changed polarity', (xml) => xml.replace('MS:1000130', 'MS:1000129'), /wrongly marked "negative scan"/],
    [
      'a missing spectrum',
      (xml) =>
        xml
          .replace(/<spectrum index="4".*<\/spectrum>/s, '')
          .replace('spectrumList count="5"', 'spectrumList count="4"'),
      /the file lacks it/,
    ],
    [
      'other recorded options',
      (xml) => xml.replace('minIntensity&quot;:5', 'minIntensity&quot;:500'),
      /but the run gives/,
    ],
    ['damaged options', (xml) => xml.replace('&quot;frames', '&quot;flames'), /options that it records are damaged/],
    ['no options', (xml) => xml.replace('waters2mzml options', 'other'), /records no waters2mzml options/],
    [
      'a later format',
      (xml) => xml.replace(/(format version" type="xsd:string" value=")\d+/, (_, start) => `${start}99`),
      /a later waters2mzml/,
    ],
  ])('%s is caught, which the file alone does not show', async (_, damage, message) => {
    expect(await faultsOf(damage(plain.xml))).toBe('');
    expect(await faultsOf(damage(plain.xml), run)).toMatch(message);
  });

  test('a changed or missing source file is caught', () => {
    const other = copyOf(run);
    edit(join(other, '_INLET.INF'), () => 'changed');
    rmSync(join(other, 'mob_cal.csv'));
    const { status, stderr } = cli(['verify', indexed.path, other]);
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/4 faults\n.*_INLET.INF has another checksum.*\n.*mob_cal.csv is not in the run/),
    ]);
  });
});

test('damaged gzip is caught', async () => {
  const packed = gzipSync(indexed.xml);
  expect(await faultsOf(packed)).toBe('');
  expect(await faultsOf(packed.subarray(0, -4))).toMatch(/gzip data are cut short/);
  expect(await faultsOf(Buffer.concat([packed.subarray(0, -8), Buffer.alloc(8)]))).toMatch(/gzip data are damaged/);
});

test('damaged mzMLb is caught', async () => {
  const packed = readFileSync((await converted(run, {}, 'out.mzMLb')).path);
  expect(await faultsOf(packed.subarray(0, -100), undefined, 'a.mzMLb')).toMatch(/cannot be read.*truncated/);
  expect(await faultsOf(Buffer.from(packed).fill(7, 300, 310), undefined, 'a.mzMLb')).toMatch(/cannot be read/);

  const { path, datasets } = await converted(run, { compression: 'none' }, 'out.mzMLb');
  const replaced = (from, to, against) => {
    const bytes = readFileSync(path);
    bytes.set(Buffer.from(to), bytes.indexOf(Buffer.from(from)));
    return faultsOf(bytes, against, 'a.mzMLb');
  };
  const { mzML_spectrumIndex: index, spectrum_MS_1000514_double: mz } = datasets;
  expect(await replaced(index.slice(0, 2).buffer, BigInt64Array.of(index[0] + 1n).buffer)).toMatch(
    /index does not point at it/,
  );
  expect(await replaced(index.slice(-2).buffer, index.slice(-2).fill(5n, 1).buffer)).toMatch(
    /does not end at the end of the list/,
  );
  expect(await replaced('offset" value="0"     ', 'offset" value="99999" ')).toMatch(/outside the dataset/);
  expect(await replaced('mzMLb 1.0', 'mzMLb 9.9')).toMatch(/not marked/);
  expect(await replaced(mz.slice(0, 2).buffer, Float64Array.of(1).buffer, run)).toMatch(/m\/z array has 1 at point 0/);
});

describe('files from every release', () => {
  const fixtures = join(ROOT, 'fixtures');
  const files = readdirSync(fixtures, { recursive: true }).filter((path) =>
    /^format-\d+.[^/\\]+\.(mzML|mzMLb|imzML|mgf)(\.gz)?$/.test(path),
  );

  test('there are some', () => expect(files.length).toBe(21));
  test.each(files)('%s verifies against its run', async (path) => {
    const own = path.replace(/\..*/, '.raw');
    const run = existsSync(join(fixtures, own)) ? own : join(path, '../run.raw');
    expect(await verify(join(fixtures, path), join(fixtures, run))).toMatchObject({
      faults: [],
      ...(path.startsWith(`format-${FORMAT_VERSION}`) && { leftOut: [] }),
      checked: expect.arrayContaining(['values']),
    });
  });
});

describeWith(['corpus'], "ProteoWizard's files", () => {
  test('its mzML is sound, and its mzMLb has only the one known fault', async () => {
    expect(await verify(corpus('synapt-dda').replace('.raw', '.vendor.mzML'))).toMatchObject({
      spectra: 41,
      faults: [],
    });
    const { spectra, faults } = await verify(shared('corpus', 'layout-example.mzMLb'));
    expect(spectra).toBe(48);
    expect(faults).toEqual(
      [1, 2].map((array) => `TIC: array ${array} is faulty: it has 48 values, but its stated length is 0`),
    );
  });
});

test('long arrays, which other threads inflate, are compared and faulted like short ones', async () => {
  const scan = (time) => ({
    time,
    mz: series(9000, (at) => 100 + at / 9.7),
    intensity: series(9000, (at) => (at * at + time) % 9973),
  });
  const run = makeRun({ functions: [{ scans: series(9, (at) => scan(at + 1)) }] });
  const { path, xml } = await converted(run, { index: false, level: 0 });
  expect((await verify(path, run)).faults).toEqual([]);
  const texts = [...xml.matchAll(/<binary>([^<]{40000,})/g)].map(([, text]) => text);
  writeFileSync(
    path,
    xml.replace(texts[3], texts[5]).replace(texts[15], `${texts[15].slice(0, 999)}AAAA${texts[15].slice(1003)}`),
  );
  const { faults } = await verify(path, run);
  expect(faults[0]).toMatch(/^function=1 process=0 scan=2: its intensity array/);
  expect(faults[1]).toMatch(/scan=8: array 2 is faulty: its zlib data are damaged/);
});

test('base64, which the XML parser does not see, may hold an entity and no other character', async () => {
  const run = makeRun(mixedRun());
  const { path, xml } = await converted(run, { index: false });
  const faultsWith = async (third) => {
    writeFileSync(path, xml.replace(/(?<=<binary>\w\w)\w/, third));
    return (await verify(path, run)).faults;
  };
  expect(await faultsWith((letter) => `&#${letter.charCodeAt(0)};`)).toEqual([]);
  for (const wrong of ['\x01', '\n', '>']) expect((await faultsWith(wrong))[0]).toMatch(/its base64 text is damaged/);
});
