/** `_PROCnnn`: single spectra saved from processing in MassLynx. */
import { float32At, uint16At, uint32At } from '../bytes.js';
import { InputError } from '../errors.js';
import { fileNumbers, readPart, usualName } from '../input/files.js';
import type { RunDirectory, RunFile } from '../model/run-directory.js';
import { ANY_COUNT, ANY_MASS, EARLIEST_TIME, LONGEST_PAUSE } from './plausibility.js';
import type { RawFunction } from './raw-function.js';
import { LAYOUTS } from './records.js';
import { COUNT_MASK, SCAN_FLAGS, emptyIndex } from './scan-index.js';

const RECORD_SIZES = [22, 30];
const LAYOUT = LAYOUTS[13]!;

/** The numbers of the spectra that have both IDX and DAT, and the names of the files that MassLynx left of others. */
export function listProcessed(directory: RunDirectory): { whole: number[]; leftovers: string[] } {
  const fileOf = (number: number, extension: string): RunFile | undefined =>
    directory.files.get(`_proc${number}.${extension}`);
  const isWhole = (number: number): boolean => Boolean(fileOf(number, 'idx') && fileOf(number, 'dat'));
  const numbers = fileNumbers(directory, '_proc');
  const leftovers = numbers
    .filter((number) => !isWhole(number))
    .flatMap((number) => ['idx', 'dat', 'sts', 'max'].flatMap((extension) => fileOf(number, extension)?.name ?? []));
  return { whole: numbers.filter(isWhole), leftovers };
}

/**
 * Opens the processed spectrum `number` as a function with one scan. The files do not say which function they
 * came from, so `parent` only lends its number, polarity and calibration.
 */
export function openProcessed(directory: RunDirectory, number: number, parent: RawFunction): RawFunction {
  const file = (extension: string): RunFile => {
    const found = directory.files.get(`_proc${number}.${extension}`);
    if (found && !found.problem) return found;
    throw new InputError(
      found?.shownAs ?? `${directory.shownAs}/${usualName('_proc', number, extension)}`,
      found?.problem ?? 'is missing',
    );
  };
  const data = file('dat');
  const record = readPart(file('idx'), 0, Math.max(...RECORD_SIZES) + 1);
  if (!RECORD_SIZES.includes(record.length))
    throw new InputError(file('idx').shownAs, 'is not one 30-byte index record, nor one of 22 bytes');
  const points = data.size / LAYOUT.bytes;
  // Descriptions differ on whether the flags are byte 7 or byte 6; the DAT's size tells.
  const flags =
    (uint32At(record, 4) & COUNT_MASK) === points
      ? record[7]
      : record[7] === 0 && uint16At(record, 4) === points
        ? record[6]
        : undefined;
  if (flags === undefined)
    throw new InputError(data.shownAs, `has ${data.size} bytes, which is not what its index record says`);
  const time = float32At(record, 12);
  if (!(time >= EARLIEST_TIME && time <= (parent.times.at(-1) ?? 0) + LONGEST_PAUSE))
    throw new InputError(file('idx').shownAs, 'has no valid time');

  const index = emptyIndex(1);
  const neutral = (flags & SCAN_FLAGS.molecularMasses) !== 0 || directory.files.has(`_proc${number}.max`);
  index.offsets[1] = data.size;
  index.flags[0] = neutral ? flags | SCAN_FLAGS.molecularMasses | SCAN_FLAGS.calibrated : flags;
  index.times[0] = time;
  return {
    ...parent,
    // Processing resamples a spectrum evenly in mass.
    type: { ...parent.type, timeOfFlight: false },
    lockSpray: false,
    store: {
      data,
      layout: LAYOUT,
      index,
      calibration: parent.store.calibration,
      possibleMasses: ANY_MASS,
      possibleIntensities: ANY_COUNT,
      storedTic: 'unrelated',
    },
    times: index.times,
    recordsPerScan: 1,
    massRange: undefined,
    statistics: {},
    bins: undefined,
    impossibleScans: new Set(),
    piece: undefined,
    damage: [],
  };
}
