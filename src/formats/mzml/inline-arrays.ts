/** Puts the base64 of arrays into the XML as bytes, without ever making strings of it. */
import { ByteList } from '../../model/byte-list.js';
import type { Encoding } from '../../model/encoding.js';
import type { Scratch } from '../../model/signal.js';
import { TEXT_MARK, inlineArrayWriter } from './arrays.js';
import type { ArrayStore } from './fragment.js';

export function inlineArrayStore(encoding: Encoding, scratch: Scratch): ArrayStore {
  const texts = new ByteList();
  const ends: number[] = [];
  return {
    write: inlineArrayWriter(encoding, scratch, (text) => {
      texts.addBytes(text);
      ends.push(texts.length);
    }),
    append(xml, bytes) {
      let from = 0;
      let start = 0;
      for (const end of ends) {
        const mark = xml.indexOf(TEXT_MARK, from);
        bytes.addText(xml.slice(from, mark));
        bytes.addBytes(new Uint8Array(texts.buffer, start, end - start));
        [from, start] = [mark + 1, end];
      }
      bytes.addText(xml.slice(from));
      ends.length = texts.length = 0;
    },
  };
}
