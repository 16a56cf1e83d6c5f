import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { CHUNK_BYTES } from '../../src/formats/format.ts';
import { FileChecksum } from '../../src/formats/mzml/mzml-writer.ts';
import { MzmlbWriter } from '../../src/formats/mzmlb/mzmlb-writer.ts';
import fc from 'fast-check';

test("a file's checksum covers its amended start, whenever that comes", () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.integer({ min: 1, max: 300_000 }), { minLength: 1 }),
      fc.nat(),
      async (sizes, when) => {
        let file = Buffer.alloc(0);
        const checksum = new FileChecksum((bytes, position) => file.copy(bytes, 0, position));
        checksum.held = true;
        for (const [at, size] of sizes.entries()) {
          const bytes = Buffer.alloc(size, `piece ${at}`);
          checksum.add(bytes);
          file = Buffer.concat([file, bytes]);
          if (at !== when % sizes.length) continue;
          file[0] = 0;
          checksum.held = false;
        }
        expect(await checksum.digest()).toBe(createHash('sha1').update(file).digest('hex'));
      },
    ),
    { numRuns: 30 },
  ));

test('an mzMLb whose head is amended across two chunks is as if it had been right at once', async () => {
  const written = async (first, amended) => {
    const file = Buffer.alloc(4 * CHUNK_BYTES);
    const queue = {
      takeBuffer: () => new Uint8Array(CHUNK_BYTES),
      add: async (chunk, _, deliver) => deliver(chunk),
      drain: async () => undefined,
    };
    const writer = new MzmlbWriter((bytes, position) => file.set(bytes, position), queue, { zlib: false });
    await writer.writeHead(first.repeat(CHUNK_BYTES + 99));
    await writer.writeText('body'.repeat(CHUNK_BYTES / 4));
    if (amended) writer.amendHead(amended.repeat(CHUNK_BYTES + 99));
    await writer.finish();
    return file;
  };
  const right = await written('a');
  expect([(await written('0', 'a')).equals(right), (await written('0')).equals(right)]).toEqual([true, false]);
});
