/** Tells what went wrong with the machine or the run from what is wrong with the file. */
import { InputError, MachineError, causeOf } from '../errors.js';

const MEMORY_CODES = ['ENOMEM', 'ERR_MEMORY_ALLOCATION_FAILED', 'Z_MEM_ERROR'];
/** In the words of V8, Emscripten and HDF5, which give no codes. */
const MEMORY_WORDS = /allocation (of \d+ bytes )?failed|out of memory|(cannot|could not) (allocate|enlarge).* memory/i;

export const lackOfMemory = (path: string): InputError =>
  new InputError(path, 'could not be checked for lack of memory, which says nothing about the file');

export function rethrowIfNoFault(path: string, error: unknown): void {
  if (error instanceof InputError || error instanceof MachineError) throw error;
  if (!(error instanceof Error)) return;
  const { code = '', syscall } = error as NodeJS.ErrnoException;
  if (MEMORY_CODES.includes(code) || MEMORY_WORDS.test(error.message)) throw lackOfMemory(path);
  if (syscall !== undefined) throw new InputError(path, causeOf(error));
}
