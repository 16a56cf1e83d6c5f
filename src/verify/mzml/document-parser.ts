/**
 * Turns mzML's bytes into the elements that are checked, with an XML parser that the writer does not use.
 * It is saxes because that streams and reports positions, which checking the index needs.
 */
import { isAscii } from 'node:buffer';
import { SaxesParser, type SaxesTagPlain } from 'saxes';
import { Base64Text } from './base64-text.js';

/** The values of each cvParam by accession, and of each userParam by name. */
export type Params = Map<string, string[]>;

export interface ParsedArray {
  params: Params;
  attributes: Record<string, string>;
  text: Base64Text;
}

export type Parsed =
  | {
      kind: 'spectrum' | 'chromatogram';
      offset: number;
      attributes: Record<string, string>;
      params: Params;
      arrays: ParsedArray[];
    }
  | {
      kind: 'fileContent' | 'sourceFile' | 'scanSettings' | 'dataProcessing';
      attributes: Record<string, string>;
      params: Params;
    }
  | { kind: 'listEnd'; list: 'spectrum' | 'chromatogram'; count: string | undefined; offset: number }
  | { kind: 'indexEntry'; list: string; id: string; offset: number }
  | { kind: 'root' | 'indexList'; name: string; offset: number }
  | { kind: 'indexListOffset' | 'fileChecksum'; text: string };

export type Item = Extract<Parsed, { arrays: unknown }>;

const BINARY_TAG = '<binary>';
const OTHER_ENCODING = /^<\?xml[^>]*\sencoding\s*=\s*["'](?!utf-?8)/i;

/** The parser is fed one character for each byte, so that its positions are byte offsets. */
const fromBytes = (text: string): string =>
  /[\x80-\xff]/.test(text) ? Buffer.from(text, 'latin1').toString('utf8') : text;

export class DocumentParser {
  private readonly parser = new SaxesParser<{ xmlns: false }>();
  private readonly parsed: Parsed[] = [];
  /** The params of the enclosing elements that collect any, innermost last. */
  private readonly scopes: Params[] = [];
  private arrays: ParsedArray[] = [];
  private depth = 0;
  private tagOffset = 0;
  private itemOffset = 0;
  private indexName = '';
  private text = '';
  private readonly groups = new Map<string, Params>();
  private readonly utf8 = new TextDecoder('utf-8', { fatal: true });
  private midCharacter = false;
  private isUtf8?: boolean;
  /** The characters that the parser has been given, and those kept from it. */
  private written = 0;
  private withheld = 0;
  /** Among the former: where the text of the latest array starts. */
  private base64Start = -1;

  constructor() {
    // By then the parser has read the bracket, the name and one character more.
    this.parser.on('opentagstart', ({ name }) => (this.tagOffset = this.position - name.length - 2));
    this.parser.on('opentag', (tag) => this.open(tag));
    this.parser.on('closetag', (tag) => this.close(tag));
    this.parser.on('text', (text) => (this.text += text));
  }

  /** Gives what the bytes complete. Throws if the XML is not well formed, after giving what came before the fault. */
  *feed(bytes: Uint8Array): Generator<Parsed, void, void> {
    if (bytes.length === 0) return;
    const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
    this.isUtf8 ??= !OTHER_ENCODING.test(text);
    if (this.isUtf8 && (this.midCharacter || !isAscii(bytes))) this.utf8.decode(bytes, { stream: true });
    this.midCharacter = bytes.at(-1)! > 0x7f;
    try {
      for (let at = 0; at < text.length;) at = this.parseFrom(text, this.takeBase64(text, at));
    } finally {
      yield* this.parsed.splice(0);
    }
  }

  end(): void {
    this.parser.close();
  }

  /** Parses up to the start of the next array's base64, and returns where that is. */
  private parseFrom(text: string, from: number): number {
    const tag = text.indexOf(BINARY_TAG, from);
    const to = tag < 0 ? text.length : tag + BINARY_TAG.length;
    this.parser.write(text.slice(from, to));
    this.written += to - from;
    return to;
  }

  /** Keeps base64 from the parser, which would take longer over it than all the checks do. Its decoder checks every character. */
  private takeBase64(text: string, from: number): number {
    if (this.base64Start !== this.written) return from;
    const end = text.indexOf('<', from);
    const base64 = text.slice(from, end < 0 ? text.length : end);
    if (base64.includes('&')) return from;
    this.arrays.at(-1)!.text.add(base64);
    this.withheld += base64.length;
    return from + base64.length;
  }

  private get position(): number {
    return this.parser.position + this.withheld;
  }

  private addParam(key: string, value: string): void {
    const params = this.scopes.at(-1);
    const values = params?.get(key);
    if (values) values.push(value);
    else params?.set(key, [value]);
  }

  private open({ name, attributes, isSelfClosing }: SaxesTagPlain): void {
    this.text = '';
    if (this.depth++ === 0) this.parsed.push({ kind: 'root', name, offset: this.tagOffset });
    switch (name) {
      case 'cvParam':
        return this.addParam(attributes.accession ?? '', attributes.value ?? '');
      case 'userParam':
        return this.addParam(attributes.name ?? '', fromBytes(attributes.value ?? ''));
      case 'referenceableParamGroupRef':
        return this.groups
          .get(attributes.ref ?? '')
          ?.forEach((values, key) => values.forEach((value) => this.addParam(key, value)));
      case 'spectrum':
      case 'chromatogram':
        this.itemOffset = this.tagOffset;
        this.arrays = [];
        return void this.scopes.push(new Map());
      case 'binaryDataArray':
        this.scopes.push(new Map());
        return void this.arrays.push({
          params: this.scopes.at(-1)!,
          attributes,
          text: new Base64Text(Number(attributes.encodedLength)),
        });
      case 'binary':
        if (!isSelfClosing && this.arrays.at(-1)?.params === this.scopes.at(-1))
          this.base64Start = this.parser.position;
        return;
      case 'fileContent':
      case 'sourceFile':
      case 'scanSettings':
      case 'dataProcessing':
      case 'referenceableParamGroup':
        return void this.scopes.push(new Map());
      case 'indexList':
        return void this.parsed.push({ kind: name, name, offset: this.tagOffset });
      case 'index':
        this.indexName = attributes.name ?? '';
    }
  }

  private close({ name, attributes }: SaxesTagPlain): void {
    const { parsed, text } = this;
    this.depth--;
    this.text = '';
    switch (name) {
      case 'spectrum':
      case 'chromatogram': {
        const named = { ...attributes, id: fromBytes(attributes.id ?? '') };
        return void parsed.push({
          kind: name,
          offset: this.itemOffset,
          attributes: named,
          params: this.scopes.pop()!,
          arrays: this.arrays,
        });
      }
      case 'binary': {
        const array = this.arrays.at(-1);
        if (array && array.params === this.scopes.at(-1)) array.text.add(text);
        return;
      }
      case 'binaryDataArray':
        return void this.scopes.pop();
      case 'referenceableParamGroup':
        return void this.groups.set(attributes.id ?? '', this.scopes.pop()!);
      case 'fileContent':
      case 'sourceFile':
      case 'scanSettings':
      case 'dataProcessing':
        return void parsed.push({ kind: name, attributes, params: this.scopes.pop()! });
      case 'spectrumList':
      case 'chromatogramList': {
        const list = name === 'spectrumList' ? 'spectrum' : 'chromatogram';
        return void parsed.push({
          kind: 'listEnd',
          list,
          count: attributes.count,
          offset: this.position - name.length - 3,
        });
      }
      case 'offset':
        return void parsed.push({
          kind: 'indexEntry',
          list: this.indexName,
          id: fromBytes(attributes.idRef ?? ''),
          offset: Number(text),
        });
      case 'indexListOffset':
      case 'fileChecksum':
        parsed.push({ kind: name, text: text.trim() });
    }
  }
}
