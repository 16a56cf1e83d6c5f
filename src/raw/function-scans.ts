/** Pairs a function's index with its DAT, and finds how much of the two is whole. */
import { InputError } from '../errors.js';
import { LIMITS, readWhole, usualName } from '../input/files.js';
import type { RunDirectory, RunFile } from '../model/run-directory.js';
import type { Damage } from '../model/run-info.js';
import { countUpTo } from '../numbers.js';
import { counted, grouped } from '../text.js';
import type { FunctionRecord } from './function-table.js';
import { impossibleSetting } from './plausibility.js';
import { LAYOUTS, type Layout } from './records.js';
import { type ScanIndex, emptyIndex, firstScans, parseScanIndex } from './scan-index.js';

export interface FunctionScans {
  data: RunFile;
  layout: Layout;
  /** Whole scans only. */
  index: ScanIndex;
  /** All the scans that the IDX lists, whether or not the DAT holds them. */
  listed: ScanIndex;
  damage: Damage[];
}

export function hasChannels({ type }: FunctionRecord): boolean {
  return type.kind === 'srm' || type.kind === 'sim';
}

/** The file, or a stand-in that says it is missing. */
export function functionFile(directory: RunDirectory, number: number, extension: string): RunFile {
  const name = usualName('_func', number, extension);
  return (
    directory.files.get(`_func${number}.${extension}`) ?? {
      name,
      path: '',
      shownAs: name,
      size: 0,
      problem: 'is missing',
    }
  );
}

function whyUnreadable(record: FunctionRecord): string | undefined {
  const { number, type } = record;
  const layout = LAYOUTS[record.layout];
  const hint = 'which cannot be read; --functions can leave it out';
  if (!type.kind) return `function ${number} is of type ${type.code} (${type.name}), ${hint}`;
  if (!layout || !(layout.hasMasses || hasChannels(record)))
    return `function ${number} (${type.name}) has record layout ${record.layout}, ${hint}`;
  const setting = impossibleSetting(record);
  return setting && `is damaged: function ${number} has the impossible ${setting}; --functions can leave it out`;
}

function firstWrongChannelCount({ count, offsets }: ScanIndex, bytesPerScan: number): number {
  for (let scan = 0; scan < count; scan++) {
    const size = offsets[scan + 1]! - offsets[scan]!;
    if (size !== 0 && size !== bytesPerScan) return scan;
  }
  return count;
}

export function openScans(directory: RunDirectory, record: FunctionRecord): FunctionScans {
  const { number } = record;
  const data = functionFile(directory, number, 'dat');
  const indexFile = functionFile(directory, number, 'idx');
  const layout = LAYOUTS[record.layout] ?? LAYOUTS[12]!;
  const nothing = (...damage: Damage[]): FunctionScans => ({
    data,
    layout,
    index: emptyIndex(),
    listed: emptyIndex(),
    damage,
  });
  // A function that never triggered leaves no scan files.
  if (!['dat', 'idx', 'sts', 'ind', 'cdt'].some((kind) => directory.files.has(`_func${number}.${kind}`)))
    return nothing();
  const refusal = whyUnreadable(record);
  if (refusal) return nothing({ file: directory.files.get('_functns.inf')!.name, reason: refusal });

  let parsed;
  try {
    parsed = parseScanIndex(readWhole(indexFile, LIMITS.tableBytes), layout.bytes);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return nothing({ file: indexFile.name, reason: `${error.reason}, so no scan of function ${number} is readable` });
  }
  const listed = parsed.index;
  const end = listed.offsets[listed.count]!;
  const inData = countUpTo(listed.offsets, data.size) - 1;
  const sound = hasChannels(record)
    ? firstWrongChannelCount(listed, record.segments.length * layout.bytes)
    : listed.count;
  const whole = data.problem ? 0 : Math.min(inData, sound);
  const readable = `${grouped(whole)} of the ${counted(parsed.listed, 'scan')} of function ${number} ${whole === 1 ? 'is' : 'are'} readable`;
  const unfinished = 'is cut short, or the run is still being acquired';

  const damage: Damage[] = [];
  if (data.problem) {
    damage.push({ file: data.name, reason: `${data.problem}: ${readable}` });
  } else if (inData < listed.count) {
    damage.push({
      file: data.name,
      reason: `${unfinished}: it has ${grouped(data.size)} of ${grouped(end)} bytes, and ${readable}`,
    });
  } else if (sound < parsed.listed) {
    damage.push({ file: indexFile.name, reason: `is damaged at scan ${sound + 1}: ${readable}` });
  } else if (end < data.size || !parsed.endsCleanly) {
    const covered = `it covers ${grouped(end)} of the ${grouped(data.size)} bytes of ${data.name}`;
    damage.push({
      file: indexFile.name,
      reason: `${unfinished}: ${covered}, and ${counted(whole, 'scan')} of function ${number} can be read`,
    });
  }
  return { data, layout, index: firstScans(listed, whole), listed, damage };
}
