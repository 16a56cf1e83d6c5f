/** Makes a real run small enough to read in milliseconds, as if its acquisition had been stopped early. */

const FUNCTION_BYTES = 416;
const MAX_FUNCTIONS = 20;
const MAX_CHANNEL_FUNCTIONS = 2;
const MAX_SCANS = 70;
const MAX_POINT_BYTES = 20_000;
const MAX_ANALOG_CHANNELS = 2;
const MAX_ANALOG_POINTS = 400;
const MOBILITY_HEADER = 36;

const firstRecords = (table, count) => table.subarray(0, table.readUInt16LE(0) + count * table.readUInt16LE(4));

/** Where each scan starts, and how long an index record is. A 30-byte record has zero where the other has its offset. */
function scanOffsets(index) {
  const wide =
    index.length % 30 === 0 && index.length > 30 && index.readUInt32LE(30) === 0 && index[52] + index[53] > 0;
  const size = wide ? 30 : 22;
  const offsets = Array.from({ length: index.length / size }, (_, at) =>
    index.readUInt32LE(at * size + (wide ? 22 : 0)),
  );
  return { size, offsets };
}

/** The bytes that each frame takes in the `.ind`, and that the first `frames` take in the `.cdt`. */
function frameSizes(blocks, frames) {
  const bins = blocks.readUInt32LE(4);
  const packed = blocks[0] === 2;
  const [lengths, arrays] = packed ? [3, 5] : [2, 2];
  const block = 4 * (lengths + arrays * bins);
  let points = 0;
  for (let frame = 0; frame < frames; frame++) {
    for (let word = 0; word < lengths + (packed ? bins : 0); word++)
      points += blocks.readUInt32LE(MOBILITY_HEADER + frame * block + 4 * word);
  }
  return { bins, block, points };
}

/** `files` maps names to bytes. */
export function shortened(files) {
  const short = new Map(files);
  const spellings = new Map([...files.keys()].map((name) => [name.toUpperCase(), name]));
  const spelled = (name) => spellings.get(name);
  const cut = (name, keep) => spelled(name) && short.set(spelled(name), keep(files.get(spelled(name))));
  const cutTo = (name, length) => cut(name, (bytes) => bytes.subarray(0, length));

  cutTo('_FUNCTNS.INF', MAX_FUNCTIONS * FUNCTION_BYTES);
  cut('_EXTERN.INF', (text) => {
    const end = text.indexOf(`Parameters - Function ${MAX_FUNCTIONS + 1}`);
    return end < 0 ? text : text.subarray(0, text.lastIndexOf('\n', end) + 1);
  });
  cut('_CHROMS.INF', (table) => firstRecords(table, MAX_ANALOG_CHANNELS));
  for (const [name, bytes] of files) {
    const [, stem, family, number, extension] = /^((_FUNC|_CHRO)(\d+))\.(.*)/.exec(name.toUpperCase()) ?? [];
    // An MRM function without files is one that never triggered.
    const functions = spelled(`${stem}.EE`) ? MAX_CHANNEL_FUNCTIONS : MAX_FUNCTIONS;
    if (Number(number) > (family === '_FUNC' ? functions : MAX_ANALOG_CHANNELS)) short.delete(name);
    else if (family === '_CHRO') short.set(name, firstRecords(bytes, MAX_ANALOG_POINTS));
    else if (extension === 'IDX') {
      const { size, offsets } = scanOffsets(bytes);
      let scans = Math.min(MAX_SCANS, Math.max(3, offsets.filter((offset) => offset < MAX_POINT_BYTES).length));
      const blocks = files.get(spelled(`${stem}.IND`));
      if (blocks) {
        const frames = 2;
        const { bins, block, points } = frameSizes(blocks, frames);
        const scanForEachBin = offsets.length > (blocks.length - MOBILITY_HEADER) / block;
        scans = frames * (scanForEachBin ? bins : 1);
        cutTo(`${stem}.IND`, MOBILITY_HEADER + frames * block);
        cutTo(`${stem}.CDT`, points);
      }
      cutTo(`${stem}.IDX`, scans * size);
      cutTo(`${stem}.DAT`, offsets[scans]);
      cut(`${stem}.STS`, (table) => firstRecords(table, scans));
    }
  }
  return short;
}
