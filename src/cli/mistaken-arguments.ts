/** Notices arguments that were not meant as inputs, before the others are converted and replace their outputs. */
import { OptionError } from '../errors.js';
import { suggestsRun } from '../input/run-names.js';
import { isDirectory, statusOf } from '../node/input/disk.js';

const COMMANDS = ['info', 'extract', 'verify', 'msconvert'];
const OUTPUT_NAME = /\.(mzmlb?|mzxml|imzml|mz5|mgf)(\.gz)?$/i;
/** Such as the `ppm` of `50 ppm`, or the `2` of `--ms-level 1 2`. */
const LOOSE_WORD = /^([a-z-]+|[\d.,-]+)$/i;

export interface Argument {
  text: string;
  /** Whether runs were found at or under it. */
  holdsRuns: boolean;
}

/** How the command at hand is told its output. */
export interface OutputFlags {
  given: boolean;
  file: string;
  directory: string;
  /** Whether the outputs go in folders like those of their runs. */
  keepsTree?: boolean;
}

/** The command that begins as `word` does, or that has the same letters but for one. */
function commandLike(word: string): string | undefined {
  const lower = word.toLowerCase();
  const lacking = (from: string, other: string): number => [...from].filter((letter) => !other.includes(letter)).length;
  return COMMANDS.find(
    (command) =>
      lower.length > 2 &&
      (command.startsWith(lower.slice(0, 3)) || Math.max(lacking(lower, command), lacking(command, lower)) <= 1),
  );
}

function adviceFor(args: Argument[], at: number, output: OutputFlags): string | undefined {
  const { text, holdsRuns } = args[at]!;
  if (holdsRuns || suggestsRun(text)) return undefined;
  const missing = !statusOf(text);
  const isLast = at === args.length - 1;
  if (text.toLowerCase() === 'convert') return 'converting needs no command, so leave that word out';
  const command = LOOSE_WORD.test(text) && (COMMANDS.includes(text) || (missing && at === 0)) && commandLike(text);
  if (command) return `did you mean "waters2mzml ${command} ..."? A command comes first`;
  if (!output.given) {
    if (OUTPUT_NAME.test(text))
      return isLast
        ? `did you mean ${output.file} ${text}?`
        : `name only runs, or to check a file use "waters2mzml verify ${text} RUN"`;
    const likeFolder = missing ? /[\\/]$/.test(text) || suggestsRun(args[0]!.text) : isDirectory(text) && at === 1;
    if (isLast && likeFolder) return `if it is where the output should go, use ${output.directory} ${text}`;
  }
  return missing && LOOSE_WORD.test(text) ? 'nor is it a command or the value of an option; see --help' : undefined;
}

/** A run that is merely missing or damaged is no such mistake: it fails in its turn, and the batch goes on. */
export function refuseMistakenArguments(args: Argument[], output: OutputFlags): void {
  if (args.length < 2) return;
  for (const [at, { text }] of args.entries()) {
    const advice = adviceFor(args, at, output);
    if (advice) throw new OptionError(`${text} is not a run; ${advice}`);
  }
}
