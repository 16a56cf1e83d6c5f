import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { convert } from '../../src/index.ts';
import { DocumentParser } from '../../src/verify/document-parser.ts';
import { ElementParser } from '../../src/verify/element-parser.ts';
import { fresh, makeRun } from '../support/helpers.js';
import { mixedRun } from '../support/recipes.js';

const COUNT = 40;
const spectrum = (at) => `
  <spectrum index="${at}" id="scan=${at}" defaultArrayLength="${at % 3}">
    <referenceableParamGroupRef ref="common"/>
    <cvParam accession="MS:1" name="a (b)" value="${at}.5"/><cvParam accession="MS:1" value="&quot;${at}&quot;"/>
    <userParam name="note" value="n${at}"/>
    <binaryDataArray encodedLength="4"><cvParam accession="MS:2" value=""/><binary>AA${at + 10}</binary></binaryDataArray>
  </spectrum>`;
const group = '<referenceableParamGroup id="common"><cvParam accession="MS:3" value="x"/></referenceableParamGroup>';
const documentOf = (each) =>
  `<mzML>${group}<spectrumList>${Array.from({ length: COUNT }, (_, at) => each(at)).join('')}</spectrumList></mzML>`;

/** The elements as plain data, or the error without its column. */
function outcome(parse) {
  try {
    return JSON.stringify(parse(), (_, value) => (value instanceof Map ? [...value] : value));
  } catch (error) {
    return error.message.replace(/:\d+:/, ':');
  }
}

/** Holds the parser against the XML parser alone, and returns how many spectra it read by their shape. */
function compare(xml, pieceBytes = Infinity) {
  const bytes = Buffer.from(xml);
  const skip = vi.spyOn(ElementParser.prototype, 'skip');
  const found = outcome(() => {
    const parser = new DocumentParser();
    const parsed = [];
    for (let at = 0; at < bytes.length; at += pieceBytes)
      parsed.push(...parser.feed(bytes.subarray(at, at + pieceBytes)));
    return [...parsed, ...parser.end()];
  });
  const byShape = skip.mock.calls.length;
  skip.mockRestore();
  expect(found).toBe(
    outcome(() => {
      const parser = new ElementParser();
      const parsed = parser.write(bytes.toString('latin1'));
      parser.end();
      return parsed;
    }),
  );
  return byShape;
}

test('spectra of one shape are read as the XML parser reads them, wherever the pieces end', () => {
  expect(compare(documentOf(spectrum))).toBeGreaterThan(COUNT / 2);
  expect(compare(documentOf(spectrum).replaceAll('\n', '\r\n'))).toBeGreaterThan(COUNT / 2);
  expect(compare(documentOf(spectrum), 1000)).toBeGreaterThan(COUNT / 4);
  for (const pieceBytes of [1, 7, 333]) compare(documentOf(spectrum), pieceBytes);
});

test('our own spectra are read by their shape', async () => {
  const path = fresh('out.mzML');
  await convert(makeRun(mixedRun()), path, { mobility: 'bins' });
  const xml = readFileSync(path, 'utf8');
  expect(compare(xml)).toBeGreaterThan(0);
});

test('and so is any change to one spectrum or to all, well formed or not', () => {
  const inserts = [
    ...'<>&"\' \t\n\r\0é=/]x',
    ...['&amp;', '&#65;', '&#xE000;', '&quot;', '&bad;', ']]>', '<!--', '-->', '<!-- value="a" -->', '<![CDATA[AA]]>'],
    ...['<?a b?>', ' value="b"', ` other=' value="c"'`, '</spectrum>', '<binary>AA</binary>', '<offset>1</offset>'],
  ];
  const change = fc.record({
    at: fc.nat(spectrum(10).length),
    cut: fc.nat(2),
    insert: fc.constantFrom('', ...inserts),
    only: fc.constantFrom(30, undefined),
    pieceBytes: fc.constantFrom(Infinity, 999),
  });
  fc.assert(
    fc.property(fc.noBias(change), ({ at, cut, insert, only, pieceBytes }) => {
      const changed = (text) => text.slice(0, at) + insert + text.slice(at + cut);
      compare(
        documentOf((number) => ((only ?? number) === number ? changed(spectrum(number)) : spectrum(number))),
        pieceBytes,
      );
    }),
    { seed: 1, numRuns: 150 },
  );
});

test('bytes that are not UTF-8 are refused, also across pieces, unless another encoding is declared', () => {
  const feed = (...pieces) => {
    const parser = new DocumentParser();
    return pieces.flatMap((piece) => [...parser.feed(Buffer.from(piece, 'latin1'))]);
  };
  expect(feed('<a>\xc3', '\xa9</a>')).toHaveLength(1);
  expect(() => feed('<a>\xc3', '</a>')).toThrow(/not valid/);
  expect(() => feed('<?xml version="1.0" encoding="UTF-8"?><a>\xe9</a>')).toThrow(/not valid/);
  expect(feed('<?xml version="1.0" encoding="ISO-8859-1"?><a>\xe9</a>')).toHaveLength(1);
});
