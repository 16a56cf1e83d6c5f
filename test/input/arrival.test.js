import { mkdirSync, readdirSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { openRun } from '../../src/index.ts';
import { decodeText } from '../../src/input/text-file.ts';
import { acquisitionTimestamp } from '../../src/raw/header.ts';
import { content, converted, edit, fresh, makeRun } from '../support/helpers.js';
import { paramsOf } from '../support/read-mzml.js';
import { mixedRun } from '../support/recipes.js';
import { buildRun } from '../support/run-builder.js';
import { zipOf } from '../support/zip.js';

const recipe = () => ({ ...mixedRun(), header: { 'Sample Description': '5 µL at 40 °C' } });
/** All but the source files' own names and checksums. */
const meaning = (output) => [
  content(output),
  { ...paramsOf(output.head), 'SHA-1': 0, 'waters2mzml fingerprint': 0 },
  /startTimeStamp="[^"]*"/.exec(output.head)[0],
  output.result.warnings,
];
const eachFile = (run, action) => readdirSync(run).forEach((name, at) => action(join(run, name), name, at));

let run;
let clean;
beforeAll(async () => {
  run = makeRun(recipe());
  clean = await converted(run);
});

describe('the same bytes as from a clean run', () => {
  test.each(
    Object.entries({
      'a trailing slash': () => `${run}/`,
      'odd signs in the path': () => buildRun(fresh('a b #1 %20 数据/run.raw'), recipe()),
      'a link to the run'() {
        const link = fresh('link.raw');
        symlinkSync(run, link);
        return link;
      },
      'links to its files'() {
        const linked = fresh('run.raw');
        mkdirSync(linked);
        eachFile(run, (path, name) => symlinkSync(path, join(linked, name)));
        return linked;
      },
      strays() {
        const cluttered = makeRun({
          ...recipe(),
          files: {
            ...recipe().files,
            '._FUNC001.DAT': 'x',
            '.__HEADER.TXT': 'x',
            'desktop.ini': 'x',
            '_FUNC001.DAT.bak': 'x',
          },
        });
        mkdirSync(join(cluttered, '__MACOSX'));
        return cluttered;
      },
      'a folder of its own name': () => join(buildRun(fresh('run.raw/run.raw'), recipe()), '..'),
      'a folder of its name without .raw': () => join(buildRun(fresh('run/run.raw'), recipe()), '..'),
      'a zip with a folder': () =>
        zipOf(run, 'run.raw/', {
          name: 'download.zip',
          extra: { '__MACOSX/run.raw/._FUNC001.DAT': 'x', '__MACOSX/run.raw/_FUNC001.DAT': 'x' },
        }),
      'a zip without one': () => zipOf(run, '', { compress: false }),
      'a nested zip64': () => zipOf(run, 'run.raw/run.raw/', { forceZip64Format: true }),
    }),
  )('%s', async (_, arrive) => expect((await converted(await arrive())).xml).toBe(clean.xml));
});

describe('the same result as from a clean run', () => {
  test('any letter case', async () => {
    const mixed = makeRun(recipe());
    eachFile(mixed, (path, name, at) =>
      renameSync(path, join(mixed, at % 2 ? name.toLowerCase() : name.toUpperCase())),
    );
    expect(meaning(await converted(mixed))).toEqual(meaning(clean));
  });

  test.each(
    Object.entries({
      LF: (text) => Buffer.from(text.replaceAll('\r', ''), 'latin1'),
      'UTF-8': (text) => Buffer.from(text),
      'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
      'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
      'UTF-16 without a mark': (text) => Buffer.from(text, 'utf16le'),
      'big-endian UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
      'decimal commas': (text, name) =>
        Buffer.from(/extern|mob_cal/.test(name) ? text.replace(/(\d)\.(?=\d+\r)(?<!v\d\.)/g, '$1,') : text, 'latin1'),
      'a German month': (text) => Buffer.from(text.replace('-Mar-', '-Mär-'), 'latin1'),
    }),
  )('text with %s', async (_, respell) => {
    const other = makeRun(recipe());
    for (const name of ['_HEADER.TXT', '_extern.inf', '_INLET.INF', 'mob_cal.csv'])
      edit(join(other, name), (bytes) => respell(bytes.toString('latin1'), name));
    expect(meaning(await converted(other))).toEqual(meaning(clean));
  });
});

test('Windows-1252 is not Latin-1', () => expect(decodeText(Buffer.of(0x80, 0x99, 0xb5))).toBe('€™µ'));

test.each([
  ['04-Dec-2009', '2009-12-04'],
  ['01-JAN-2020', '2020-01-01'],
  ['4 September 2021', '2021-09-04'],
  ['04-Okt-2021', '2021-10-04'],
  ['04-déc.-2021', '2021-12-04'],
  ['04-Mrz-2021', '2021-03-04'],
  ['04-ago-2021', '2021-08-04'],
  ['04-12月-2021', '2021-12-04'],
  ['2021-03-04', '2021-03-04'],
  ['25/03/2021', '2021-03-25'],
  ['03/25/2021', '2021-03-25'],
  ['03/04/2021', undefined],
  ['04-jui-2021', undefined],
  ['31-Feb-2021', undefined],
  ['04-Dec-09', undefined],
])('the date %s is %s', (date, expected) =>
  expect(acquisitionTimestamp(date, '16:38:54')).toBe(expected && `${expected}T16:38:54`),
);

test('a header in another code page is a warning', async () => {
  const inGbk = Buffer.of(0xd1, 0xf9, 0xc6, 0xb7).toString('latin1');
  const { result } = await converted({ ...mixedRun(), header: { SampleID: inGbk } });
  expect(result.warnings).toEqual([expect.stringMatching(/"sampleid" seems to be in another code page/)]);
});

test('what is ambiguous is named', async () => {
  const ambiguous = mixedRun();
  ambiguous.header['Acquired Date'] = '03/04/2021';
  ambiguous.functions[2].method = { 'Lock Mass': '556,277' };
  const { result, head } = await converted(ambiguous);
  expect(head).not.toContain('startTimeStamp');
  expect(result.warnings.join('\n')).toMatch(
    /"556,277" for "lock mass" could have a decimal comma.*"03\/04\/2021 09:30:00" is unreadable or ambiguous/s,
  );
  await expect(converted({ ...ambiguous, files: { '_func001.dat': 'x' } })).rejects.toThrow(
    /_func001.dat: the run also holds _FUNC001.DAT/,
  );
});

test.each([
  ['a Thermo file', Buffer.from('\ua101Finnigan\0\0', 'utf16le'), /is a Thermo .raw file/],
  ['another file', 'hello', /is not a Waters run/],
  ['a cut zip file', 'PK\x03\x04 and no more', /cannot be read as a zipped run/],
])('%s is named as such', async (_, bytes, message) => {
  const path = fresh('x.raw');
  writeFileSync(path, bytes);
  await expect(openRun(path)).rejects.toThrow(message);
});
