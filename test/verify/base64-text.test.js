import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Base64Text } from '../../src/verify/mzml/base64-text.ts';

function decoded(pieces, statedLength) {
  const text = new Base64Text(statedLength);
  for (const piece of pieces) text.add(piece);
  return text.bytes();
}

test('base64 is decoded wherever it is cut, and whatever length the file states', () =>
  fc.assert(
    fc.property(fc.array(fc.nat(50_000), { maxLength: 4 }), fc.constantFrom(NaN, -1, 7, 1e12), (cuts, stated) => {
      const bytes = Buffer.alloc(100_000 + cuts.length, 'some bytes!');
      let rest = bytes.toString('base64');
      const pieces = cuts.map((cut) => [rest.slice(0, cut), (rest = rest.slice(cut))][0]);
      expect(decoded([...pieces, rest], stated).equals(bytes)).toBe(true);
    }),
  ));

const LONG = 'AAAA'.repeat(10_000);

test.each([
  ['padding between two pieces', [`${LONG}AA==`, LONG]],
  ['a foreign character in an early piece', [`AA-A${LONG}`, LONG]],
  ['a missing character', [LONG, 'AAA']],
])('%s is damage', (_, pieces) => expect(() => decoded(pieces, 0)).toThrow('its base64 text is damaged'));
