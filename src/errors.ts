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

const SYSTEM_CAUSES: Record<string, string> = {
  EACCES: 'permission denied',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is larger than the system allows',
  EIO: 'the device reported an input/output error',
  EISDIR: 'is a directory',
  ELOOP: 'its symbolic links form a loop',
  EMFILE: 'the process may not open more files; raise `ulimit -n`, or use fewer --threads',
  ENAMETOOLONG: 'the name is too long',
  ENOENT: 'no such file or directory',
  ENOSPC: 'the disk is full',
  ENOTDIR: 'part of the path is not a directory',
  EPERM: 'permission denied',
  EPIPE: 'the reader closed the pipe',
  EROFS: 'the file system is read-only',
};

/** Why something failed, in words that follow a file name. */
export function causeOf(error: unknown): string {
  if (error instanceof InputError || error instanceof OutputError) return error.reason;
  if (!(error instanceof Error)) return String(error);
  return SYSTEM_CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? error.message;
}

export function reading<T>(file: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(file, causeOf(error));
  }
}

export function writing<T>(file: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof OutputError ? error : new OutputError(file, causeOf(error));
  }
}
