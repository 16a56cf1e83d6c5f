/** Small XML builders. Each element takes a line and none is indented, which keeps a file of many spectra small. */
import { fromUtf8, utf8 } from '../../bytes.js';
import type { ByteList } from '../../model/byte-list.js';
import { escapeMarkup } from '../../text.js';
import type { Term } from './terms.js';

type Value = string | number | undefined;

const vocabularyOf = (term: Term): string => term.accession.split(':')[0]!;

function unitAttributes(unit?: Term): string {
  return unit ? ` unitCvRef="${vocabularyOf(unit)}" unitAccession="${unit.accession}" unitName="${unit.name}"` : '';
}

/** Copies text that is used often into one piece. V8 keeps a concatenation as a tree, which it would walk at every use. */
export function flat(text: string): string {
  return fromUtf8(utf8(text));
}

/** For a value that often repeats, as all that the bins of a frame share: its XML is then made once. */
export function remembering<Given>(write: (value: Given) => string): (value: Given) => string {
  let last: { value: Given; xml: string; isFlat: boolean } | undefined;
  return (value) => {
    if (!last || last.value !== value) last = { value, xml: write(value), isFlat: false };
    else if (!last.isFlat) last = { value, xml: flat(last.xml), isFlat: true };
    return last.xml;
  };
}

export function paramOpening(wanted: Term): string {
  const term = wanted.standIn ?? wanted;
  return flat(`<cvParam cvRef="${vocabularyOf(term)}" accession="${term.accession}" name="${term.name}" value="`);
}

/** A function that writes the term with a value, or nothing when there is none. Make it once, for speed. */
export function paramWriter(term: Term, unit?: Term): (value: Value) => string {
  const opening = paramOpening(term);
  const closing = flat(`"${unitAttributes(unit)}/>\n`);
  return (value) =>
    value === undefined ? '' : opening + (typeof value === 'string' ? escapeMarkup(value) : value) + closing;
}

/** The term with no value. */
export function flag(term: Term, unit?: Term): string {
  return flat(paramWriter(term, unit)(''));
}

export function param(term: Term, value: Value, unit?: Term): string {
  return paramWriter(term, unit)(value);
}

export function userParam(name: string, value: Value, unit?: Term): string {
  if (value === undefined) return '';
  const typed = typeof value === 'string' ? `xsd:string" value="${escapeMarkup(value)}` : `xsd:double" value="${value}`;
  return `<userParam name="${name}" type="${typed}"${unitAttributes(unit)}/>\n`;
}

/** Names a term for which `flag` wrote a stand-in. It belongs after the element's cvParams. */
export function standInNote(term: Term): string {
  return term.standIn ? userParam(term.name, term.accession) : '';
}

export function openingTag(name: string, attributes: Record<string, Value>): string {
  const list = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? '' : ` ${key}="${escapeMarkup(String(value))}"`,
  );
  return `<${name}${list.join('')}>\n`;
}

export function element(name: string, attributes: Record<string, Value>, ...content: string[]): string {
  return `${openingTag(name, attributes)}${content.join('')}</${name}>\n`;
}

/** Nothing if there are no items, since the schema allows no empty list. */
export function list(name: string, items: string[]): string {
  return items.length === 0 ? '' : `<${name} count="${items.length}">\n${items.join('')}</${name}>\n`;
}

/** Stands for what cannot be put into the XML as text yet: an array's base64, or its offset. No XML has this character. */
export const PLACEHOLDER = '\0';

/** Appends the XML to `bytes`, and calls `fill` in the place of each placeholder, with its number from 0. */
export function addXml(bytes: ByteList, xml: string, fill: (placeholder: number) => void): void {
  let from = 0;
  for (let count = 0, at; (at = xml.indexOf(PLACEHOLDER, from)) >= 0; from = at + 1) {
    bytes.addText(xml.slice(from, at));
    fill(count++);
  }
  bytes.addText(xml.slice(from));
}
