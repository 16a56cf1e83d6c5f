import { closeSync, openSync, writeSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { Hdf5Writer } from '../../src/codecs/hdf5/hdf5-writer.ts';
import { fresh } from '../support/helpers.js';
import { openHdf5 } from '../support/read-mzml.js';

const CHUNK = 8;
const ARRAYS = {
  int8: Int8Array,
  int32: Int32Array,
  int64: BigInt64Array,
  float32: Float32Array,
  float64: Float64Array,
};

const valuesOf = (type, length) =>
  ARRAYS[type].from({ length }, (_, at) =>
    type === 'int64' ? BigInt(at) * 2n ** 33n - 5n : type === 'int8' ? at * 7 : at * 1.25 - 3,
  );

/** Writes the datasets a chunk of each at a time, as a conversion does. */
function write(datasets, { filtered = true } = {}) {
  const path = fresh('file.h5');
  const descriptor = openSync(path, 'w');
  const writer = new Hdf5Writer((bytes, position) => writeSync(descriptor, bytes, 0, bytes.length, position));
  const open = datasets.map(({ name, type, attributes }) =>
    writer.createDataset(name, {
      type,
      chunkElements: CHUNK,
      shuffled: filtered && type !== 'int8',
      deflateLevel: filtered ? 1 : undefined,
      attributes,
    }),
  );
  for (let from = 0; datasets.some(({ values }) => from < values.length); from += CHUNK) {
    datasets.forEach(({ type, values }, at) => {
      const part = values.subarray(from, from + CHUNK);
      if (part.length === 0) return;
      const chunk = new ARRAYS[type](CHUNK);
      chunk.set(part);
      const plain = new Uint8Array(chunk.buffer);
      const width = filtered ? chunk.BYTES_PER_ELEMENT : 1;
      const count = plain.length / width;
      const bytes = plain.map((_, to) => plain[(to % count) * width + Math.floor(to / count)]);
      open[at].putChunk(from / CHUNK, filtered ? deflateSync(bytes) : bytes, part.length);
    });
  }
  writer.finish();
  closeSync(descriptor);
  return openHdf5(path);
}

// One and two chunks, then the edges of a tree with one, two and three levels.
test.each([1, 7, 8, 9, 64 * CHUNK, 64 * CHUNK + 1, 129 * CHUNK, 4096 * CHUNK, 4096 * CHUNK + 1])(
  'HDF5 reads back %i elements of each type',
  async (length) => {
    const datasets = Object.keys(ARRAYS).map((type) => ({ name: type, type, values: valuesOf(type, length) }));
    const file = await write(datasets);
    for (const { name, values } of datasets) {
      expect(Buffer.from(file.get(name).value.slice().buffer).equals(Buffer.from(values.buffer))).toBe(true);
      expect(file.get(name).slice([[length - 1, length]])[0]).toBe(values[length - 1]);
    }
    file.close();
  },
);

test('many datasets, empty ones among them, are found by name', async () => {
  const datasets = Array.from({ length: 41 }, (_, at) => ({
    name: `${'zaM_'[at % 4]}set${at}`,
    type: 'float64',
    values: valuesOf('float64', at % 5),
  }));
  const file = await write(datasets, { filtered: false });
  expect(file.keys()).toEqual(datasets.map(({ name }) => name).sort());
  for (const { name, values } of datasets)
    expect([file.get(name).shape, [...file.get(name).value]]).toEqual([[values.length], [...values]]);
  file.close();
});

test('an attribute is a fixed-length string', async () => {
  const file = await write([
    { name: 'text', type: 'int8', values: valuesOf('int8', 3), attributes: { version: 'mzMLb 1.0' } },
  ]);
  const { version } = file.get('text').attrs;
  expect(version.value).toBe('mzMLb 1.0');
  expect(version.metadata).toMatchObject({ size: 10, vlen: false, cset: 0 });
  expect(file.get('text').filters.map(({ id }) => id)).toEqual([1]);
  file.close();
});

test('a file may have no datasets', async () => {
  const file = await write([]);
  expect(file.keys()).toEqual([]);
  file.close();
});
