import fc from 'fast-check';
import { expect, test } from 'vitest';
import { XmlBytes } from '../../src/formats/mzml/xml-bytes.ts';

const nearPowerOfTen = fc.tuple(fc.nat(16), fc.integer({ min: -1, max: 1 })).map(([power, off]) => 10 ** power + off);
const values = fc.oneof(
  fc.double(),
  fc.maxSafeInteger(),
  nearPowerOfTen,
  fc.string({ unit: 'grapheme', size: 'large' }),
);

test('numbers and text have the bytes of their strings, also where the buffer must grow', () =>
  fc.assert(
    fc.property(fc.array(values), (list) => {
      const xml = new XmlBytes(new ArrayBuffer(0));
      for (const value of list) xml[typeof value === 'number' ? 'addNumber' : 'addText'](value);
      expect(Buffer.from(xml.view()).toString()).toBe(list.join(''));
    }),
  ));
