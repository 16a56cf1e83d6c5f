import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import zlib, { deflateSync, gzipSync } from 'node:zlib';
import { syncBuiltinESMExports } from 'node:module';
import { describe, expect, test, vi } from 'vitest';
import { InputError, OptionError, convert, verify } from '../../src/index.ts';
import { decodeArray } from '../../src/verify/mzml/array-decoder.ts';
import { Base64Text } from '../../src/verify/mzml/base64-text.ts';
import { ROOT, fresh, makeRun } from '../support/helpers.js';
import { mixedRun } from '../support/recipes.js';
import { describeWith, shared } from '../support/shared.js';

async function written(name, options) {
  const [run, path] = [makeRun(mixedRun()), fresh(name)];
  await convert(run, path, options);
  return { run, path };
}

describe.each([
  ['MS:1000519', Int32Array.of(1, -2, 2 ** 31 - 1), BigInt64Array],
  ['MS:1000522', BigInt64Array.of(1n, -2n, 2n ** 40n), Int32Array],
])('an array of the integer type %s', (accession, integers, otherType) => {
  const decode = (terms, bytes, container) => {
    const text = new Base64Text(0);
    text.add(Buffer.from(bytes).toString('base64'));
    const params = new Map([[accession, ['']], ...terms.map(([term, value = '']) => [term, [value]])]);
    return [...decodeArray({ params, attributes: { encodedLength: `${text.length}` }, text }, 3, container).values];
  };
  const numbers = Array.from(integers, Number);

  test('is read from mzML', () => {
    expect(decode([], integers.buffer)).toEqual(numbers);
    expect(decode([['MS:1000574']], deflateSync(integers))).toEqual(numbers);
    expect(() => decode([], integers.buffer.slice(1))).toThrow(/no whole number/);
  });

  test('is read from a dataset of that type only', () => {
    const from = (values) => decode([['MS:1002841', 'numbers']], [], { datasets: { read: () => values } });
    expect(from(integers)).toEqual(numbers);
    expect(() => from(new otherType(3))).toThrow(/precision/);
  });
});

describeWith(['corpus'], "ProteoWizard's integer arrays", () => {
  test('pass', async () => {
    const path = shared('corpus', 'tq-product-ion.vendor.mzML');
    expect(readFileSync(path, 'latin1')).toMatch(/-bit integer/);
    expect((await verify(path)).faults).toEqual([]);
  });
});

test('each damaged chunk of an mzMLb is one fault', async () => {
  const { run, path } = await written('out.mzMLb', { level: 1 });
  const bytes = readFileSync(path);
  const messages = [];
  for (let at = 0; (at = bytes.indexOf(Buffer.of(0x78, 0x01), at + 1)) > 0;) {
    let length;
    try {
      length = zlib.inflateSync(bytes.subarray(at), { info: true }).engine.bytesWritten;
    } catch {
      continue;
    }
    writeFileSync(path, bytes.with(at + length - 1, ~bytes[at + length - 1]));
    const { faults } = await verify(path, run);
    expect(faults).toEqual([expect.stringMatching(/the chunk with values 1 to [\d,]+ of the dataset \w+ is damaged/)]);
    messages.push(...faults);
  }
  expect(messages).toContainEqual(
    expect.stringMatching(/MS_1000514_double is damaged, so the arrays in it cannot be read; the first is of \w+=1 /),
  );
  expect(messages).toContainEqual(expect.stringMatching(/^it cannot be read to its end: .* mzML is damaged$/));
});

test('bytes after the gzip data are a fault', async () => {
  const { path } = await written('out.mzML');
  const packed = gzipSync(readFileSync(path));
  for (const more of [Buffer.alloc(5), Buffer.from('more text')]) {
    writeFileSync(path, Buffer.concat([packed, more]));
    expect((await verify(path)).faults).toEqual([expect.stringMatching(/gzip data/)]);
  }
});

test('source checksums are recorded for all files or none', async () => {
  const { run, path } = await written('out.mzML', { index: false });
  const xml = readFileSync(path, 'utf8');
  writeFileSync(path, xml.replace(/<cvParam.*"SHA-1".*\n/, ''));
  expect((await verify(path, run)).faults).toEqual([expect.stringMatching(/has no checksum, though others have/)]);
  writeFileSync(path, xml.replaceAll(/<cvParam.*"SHA-1".*\n/g, ''));
  expect(await verify(path, run)).toMatchObject({ faults: [], checked: ['XML', 'array lengths', 'values'] });
});

test.each([
  [[], /^file must be a path, not undefined$/],
  [[3], /^file must be a path/],
  [[''], /^file must be a path/],
  [['a.mzML', { run: 'a.raw' }], /^run must be a path/],
  [['a.mzML', null], /^run must be a path, not null$/],
])('the arguments %j are an OptionError', async (args, message) => {
  const error = await verify(...args).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(OptionError);
  expect(error.message).toMatch(message);
});

test('a lack of memory is no fault of the file', async () => {
  const { path } = await written('out.mzML');
  const inflate = vi.spyOn(zlib, 'inflateSync').mockImplementation(() => new ArrayBuffer(2 ** 52));
  syncBuiltinESMExports();
  const error = await verify(path).catch((thrown) => thrown);
  inflate.mockRestore();
  syncBuiltinESMExports();
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(/out\.mzML: could not be checked for lack of memory/);
});

test.runIf(process.platform === 'linux')('mzMLb is checked in 4 GB of addresses', async () => {
  const { run, path } = await written('out.mzMLb');
  const script = `import { verify } from '${pathToFileURL(join(ROOT, 'dist/index.js'))}';
    const [path, run] = process.argv.slice(1);
    console.log(JSON.stringify([await verify(path, run), await verify(path, run + 's').catch(({ name, file }) => [name, file])]));`;
  const command = [process.execPath, '--input-type=module', '-e', script, path, run];
  const { stdout, stderr } = spawnSync('sh', ['-c', 'ulimit -v 4000000 && exec "$@"', 'sh', ...command]);
  expect(String(stderr)).toBe('');
  expect(JSON.parse(stdout)).toEqual([await verify(path, run), ['InputError', `${run}s`]]);
});
