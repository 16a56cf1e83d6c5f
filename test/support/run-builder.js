/** Writes `.raw` directories. Scans may come from a generator, so a run can be larger than memory. */
import { closeSync, mkdirSync, openSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { MOBILITY_SIGNATURES, encodeFrame, encodeRecords, indexRecord, parameterTable } from './encoders.js';

export const TYPES = {
  scan: 0,
  sir: 1,
  precursor: 5,
  product: 6,
  loss: 7,
  gain: 8,
  mrm: 9,
  diodeArray: 12,
  tofMsMs: 16,
  tofMs: 18,
};

const STATISTICS = {
  stageX: [9, 'f32', 'Aim X Position'],
  stageY: [10, 'f32', 'Aim Y Position'],
  cone: [52, 'i16', 'Cone'],
  energy: [62, 'f32', 'Collision Energy'],
  pusher: [76, 'i16', 'Pusher Frequency'],
  setMass: [77, 'f32', 'Set Mass'],
  transfer: [78, 'f32', 'Collision Energy2'],
  faims: [106, 'f32', 'FAIMS Compensation Volts'],
  etd: [121, 'u8', 'ETD Fragmentation Mode'],
};

const HEADER = {
  Version: '01.00',
  'Acquired Name': 'generated',
  'Acquired Date': '05-Mar-2024',
  'Acquired Time': '09:30:00',
  Instrument: 'SYNAPTG2-Si#NotSet',
};

const numbered = (number) => String(number).padStart(number < 100 ? 3 : 4, '0');
const windowsText = (lines) => Buffer.from(lines.map((line) => `${line}\r\n`).join(''), 'latin1');
const settingLines = (settings) => Object.entries(settings).map(([key, value]) => `${key}\t\t\t${value}`);

function functionRecord({
  type = TYPES.tofMs,
  negative,
  layout = 12,
  lockSpray,
  setMass = 0,
  energy = 0,
  segments = [[50, 1200, 0.5]],
  window = [0, 0],
}) {
  const bytes = Buffer.alloc(416);
  const mode = type === TYPES.diodeArray ? 0 : negative ? 9 : 8;
  bytes.writeUInt16LE(type | (mode << 5) | (layout << 10) | (lockSpray ? 1 << 15 : 0));
  window.forEach((minutes, end) => bytes.writeFloatLE(minutes, 10 + 4 * end));
  bytes[22] = energy;
  bytes[23] = segments.length;
  bytes.writeFloatLE(setMass, 24);
  segments.forEach(([first, second, seconds], at) => {
    bytes.writeFloatLE(seconds, 32 + 4 * at);
    bytes.writeFloatLE(first, 160 + 4 * at);
    bytes.writeFloatLE(second, 288 + 4 * at);
  });
  return bytes;
}

function writeScans(path, number, { scans, layout = 12, wideIndex, mobility, statistics: shared }) {
  const file = (name) => join(path, name.replace('#', numbered(number)));
  const data = openSync(file('_FUNC#.DAT'), 'w');
  const [blocks, frames] = mobility ? ['_func#.ind', '_func#.cdt'].map((name) => openSync(file(name), 'w')) : [];
  const index = [];
  const rows = [];
  let offset = 0;
  for (const { time, mz, intensity, profile, calibrated, bins, statistics, tic } of scans) {
    const flags = 0x08 | (profile ? 0x10 : 0) | (calibrated ? 0x40 : 0);
    const total = tic ?? intensity.reduce((sum, value) => sum + value, 0);
    if (mobility) {
      if (index.length === 0)
        writeSync(
          blocks,
          Buffer.concat(
            [Buffer.from(MOBILITY_SIGNATURES[mobility]), Buffer.from(Uint32Array.of(bins.length).buffer)],
            36,
          ),
        );
      const frame = encodeFrame(mobility, bins, 60 * time);
      writeSync(blocks, frame.block);
      writeSync(frames, frame.data);
    }
    index.push(indexRecord({ offset, count: intensity.length, flags, tic: total, time }, wideIndex));
    rows.push(Object.keys(STATISTICS).map((key) => statistics?.[key] ?? shared?.[key]));
    offset += writeSync(data, encodeRecords(layout, mz, intensity));
  }
  for (const descriptor of [data, blocks, frames]) if (descriptor !== undefined) closeSync(descriptor);
  writeFileSync(file('_FUNC#.IDX'), Buffer.concat(index));
  writeFileSync(file('_FUNC#.STS'), parameterTable(Object.values(STATISTICS), rows));
}

function channelFiles(number, { voltages, compounds }) {
  const files = {};
  if (voltages)
    files[`_FUNC${numbered(number)}.EE`] = parameterTable(
      [
        [110, 'i16', 'Cone Voltage'],
        [111, 'i16', 'Collision Energy'],
      ],
      voltages,
    );
  if (compounds) {
    const names = compounds.map((name) => Buffer.concat([Buffer.from(name, 'latin1')], 1024));
    files[`_FUNC${numbered(number)}.CMP`] = Buffer.concat([
      Buffer.from(Uint32Array.of(1, names.length, 0).buffer),
      ...names,
    ]);
  }
  return files;
}

function analogFiles(analog) {
  if (analog.length === 0) return {};
  const descriptions = analog.map(({ name, unit, scale = 1 }) => [
    4,
    unit ? `${name}\0$CC$,${scale.toFixed(6)},3,0,0,${unit}` : name,
  ]);
  return Object.fromEntries([
    [
      '_CHROMS.INF',
      parameterTable(
        [
          [1, 'i32', 'Flags'],
          [2, 'text', 'Description'],
        ],
        descriptions,
      ),
    ],
    ...analog.map(({ points }, at) => [
      `_CHRO${numbered(at + 1)}.DAT`,
      parameterTable(
        [
          [1, 'f32', 'Time'],
          [2, 'f32', 'Intensity'],
        ],
        points,
      ),
    ]),
  ]);
}

/**
 * A function is { type, negative, layout, lockSpray, setMass, energy, segments, window, calibration, heading, method, statistics,
 * wideIndex, mobility, voltages, compounds, scans }; without scans it never triggered, and with `method: null` it is
 * left out of `_extern.inf`, as with `calibration: null` of the header. A scan is { time, mz, intensity, profile, calibrated, bins, statistics, tic }.
 */
export function buildRun(path, { functions, header = {}, method = {}, analog = [], files = {} }) {
  mkdirSync(path, { recursive: true });
  const calibrations = functions.flatMap(({ calibration = '0.0,1.0,T0' }, at) =>
    calibration === null ? [] : [[`Cal Function ${at + 1}`, calibration]],
  );
  const sections = functions.flatMap(({ heading = 'TOF MS FUNCTION', method: own = {} }, at) =>
    own === null ? [] : [' ', `Function Parameters - Function ${at + 1} - ${heading}`, ...settingLines(own)],
  );
  const all = {
    '_HEADER.TXT': windowsText(
      [...Object.entries({ ...HEADER, ...header }), ...calibrations].map(([key, value]) => `$$ ${key}: ${value}`),
    ),
    '_extern.inf': windowsText([
      'Created by Masslynx v4.1',
      ...settingLines({ Lteff: '1800.0', ...method }),
      ...sections,
    ]),
    '_FUNCTNS.INF': Buffer.concat(functions.map(functionRecord)),
    ...Object.assign({}, ...functions.map((fn, at) => channelFiles(at + 1, fn))),
    ...analogFiles(analog),
    ...files,
  };
  functions.forEach((fn, at) => fn.scans && writeScans(path, at + 1, fn));
  for (const [name, content] of Object.entries(all)) writeFileSync(join(path, name), content);
  return path;
}
