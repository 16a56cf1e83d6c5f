/** A run with its small files parsed. It is plain data, so workers can be handed parts of it. */
import { InputError } from '../errors.js';
import { fileNumbers, readOptional } from '../input/files.js';
import type { RunDirectory } from '../model/run-directory.js';
import type { Damage, RunMetadata } from '../model/run-info.js';
import type { IsolationOffsets } from '../model/spectrum.js';
import { platform } from '../platform.js';
import { counted } from '../text.js';
import { Acquisitions } from './acquisitions.js';
import { type AnalogChannel, listAnalogChannels } from './analog.js';
import { readIsolationOffsets } from './dda-isolation.js';
import { type Method, NO_METHOD, readMethod } from './extern.js';
import { readFunctionTable } from './function-table.js';
import { type Header, readHeader } from './header.js';
import { readMetadata } from './metadata.js';
import { openFunction } from './open-function.js';
import { warnOfMissingFunctions } from './plausibility.js';
import type { RawFunction } from './raw-function.js';
import { type Role, assignRoles } from './roles.js';

export interface RawRun {
  directory: RunDirectory;
  metadata: RunMetadata;
  method: Method;
  /** Function n and its role are at n − 1. */
  functions: RawFunction[];
  roles: Role[];
  analogChannels: AnalogChannel[];
  isolationOffsets?: IsolationOffsets;
  /** Functions that have files, or part of a record, but that `_FUNCTNS.INF` does not describe. */
  undeclared?: { numbers: number[]; damage: Damage };
  warnings: string[];
}

function openHeader({ files }: RunDirectory, warnings: string[]): Header | Damage {
  const file = files.get('_header.txt');
  let reason = 'is missing';
  try {
    if (file) return readHeader(file, warnings);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    reason = error.reason;
  }
  const name = file?.name ?? '_HEADER.TXT';
  warnings.push(`${name}: ${reason}; the instrument and sample are unknown`);
  return { file: name, reason };
}

function parseRun(directory: RunDirectory): RawRun {
  const tableFile = directory.files.get('_functns.inf');
  if (!tableFile) {
    throw new InputError(
      platform.joinPath(directory.shownAs, '_FUNCTNS.INF'),
      'is missing, and nothing else says what the functions are',
    );
  }
  const { records, cutShort } = readFunctionTable(tableFile);
  const warnings: string[] = [];
  const header = openHeader(directory, warnings);
  const withoutMethod = 'MSe ramps, SONAR settings and the lock mass are unknown';
  const method = readOptional(directory.files.get('_extern.inf'), warnings, withoutMethod, (file) =>
    readMethod(file, warnings),
  );
  const context = { directory, header, method: method ?? NO_METHOD, acquisitions: new Acquisitions(), warnings };
  // Where no function carries the lock-spray flag, the method may still have a section headed REFERENCE.
  const flagged = records.some(({ lockSpray }) => lockSpray);
  const isReference = (number: number): boolean => method?.functions.get(number)?.heading.toUpperCase() === 'REFERENCE';
  const functions = records.map((record) =>
    openFunction(context, flagged ? record : { ...record, lockSpray: isReference(record.number) }),
  );
  warnOfMissingFunctions(functions, warnings);
  const undeclared = fileNumbers(directory, '_func').filter((number) => number > records.length);
  if (cutShort) undeclared.push(records.length + 1);
  const reason = `is cut short: it describes only ${counted(records.length, 'function')}, and no later one is readable; --functions 1-${records.length} leaves them out`;
  return {
    directory,
    metadata: readMetadata(context, functions),
    method: context.method,
    functions,
    roles: assignRoles(functions),
    analogChannels: listAnalogChannels(directory, warnings),
    isolationOffsets: readOptional(
      directory.files.get('_dda.inf'),
      warnings,
      'the isolation window is left out',
      readIsolationOffsets,
    ),
    undeclared: undeclared.length > 0 ? { numbers: undeclared, damage: { file: tableFile.name, reason } } : undefined,
    warnings,
  };
}

/** Pass `withPoints: false` when no scan will be read, which spares unzipping them. */
export async function openRawRun(
  path: string,
  options: { withPoints?: boolean; abort?: AbortSignal } = {},
): Promise<RawRun> {
  const directory = await platform.locateRun(path, options.withPoints ?? true, options.abort);
  try {
    return parseRun(directory);
  } catch (error) {
    directory.close();
    throw error;
  }
}
