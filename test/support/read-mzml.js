/** A reader for the tests, with nothing in common with the source. */
import { readFileSync } from 'node:fs';
import { gunzipSync, inflateSync } from 'node:zlib';

const ENTITIES = { amp: '&', lt: '<', gt: '>', quot: '"' };
const unescaped = (text) =>
  text.replace(/&(#?)(\w+);/g, (_, numeric, name) => (numeric ? String.fromCharCode(name) : ENTITIES[name]));
const attribute = (tag, name) => new RegExp(` ${name}="([^"]*)"`).exec(tag)?.[1];

/** The cvParams and userParams by name. Numbers become numbers, and a term without a value `true`. */
export function paramsOf(xml) {
  const pairs = (xml.match(/<(cv|user)Param [^>]*>/g) ?? []).map((tag) => {
    const value = unescaped(attribute(tag, 'value'));
    return [attribute(tag, 'name'), value === '' ? true : Number.isNaN(Number(value)) ? value : Number(value)];
  });
  return Object.fromEntries(pairs.reverse());
}

function readArray(xml, datasets) {
  const params = paramsOf(xml);
  const name = Object.keys(params)
    .find((key) => key.endsWith(' array'))
    .slice(0, -6);
  const from = params['external offset'];
  if (from !== undefined)
    return [
      name,
      Array.from(datasets[params['external HDF5 dataset']].slice(from, from + params['external array length'])),
    ];
  const stored = Buffer.from(/<binary>([^<]*)/.exec(xml)?.[1] ?? '', 'base64');
  const bytes = stored.length > 0 && params['zlib compression'] ? inflateSync(stored) : stored;
  if (Object.keys(params).some((key) => key.includes('Numpress'))) return [name, undefined];
  const type = params['64-bit float'] ? Float64Array : params['32-bit integer'] ? Int32Array : Float32Array;
  return [name, Array.from(new type(new Uint8Array(bytes).buffer))];
}

export async function openHdf5(path) {
  // On demand, since it takes longer to load than most test files do to run.
  const { default: h5wasm } = await import('h5wasm/node');
  (await h5wasm.ready).activate_throwing_error_handler();
  return new h5wasm.File(path, 'r');
}

export async function readMzml(path) {
  let bytes = readFileSync(path);
  let datasets;
  if (path.endsWith('.gz')) bytes = gunzipSync(bytes);
  if (path.endsWith('.mzMLb')) {
    const file = await openHdf5(path);
    datasets = Object.fromEntries(
      file.keys().map((name) => [name, file.get(name).shape[0] > 0 ? file.get(name).value : []]),
    );
    file.close();
    bytes = Buffer.from(datasets.mzML.buffer, datasets.mzML.byteOffset, datasets.mzML.length);
  }
  const xml = bytes.toString();
  const items = (name) =>
    (xml.match(new RegExp(`<${name} .*?</${name}>`, 'gs')) ?? []).map((element) => {
      const [description, ...parts] = element.split('<binaryDataArray ');
      const arrays = Object.fromEntries(parts.map((part) => readArray(part, datasets)));
      const id = unescaped(attribute(description, 'id'));
      return {
        id,
        xml: element,
        params: paramsOf(description),
        ref: attribute(description, 'spectrumRef'),
        arrays,
        mz: arrays['m/z'],
        intensity: arrays.intensity,
      };
    });
  return {
    xml,
    datasets,
    head: xml.slice(0, xml.search(/<(spectrum|chromatogram)List/)),
    spectra: items('spectrum'),
    chromatograms: items('chromatogram'),
  };
}
