/**
 * V8 reserves 10 GB of addresses for the memory of the HDF5 library, which is WebAssembly, unless Node was started with a
 * flag. So where addresses are limited, mzMLb is checked in a process that has the flag.
 */
import { InputError, causeOf } from '../errors.js';
import { startProcess } from '../node/assets.js';
import { addressSpaceLimit } from '../node/kernel-file.js';
import type { VerifyResult } from './verify-result.js';

const FLAG = '--disable-wasm-trap-handler';

/** What `process-main.ts` sends back. */
export type Answer = { result: VerifyResult } | { file: string; reason: string };

export const needsOwnProcess = (): boolean => addressSpaceLimit() < Infinity && !process.execArgv.includes(FLAG);

export function verifyInOwnProcess(path: string, runPath: string | undefined): Promise<VerifyResult> {
  return new Promise((resolve, reject) => {
    const fail = (why: string): void => reject(new InputError(path, `could not be checked, because ${why}`));
    let answer: Answer | undefined;
    startProcess('verify.cjs', runPath === undefined ? [path] : [path, runPath], {
      execArgv: [FLAG],
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    })
      .on('message', (message: Answer) => (answer = message))
      .on('error', (error) => fail(`no process could be started for it: ${causeOf(error)}`))
      .on('close', (code, signal) => {
        if (!answer)
          fail(`its process ended with ${signal ?? `code ${code}`}, perhaps for lack of memory; see \`ulimit -v\``);
        else if ('result' in answer) resolve(answer.result);
        else reject(new InputError(answer.file, answer.reason));
      });
  });
}
