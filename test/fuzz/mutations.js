/** Kinds of damage to a file. Each takes its bytes and a seeded generator, and returns new bytes or `null` for none. */

export const SECTOR = 512;
const BLOCK = 4096;
const EXTREMES = [0, 1, 0xffff, 0x3fffff, 0x7fffffff, 0x7f800000, 0x7fc00000, 0x80000000, 0xffffffff, 0x7f7fffff];
const WORDS = ['', '-1', '1e999', '1e308', '0', 'NaN', '1,234', '<&">', '\x00\x1b[31m', '9'.repeat(400), '__proto__'];

export const below = (random, limit) => Math.floor(random() * limit);
export const oneOf = (random, items) => items[below(random, items.length)];

/** Counts and offsets mostly stand near the start, and nothing follows the last record to contradict it. */
function place({ length }, random) {
  const near = below(random, Math.min(length, 80));
  return oneOf(random, [near, length - 1 - near, below(random, length), below(random, length)]);
}

const filled = (bytes, value, at, length) => Buffer.from(bytes).fill(value, at, Math.min(bytes.length, at + length));
const zeroed = (size) => (bytes, random) => filled(bytes, 0, size * below(random, bytes.length / size), size);

function flipBit(bytes, random) {
  const at = place(bytes, random);
  return filled(bytes, bytes[at] ^ (1 << below(random, 8)), at, 1);
}

function replaceNumbers(bytes, random) {
  const replace = (number) => (random() < 0.15 ? oneOf(random, WORDS) : number);
  return Buffer.from(bytes.toString('latin1').replace(/\d[\d.e-]*/g, replace), 'latin1');
}

function writeExtreme(bytes, random) {
  return filled(bytes, Buffer.from(Uint32Array.of(oneOf(random, EXTREMES)).buffer), place(bytes, random) & ~1, 4);
}

const MUTATIONS = [
  { name: 'zeroed sector', weight: 4, zeroesBlock: true, apply: zeroed(SECTOR) },
  { name: 'zeroed block', weight: 2, zeroesBlock: true, apply: zeroed(BLOCK) },
  { name: 'flipped bit', weight: 8, apply: flipBit },
  { name: 'cut', weight: 2, apply: (bytes, random) => bytes.subarray(0, place(bytes, random)) },
  {
    name: 'cut at a sector',
    weight: 1,
    apply: (bytes, random) => bytes.subarray(0, SECTOR * below(random, bytes.length / SECTOR)),
  },
  {
    name: 'random byte',
    weight: 1,
    apply: (bytes, random) => filled(bytes, below(random, 256), place(bytes, random), 1),
  },
  {
    name: 'short fill',
    weight: 1,
    apply: (bytes, random) => filled(bytes, oneOf(random, [0, 255]), place(bytes, random), below(random, 200)),
  },
  { name: 'extreme word', weight: 2, apply: writeExtreme },
  {
    name: 'splice',
    weight: 1,
    apply: (bytes, random) =>
      Buffer.concat([bytes.subarray(0, place(bytes, random)), bytes.subarray(below(random, bytes.length))]),
  },
  { name: 'replaced numbers', weight: 1, apply: replaceNumbers },
  { name: 'removed', weight: 1, apply: () => null },
];

const DRAW = MUTATIONS.flatMap((mutation) => Array(mutation.weight).fill(mutation));

export const anyMutation = (random) => oneOf(random, DRAW);
