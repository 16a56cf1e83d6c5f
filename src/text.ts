/** Wording and escaping shared by messages, XML and HTML. */

// eslint-disable-next-line no-control-regex
const UNPRINTABLE = /[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufffe\uffff\p{Surrogate}]/gu;
const CONTROL_PICTURES = 0x2400;

/** Replaces control characters, which XML forbids and terminals obey, with visible signs. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) =>
    character < ' ' ? String.fromCharCode(CONTROL_PICTURES + character.charCodeAt(0)) : '\ufffd',
  );
}

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
  '\t': '&#9;',
  '\n': '&#10;',
};

/** Makes text safe in an XML or HTML element or attribute. */
export function escapeMarkup(text: string): string {
  return printable(text.replace(/[&<>"'\t\n]/g, (character) => ENTITIES[character]!));
}

/** "1,234". The first call of `toLocaleString` would cost as much as converting a small run. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${grouped(count)} ${count === 1 ? singular : plural}`;
}

/** "1-4,7", from rising numbers. */
export function numberSet(numbers: readonly number[], separator = ','): string {
  const parts = numbers.map((number, at) => {
    if (numbers[at - 1] !== number - 1) return `${at === 0 ? '' : separator}${number}`;
    return numbers[at + 1] === number + 1 ? '' : `-${number}`;
  });
  return parts.join('');
}

/** "function 3" or "functions 1-4, 7", from rising numbers. */
export function functionList(numbers: readonly number[]): string {
  return `function${numbers.length === 1 ? '' : 's'} ${numberSet(numbers, ', ')}`;
}

/** "a, b or c". */
export function listed(items: readonly string[], conjunction: 'and' | 'or'): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1)}`;
}

export function sizeText(bytes: number): string {
  return bytes < 1e6
    ? `${Math.ceil(bytes / 1e3)} kB`
    : bytes < 1e9
      ? `${(bytes / 1e6).toFixed(1)} MB`
      : `${(bytes / 1e9).toFixed(2)} GB`;
}
