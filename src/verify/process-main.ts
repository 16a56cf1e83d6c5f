/** The script of the process that `own-process.ts` starts. */
import '../node/platform.js';
import { InputError, causeOf } from '../errors.js';
import type { Answer } from './own-process.js';
import { verifyFile } from './verification.js';

const [path, runPath] = process.argv.slice(2) as [string, string?];

// Exiting removes an unpacked run, which dying of a signal would not.
for (const event of ['disconnect', 'SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT']) process.on(event, () => process.exit());

void verifyFile(path, runPath)
  .then(
    (result): Answer => ({ result }),
    (error: unknown): Answer => ({ file: error instanceof InputError ? error.file : path, reason: causeOf(error) }),
  )
  .then((answer) => process.send!(answer, () => process.disconnect()));
