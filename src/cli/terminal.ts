/** Everything that the command prints. Only data and what was asked for go to standard output. */
import { InputError, OptionError, causeOf, isForUser } from '../errors.js';
import { STANDARD_OUTPUT_NAME } from '../node/output/stream-output.js';
import { grouped, printable } from '../text.js';

export const EXIT = { success: 0, failure: 1, usage: 2 };

const joined = (lines: string[]): string => lines.map((line) => `${printable(line)}\n`).join('');

/** The message for a failed write to standard output. A command that awaited the write would print it a second time. */
let outputFailure: string | undefined;

export function tell(...lines: string[]): void {
  process.stderr.write(joined(lines.filter((line) => line !== outputFailure)));
}

/** A write that fails makes the command fail, and is reported once. A reader that closes the pipe, as `head` does, is not reported. */
export function watchTerminal(): void {
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    const line = `error: ${STANDARD_OUTPUT_NAME}: ${causeOf(error)}`;
    // ECONNRESET comes from a socket, which is what Node gives a child for a pipe.
    const readerLeft = error.code === 'EPIPE' || error.code === 'ECONNRESET';
    if (!readerLeft) tell(line);
    outputFailure = line;
    process.exitCode = EXIT.failure;
  });
  process.stderr.on('error', () => undefined);
}

export function print(...lines: string[]): void {
  process.stdout.write(joined(lines));
}

/** JSON leaves some characters that terminals obey unescaped. */
export function printJson(value: unknown, indent?: number): void {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  process.stdout.write(
    `${JSON.stringify(value, undefined, indent).replace(/[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g, escape)}\n`,
  );
}

/** One line for the user. `subject` is named if the error is not one of ours, which name their own. */
export function errorText(error: unknown, subject?: string): string {
  if (isForUser(error)) return error.message;
  if (process.env.WATERS2MZML_DEBUG) console.error(error);
  const cause = error instanceof Error ? error.message : String(error);
  return `${subject ? `${subject}: ` : ''}internal error: ${cause} (please report it; WATERS2MZML_DEBUG=1 shows where)`;
}

/** Goes on past an input that fails, by an error or by giving `false`, and returns the exit code. */
export async function eachInTurn<Item extends { input: string; problem?: string }>(
  items: Item[],
  handle: (item: Item) => Promise<boolean | void>,
): Promise<number> {
  let failures = 0;
  for (const item of items) {
    try {
      if (item.problem) throw new InputError(item.input, item.problem);
      if ((await handle(item)) === false) failures++;
    } catch (error) {
      if (error instanceof OptionError) throw error;
      tell(`error: ${errorText(error, item.input)}`);
      failures++;
    }
  }
  if (failures > 0 && items.length > 1) tell(`${grouped(failures)} of ${grouped(items.length)} failed`);
  return failures > 0 ? EXIT.failure : EXIT.success;
}
