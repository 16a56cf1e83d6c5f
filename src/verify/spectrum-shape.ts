/**
 * The markup of a spectrum with blanks for its values. A file's spectra have few shapes, and a regular expression matches
 * one many times as fast as XML is parsed. A blank takes only characters that mean nothing to XML, so whatever matches
 * a well-formed shape is well formed too, and says what the parser would.
 */
import { ElementParser, type Item, type Params } from './element-parser.js';

/** Printable ASCII but for quotes, angle brackets and entities other than the one that titles hold. */
const PLAIN = '[ !#-%(-;=?-~]*';
const VALUE = `${PLAIN}(?:&quot;${PLAIN})*`;
const BASE64 = '[A-Za-z0-9+/=]*';
const BLANKS = new RegExp(
  `(?<= (?:value|index|id|spectrumRef|spotID|[a-zA-Z]+Length)=")(?!")${VALUE}(?=")|(?<=<binary>)${BASE64}(?=<)`,
  'g',
);
/** Blanks are numbered by private-use characters, which no byte is read as, and which XML allows only in values and text. */
const FIRST_BLANK = 0xe000;
const BLANK = /[\ue000-\uf8ff]/g;
/** What a blank could hide in: comments, CDATA, processing instructions and character references. */
const UNUSUAL = /<[!?]|&#/;
/** V8 refuses a much longer expression. */
const MAX_MARKUP = 1 << 14;

type Fill<Value> = (values: string[]) => Value;

const hasBlank = (text: string): boolean => text.search(BLANK) >= 0;
const isPartlyBlank = (text: string): boolean => text.length > 1 && hasBlank(text);

function textFill(text: string): Fill<string> {
  if (!hasBlank(text)) return () => text;
  const at = text.charCodeAt(0) - FIRST_BLANK + 1;
  return (values) => (values[at]!.includes('&') ? values[at]!.replaceAll('&quot;', '"') : values[at]!);
}

function attributesFill(attributes: Record<string, string>): Fill<Record<string, string>> {
  const fills = Object.entries(attributes).map(([name, text]) => ({ name, fill: textFill(text) }));
  return (values) => {
    const filled: Record<string, string> = {};
    for (const { name, fill } of fills) filled[name] = fill(values);
    return filled;
  };
}

function paramsFill(params: Params): Fill<Params> {
  if (![...params.values()].flat().some(hasBlank)) return () => params;
  const entries = [...params].map(([key, texts]) => ({ key, fills: texts.map(textFill) }));
  return (values) => {
    const filled: Params = new Map();
    for (const { key, fills } of entries)
      filled.set(key, fills.length === 1 ? [fills[0]!(values)] : fills.map((fill) => fill(values)));
    return filled;
  };
}

/** The one spectrum that the markup holds, if each blank that matters is a whole value. */
function parseAlone(markup: string, groups: Map<string, Params>): Item | undefined {
  try {
    const parser = new ElementParser(new Map(groups));
    const [root, item, ...others] = parser.write(markup);
    parser.end();
    if (root?.kind !== 'root' || item?.kind !== 'spectrum' || others.length > 0) return undefined;
    const elements = [item, ...item.arrays];
    const texts = elements.flatMap(({ attributes, params }) =>
      [...Object.values(attributes), ...params.values()].flat(),
    );
    const keys = elements.flatMap(({ params }) => [...params.keys()]);
    return [...texts, ...item.arrays.map(({ text }) => text)].some(isPartlyBlank) || keys.some(hasBlank)
      ? undefined
      : item;
  } catch {
    return undefined;
  }
}

export interface Shape {
  lines: number;
  /** `offset` is where the text starts in the file. */
  read(text: string, offset: number): Item | undefined;
}

/** `text` reaches from the end of one spectrum to the end of the next. */
export function shapeOf(text: string, groups: Map<string, Params>): Shape | undefined {
  const patterns: string[] = [];
  const markup = text.replace(BLANKS, (_, at: number) =>
    String.fromCharCode(FIRST_BLANK + patterns.push(text[at - 1] === '>' ? BASE64 : VALUE) - 1),
  );
  const item = markup.length > MAX_MARKUP || UNUSUAL.test(markup) ? undefined : parseAlone(markup, groups);
  if (!item) return undefined;

  const source = markup
    .replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
    .replace(BLANK, (blank) => `(${patterns[blank.charCodeAt(0) - FIRST_BLANK]})`);
  const pattern = new RegExp(`^${source}$`);
  const [attributes, params] = [attributesFill(item.attributes), paramsFill(item.params)];
  const arrays = item.arrays.map((array) => ({
    attributes: attributesFill(array.attributes),
    params: paramsFill(array.params),
    text: textFill(array.text),
  }));
  return {
    lines: markup.split(/\r\n?|\n/).length - 1,
    read(candidate, offset) {
      const values = pattern.exec(candidate);
      if (!values) return undefined;
      return {
        kind: 'spectrum',
        offset: offset + item.offset,
        attributes: attributes(values),
        params: params(values),
        arrays: arrays.map((array) => ({
          params: array.params(values),
          attributes: array.attributes(values),
          text: array.text(values),
        })),
      };
    },
  };
}
