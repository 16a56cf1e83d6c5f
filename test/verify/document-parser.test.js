import { expect, test } from 'vitest';
import { DocumentParser } from '../../src/verify/mzml/document-parser.ts';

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

function parse(xml, pieceBytes, parsed = []) {
  const bytes = Buffer.from(xml);
  const parser = new DocumentParser();
  for (let at = 0; at < bytes.length; at += pieceBytes)
    for (const element of parser.feed(bytes.subarray(at, at + pieceBytes))) parsed.push(element);
  parser.end();
  return parsed;
}

test.each(['\n', '\r\n'])(
  'spectra have their offsets and values wherever the pieces end, with lines ending in %j',
  (ending) => {
    const xml = documentOf(spectrum).replaceAll('\n', ending);
    const whole = parse(xml, Infinity);
    const spectra = whole.filter(({ kind }) => kind === 'spectrum');
    expect(spectra.map(({ offset }) => offset)).toEqual([...xml.matchAll(/<spectrum /g)].map(({ index }) => index));
    expect(Object.fromEntries(spectra[7].params)).toEqual({ 'MS:3': ['x'], 'MS:1': ['7.5', '"7"'], note: ['n7'] });
    for (const pieceBytes of [1, 7, 333]) expect(parse(xml, pieceBytes)).toEqual(whole);
  },
);

test('the spectra before a fault in the XML are still given', () => {
  const parsed = [];
  expect(() => parse(documentOf(spectrum).replace('n30', '<'), Infinity, parsed)).toThrow('disallowed character');
  expect(parsed.filter(({ kind }) => kind === 'spectrum')).toHaveLength(30);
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
