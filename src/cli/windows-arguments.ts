/** What Windows' users and shells do to a command line. */
import { OptionError } from '../errors.js';

/** Options whose values are free text, in which a quote may be meant. */
const TAKES_TEXT = /^--(filter|channel)(=|$)/;

/** `/?` would otherwise be a mask for every folder at the root that has a name of one letter. */
function asksForHelp(arg: string): boolean {
  return arg === '/?' || arg === '-?' || (process.platform === 'win32' && /^\/h(elp)?$/i.test(arg));
}

/** In `"my data\" -o out` the backslash escapes the quote, and the rest of the line becomes part of the path. */
function refuseEscapedQuote(arg: string): void {
  const [, path] = /^(?:--[\w-]+=)?([^"]+)"(?: |$)/.exec(arg) ?? [];
  if (path === undefined) return;
  throw new OptionError(
    `the argument ${arg} has a quote in it, because Windows does not take \\" for the end of a quoted path; ` +
      `leave out the last backslash, or write "${path}/"`,
  );
}

/** Returns the arguments with `--help` for Windows' ways to ask for it. */
export function readWindowsArguments(args: string[]): string[] {
  return args.map((arg, at) => {
    if (TAKES_TEXT.test(arg) || TAKES_TEXT.exec(args[at - 1] ?? '')?.[2] === '') return arg;
    if (process.platform === 'win32') refuseEscapedQuote(arg);
    return asksForHelp(arg) ? '--help' : arg;
  });
}
