import { InputError, OptionError } from '../errors.js';
import { grouped } from '../text.js';
import { EXIT, errorText, tell } from './terminal.js';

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
