/** A file of the run is missing, damaged or of a kind that cannot be converted. */
export class InputError extends Error {
  override readonly name = 'InputError';

  constructor(
    readonly file: string,
    readonly reason: string,
  ) {
    super(`${file}: ${reason}`);
  }
}

/** The output could not be written. */
export class OutputError extends Error {
  override readonly name = 'OutputError';

  constructor(
    readonly file: string,
    readonly reason: string,
  ) {
    super(`${file}: ${reason}`);
  }
}

/** The options are wrong whatever the input. */
export class OptionError extends Error {
  override readonly name = 'OptionError';
}

/** The machine or the installation cannot do the work, which says nothing about any run. */
export class MachineError extends Error {
  override readonly name = 'MachineError';
}

/** Whether the message was written for the user. Any other error is a fault of ours. */
export const isForUser = (error: unknown): error is Error =>
  [InputError, OutputError, OptionError, MachineError].some((kind) => error instanceof kind);

const SYSTEM_CAUSES: Record<string, string> = {
  EACCES: 'permission denied',
  EBUSY: 'another program has it open',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is larger than the system allows',
  EIO: 'the device reported an input/output error',
  EISDIR: 'is a directory',
  ELOOP: 'its symbolic links form a loop',
  EMFILE: 'the process may not open more files; raise `ulimit -n`, or use fewer --threads',
  ENAMETOOLONG: 'the name is too long',
  ENFILE: 'the system has too many files open',
  ENOENT: 'no such file or directory',
  ENOMEM: 'there is not enough memory',
  ENOSPC: 'the disk is full',
  ENOTDIR: 'part of the path is not a directory',
  EPERM: 'permission denied',
  EPIPE: 'the reader closed the pipe',
  EROFS: 'the file system is read-only',
};

const codeOf = (error: Error): string => ('code' in error ? String(error.code) : '');

/** Why something failed, in words that follow a file name. */
export function causeOf(error: unknown): string {
  if (error instanceof InputError || error instanceof OutputError) return error.reason;
  if (!(error instanceof Error)) return String(error);
  return SYSTEM_CAUSES[codeOf(error)] ?? error.message;
}

const MACHINE_CODES = /^(EMFILE|ENFILE|ENOMEM|Z_MEM_ERROR|ERR_MEMORY_ALLOCATION_FAILED|(ERR_)?MODULE_NOT_FOUND)$/;

/** For a `catch` that would blame a file for the error. */
export function rethrowIfOfMachine(error: unknown): void {
  if (error instanceof MachineError) throw error;
  if (error instanceof Error && MACHINE_CODES.test(codeOf(error)))
    throw new MachineError(causeOf(error), { cause: error });
}

/**
 * What is wrong with a file whose reading failed. Our checks throw a plain `Error` and the system's have a code, so
 * any other, such as a `TypeError`, is our own mistake. That is thrown again, as is an error of the machine.
 */
export function faultOf(error: unknown): string {
  rethrowIfOfMachine(error);
  const isOfFile = error instanceof Error && (error instanceof InputError || error.name === 'Error' || 'code' in error);
  if (!isOfFile) throw error;
  if (codeOf(error) === 'EBUSY')
    return `${causeOf(error)}, most often MassLynx; wait for the acquisition to end, or close the run there`;
  return causeOf(error);
}

export function reading<T>(file: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(file, faultOf(error));
  }
}

export function writing<T>(file: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof OutputError ? error : new OutputError(file, causeOf(error));
  }
}
