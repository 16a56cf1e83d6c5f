/**
 * Makes a module address its memory with 64 bits, which asc cannot do. V8 reserves no guard regions around such a
 * memory, so it fits in a capped address space.
 */

/** An instruction that uses memory, up to its first operand. */
const ACCESS = /\((?:\w+\.(?:load|store)|memory\.(copy|fill))[^(]*/g;
/** The operands that are an address or a length. */
const WIDE_OPERANDS = { copy: [0, 1, 2], fill: [0, 2] };

/** Where the expression that starts at `from` ends. */
function endOf(text, from) {
  let depth = 0;
  for (let at = from; ; at++) {
    if (text[at] === '(') depth++;
    else if (text[at] === ')' && --depth === 0) return at + 1;
  }
}

/** Takes and returns Binaryen's text format. */
export function widenAddresses(text) {
  const insertions = [];
  for (const match of text.matchAll(ACCESS)) {
    const wide = WIDE_OPERANDS[match[1]] ?? [0];
    for (let operand = 0, at = match.index + match[0].length; operand <= wide.at(-1); operand++) {
      const from = at;
      at = endOf(text, from);
      if (wide.includes(operand)) insertions.push([from, '(i64.extend_i32_u '], [at, ')']);
    }
  }
  insertions.sort(([a], [b]) => a - b).push([text.length, '']);
  return insertions
    .map(([at, inserted], index) => text.slice(insertions[index - 1]?.[0] ?? 0, at) + inserted)
    .join('')
    .replace(/\(memory \S+/, '$& i64')
    .replaceAll(/(\(data \S+ \()i32/g, '$1i64');
}
