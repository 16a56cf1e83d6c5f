/** The inverse of the readers: Waters records, tables and mobility frames from plain values. */

export const RECORD_BYTES = { 2: 2, 9: 6, 11: 4, 12: 8, 13: 12 };

const bitsOf = (value) => (value < 1 ? 0 : Math.floor(Math.log2(value)) + 1);

export function intensityWord(value) {
  const exponent = bitsOf(value);
  return value === 0 ? 0 : (exponent << 22) | Math.floor(value * 2 ** (21 - exponent));
}

export function massWord(mass) {
  const exponent = bitsOf(mass);
  return exponent * 2 ** 27 + Math.min(2 ** 27 - 1, Math.round(mass * 2 ** (27 - exponent)));
}

function powerOfFour(value, limit) {
  let power = 0;
  while (Math.abs(value) / 4 ** power > limit) power++;
  return [Math.trunc(value / 4 ** power), power];
}

export function encodeRecords(layout, mz, intensity) {
  const width = RECORD_BYTES[layout] ?? 8;
  const bytes = Buffer.alloc(width * intensity.length);
  for (let point = 0, at = 0; point < intensity.length; point++, at += width) {
    if (width === 2) {
      const [base, power] = powerOfFour(intensity[point], 8191);
      bytes.writeUInt16LE((base << 3) | power, at);
    } else if (width === 6) {
      const [base, power] = powerOfFour(intensity[point], 32767);
      const exponent = bitsOf(mz[point]);
      bytes.writeInt16LE(base, at);
      bytes.writeUInt32LE(
        Math.min(2 ** 23 - 1, Math.round(mz[point] * 2 ** (23 - exponent))) * 512 + (exponent << 4) + power,
        at + 2,
      );
    } else {
      bytes.writeUInt32LE(intensityWord(intensity[point]), at);
      if (width > 4) bytes.writeUInt32LE(massWord(mz[point]), at + 4);
    }
  }
  return bytes;
}

export function indexRecord({ offset, count, flags, tic, time }, wide) {
  const bytes = Buffer.alloc(wide ? 30 : 22);
  if (wide) bytes.writeBigUInt64LE(BigInt(offset), 22);
  else bytes.writeUInt32LE(offset, 0);
  bytes.writeUInt32LE(flags * 2 ** 24 + count, 4);
  bytes.writeFloatLE(tic, 8);
  bytes.writeFloatLE(time, 12);
  return bytes;
}

const FIELD_TYPES = {
  u8: [0, 1, 'writeUInt8'],
  i16: [1, 2, 'writeInt16LE'],
  i32: [2, 4, 'writeInt32LE'],
  f32: [3, 4, 'writeFloatLE'],
  text: [5, 81],
};

/** `fields` are [id, type, name]; each row has a value for each. */
export function parameterTable(fields, rows) {
  const offsets = [0];
  for (const [, type] of fields) offsets.push(offsets.at(-1) + FIELD_TYPES[type][1]);
  const start = 32 + 48 * fields.length;
  const size = offsets.at(-1);
  const bytes = Buffer.alloc(start + size * rows.length);
  [start, 1, size, fields.length].forEach((value, at) => bytes.writeUInt16LE(value, 2 * at));
  fields.forEach(([id, type, name], field) => {
    const [code, width, write] = FIELD_TYPES[type];
    const at = 32 + 48 * field;
    [id, code, offsets[field]].forEach((value, part) => bytes.writeUInt16LE(value, at + 2 * part));
    bytes.write(name, at + 6, 25, 'latin1');
    bytes.writeUInt16LE(width, at + 32);
    rows.forEach((row, record) => {
      const position = start + size * record + offsets[field];
      if (write) bytes[write](row[field] ?? 0, position);
      else bytes.write(row[field], position, width - 1, 'latin1');
    });
  });
  return bytes;
}

export function lzrw3(input) {
  const data = Buffer.concat([Buffer.from('123456789012345678'), input]);
  const slotAt = (at) => ((40543 * ((data[at] << 8) ^ (data[at + 1] << 4) ^ data[at + 2])) >>> 4) & 0xfff;
  const table = new Int32Array(4096);
  const output = [0, 0, 0, 0];
  let waiting = 18;
  for (let at = 18; at < data.length;) {
    const control = output.push(0, 0) - 2;
    for (let item = 0; item < 16 && at < data.length; item++) {
      const slot = at + 3 <= data.length ? slotAt(at) : 0;
      let length = 0;
      while (length < 18 && at + length < data.length && data[table[slot] + length] === data[at + length]) length++;
      if (length < 3) {
        output.push(data[at++]);
        if (at - waiting === 3) table[slotAt(waiting)] = waiting++;
        continue;
      }
      output[control + (item >> 3)] |= 1 << (item & 7);
      output.push(((slot >> 4) & 0xf0) | (length - 3), slot & 0xff);
      for (; waiting < at; waiting++) table[slotAt(waiting)] = waiting;
      table[slot] = at;
      waiting = at += length;
    }
  }
  return output.length > input.length + 4 ? Buffer.concat([Buffer.of(1, 0, 0, 0), input]) : Buffer.from(output);
}

const words = (type, values) => Buffer.from(type.from(values).buffer);

function packSteps(bins, key, type) {
  const steps = [];
  const long = [];
  const longBytes = bins.map((bin) => {
    const before = long.length;
    bin[key].forEach((value, point) => {
      const step = value - (bin[key][point - 1] ?? 0);
      const fits = type.of(step)[0] === step;
      steps.push(fits ? step : 0);
      if (!fits) long.push(point, step);
    });
    return 4 * (long.length - before);
  });
  return { packed: lzrw3(words(type, steps)), long: words(Int32Array, long), longBytes };
}

export const MOBILITY_SIGNATURES = { plain: [0, 0, 0, 0], flagged: [0, 1, 1, 0], packed: [2, 1, 2, 0x22] };

/** A frame's block in the `.ind` and its bytes in the `.cdt`. `bins` are { positions, intensities }. */
export function encodeFrame(layout, bins, seconds) {
  const counts = bins.map(({ positions }) => positions.length);
  const points = counts.reduce((sum, count) => sum + count, 0);
  const zeros = Buffer.alloc(4 * bins.length);
  const timesAndCounts = [
    words(
      Float32Array,
      bins.map(() => seconds),
    ),
    words(Uint32Array, counts),
  ];
  const lengths = (sections) =>
    words(
      Uint32Array,
      sections.map(({ length }) => length),
    );
  if (layout !== 'packed') {
    const sections = ['positions', 'intensities'].map((key) =>
      words(
        Uint32Array,
        bins.flatMap((bin) => bin[key]),
      ),
    );
    if (layout === 'flagged') sections.push(Buffer.alloc(points));
    return {
      block: Buffer.concat([lengths(sections), ...timesAndCounts, ...(layout === 'flagged' ? [zeros] : [])]),
      data: Buffer.concat(sections),
    };
  }
  const positions = packSteps(bins, 'positions', Uint16Array);
  const intensities = packSteps(bins, 'intensities', Int16Array);
  const flags = lzrw3(Buffer.alloc(points));
  const longBytes = [positions, intensities].map((each) => words(Uint32Array, each.longBytes));
  return {
    block: Buffer.concat([
      lengths([positions.packed, intensities.packed, flags]),
      ...longBytes,
      ...timesAndCounts,
      zeros,
    ]),
    data: Buffer.concat([positions.packed, positions.long, intensities.packed, intensities.long, flags]),
  };
}
