/**
 * What no converter can avoid: reading and hashing the scans, and hashing and writing the output.
 * Arguments: the output, its size, `sync` or `leave`, and the files to read.
 */
const { createHash } = require('node:crypto');
const { closeSync, fsyncSync, openSync, readSync, writeSync } = require('node:fs');

const [output, size, ending, ...inputs] = process.argv.slice(2);
const piece = Buffer.allocUnsafeSlow(1 << 20);
for (const input of inputs) {
  const [hash, descriptor] = [createHash('sha1'), openSync(input, 'r')];
  for (let length; (length = readSync(descriptor, piece)) > 0;) hash.update(piece.subarray(0, length));
  hash.digest();
  closeSync(descriptor);
}
const [hash, descriptor] = [createHash('sha1'), openSync(output, 'w')];
for (let left = Number(size); left > 0;) {
  const bytes = piece.subarray(0, left);
  hash.update(bytes);
  left -= writeSync(descriptor, bytes);
}
hash.digest();
if (ending === 'sync') fsyncSync(descriptor);
