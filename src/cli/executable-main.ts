/** The entry point of the self-contained executables, in place of `main.ts`. */
import '../node/platform.js';
import { readAsset } from '../node/assets.js';
import { runDroppedOrCommand } from './dropped.js';
import { watchTerminal } from './terminal.js';
import { cleanUpOnSignals } from './termination.js';

const args = process.argv.slice(2);

if (process.send && args[0] === 'verify.cjs') {
  // The executable has no other Node to start, so `startProcess` starts it again and names the script.
  process.argv.splice(2, 1);
  void import('../verify/process-main.js');
} else {
  cleanUpOnSignals();
  watchTerminal();
  if (args.length === 1 && /^--licen[cs]es?$/.test(args[0]!)) process.stdout.write(readAsset('LICENSES.txt'));
  else void runDroppedOrCommand(args).then((code) => (process.exitCode ||= code));
}
