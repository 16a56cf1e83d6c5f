/** Gathers what describes a run as a whole from its text files. */
import { readOptional } from '../input/files.js';
import { runName } from '../input/run-names.js';
import { readText } from '../input/text-file.js';
import type { Instrument, RunMetadata } from '../model/run-info.js';
import { readCcsCalibration } from './ccs.js';
import { acquisitionTimestamp, methodName, splitInstrument } from './header.js';
import type { RunContext } from './open-function.js';
import type { RawFunction } from './raw-function.js';

function analyzersOf(model: string, functions: RawFunction[]): Instrument['analyzers'] {
  if (functions.some((fn) => fn.type.timeOfFlight)) {
    const hybrid = /synapt|q-?tof|vion|cyclic|mrt/i.test(model) || functions.some((fn) => fn.type.kind === 'msn');
    return hybrid ? ['quadrupole', 'time-of-flight'] : ['time-of-flight'];
  }
  if (/TQ|quattro/i.test(model) || functions.some((fn) => fn.type.tandem)) return ['quadrupole', 'quadrupole'];
  return functions.some((fn) => fn.type.kind && fn.polarity) ? ['quadrupole'] : [];
}

export function readMetadata(
  { directory, header, method, warnings }: RunContext,
  functions: RawFunction[],
): RunMetadata {
  const field = (key: string): string | undefined => (header instanceof Map && header.get(key)) || undefined;
  const date = field('acquired date');
  const time = field('acquired time') ?? '';
  const acquiredAt = date && acquisitionTimestamp(date, time);
  if (date && !acquiredAt) {
    warnings.push(
      `_HEADER.TXT: the acquisition time "${`${date} ${time}`.trim()}" is unreadable or ambiguous, and is left out`,
    );
  }
  const { model, serialNumber } = splitInstrument(field('instrument'));
  const source = functions.find((fn) => fn.source)?.source;
  const inletText = readOptional(directory.files.get('_inlet.inf'), warnings, 'the inlet method is left out', readText);
  return {
    name: runName(directory.name),
    acquiredAt,
    instrument: {
      model,
      serialNumber,
      source: method.desi && source === 'ESI' ? 'DESI' : source,
      analyzers: analyzersOf(model ?? '', functions),
      massLynxVersion: method.massLynxVersion,
    },
    sample: {
      name: field('acquired name'),
      id: field('sampleid'),
      description: field('sample description'),
      vial: field('bottle number'),
      operator: field('user name'),
      laboratory: field('laboratory name'),
      jobCode: field('job code'),
      taskCode: field('task code'),
      submitter: field('submitter'),
      conditions: field('conditions'),
      plate: field('plate desc'),
    },
    methods: {
      ms: methodName(field('ms method')),
      tune: methodName(field('tune method')),
      inlet: methodName(field('inlet method')),
      inletText: inletText?.replaceAll('\0', '').trim() || undefined,
    },
    ccsCalibration: readOptional(
      directory.files.get('mob_cal.csv'),
      warnings,
      'the CCS calibration is left out',
      (file) => readCcsCalibration(file, method.edcCoefficient),
    ),
  };
}
