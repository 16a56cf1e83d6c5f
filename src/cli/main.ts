/** The command's entry point, with all that it changes in the process. */
import '../node/platform.js';
import { runCommand } from './commands.js';
import { watchTerminal } from './terminal.js';
import { cleanUpOnSignals } from './termination.js';

cleanUpOnSignals();
watchTerminal();
void runCommand(process.argv.slice(2)).then((code) => (process.exitCode ||= code));
