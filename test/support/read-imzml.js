/** An imzML reader for the tests, with nothing in common with the source. */
import { readFileSync } from 'node:fs';
import { convert } from '../../src/index.ts';
import { fresh, makeRun } from './helpers.js';
import { paramsOf } from './read-mzml.js';

export const ibdOf = (path) => path.replace(/imzML$/, 'ibd');
const valueIn = (xml, name) => {
  const from = xml.indexOf(`name="${name}" value="`) + name.length + 15;
  return Number(xml.slice(from, xml.indexOf('"', from)));
};

export function readImzml(path) {
  const xml = readFileSync(path, 'utf8');
  const ibd = readFileSync(ibdOf(path));
  const [head, ...elements] = xml.split('<spectrum ');
  const groups = [...head.matchAll(/<referenceableParamGroup id="(\w+)">(.*?)<\/referenceableParamGroup>/gs)];
  const widths = Object.fromEntries(groups.map(([, id, params]) => [id, params.includes('64-bit float') ? 8 : 4]));
  const pixels = elements.map((element) => {
    const [description, ...parts] = element.split('<binaryDataArray ');
    const pixel = {
      x: valueIn(description, 'position x'),
      y: valueIn(description, 'position y'),
      description,
      offsets: [],
    };
    for (const part of parts) {
      const [, group, name] = /ref="((\w+)Array)"/.exec(part);
      const offset = valueIn(part, 'external offset');
      const read = (_, at) =>
        widths[group] === 8 ? ibd.readDoubleLE(offset + 8 * at) : ibd.readFloatLE(offset + 4 * at);
      pixel[name] = Array.from({ length: valueIn(part, 'external array length') }, read);
      pixel.offsets.push(offset);
    }
    return pixel;
  });
  return { path, xml, ibd, head, params: paramsOf(head), pixels };
}

/** Converts a run, or a recipe for one. The first image's fields are also given directly. */
export async function imaged(recipe, options = {}) {
  const run = typeof recipe === 'string' ? recipe : makeRun(recipe);
  const result = await convert(run, fresh('out.imzML'), options);
  const images = result.images.map((info) => ({ info, ...readImzml(info.file) }));
  return { run, result, images, ...images[0] };
}
