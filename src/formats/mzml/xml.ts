/** Small XML builders. Each element takes a line and none is indented, which keeps a file of many spectra small. */
import { escapeMarkup } from '../../text.js';
import type { Term } from './terms.js';

type Value = string | number | undefined;

const vocabularyOf = (term: Term): string => term.accession.split(':')[0]!;

function unitAttributes(unit?: Term): string {
  return unit ? ` unitCvRef="${vocabularyOf(unit)}" unitAccession="${unit.accession}" unitName="${unit.name}"` : '';
}

export function paramOpening(wanted: Term): string {
  const term = wanted.standIn ?? wanted;
  return `<cvParam cvRef="${vocabularyOf(term)}" accession="${term.accession}" name="${term.name}" value="`;
}

/** A function that writes the term with a value, or nothing when there is none. Make it once, for speed. */
export function paramWriter(term: Term, unit?: Term): (value: Value) => string {
  const opening = paramOpening(term);
  const closing = `"${unitAttributes(unit)}/>\n`;
  return (value) =>
    value === undefined ? '' : opening + (typeof value === 'string' ? escapeMarkup(value) : value) + closing;
}

/** The term with no value. */
export function flag(term: Term, unit?: Term): string {
  return param(term, '', unit);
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
