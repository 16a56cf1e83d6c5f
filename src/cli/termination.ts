/** Removes the temporary files when a signal ends the process. */
import { constants } from 'node:os';
import { removeAllTemporary } from '../node/temporary.js';

/**
 * All that end a process and that Node lets us catch. It ignores SIGPIPE and SIGXFSZ, keeps SIGUSR1 for its debugger,
 * and cannot safely run a script after SIGSEGV, SIGBUS, SIGFPE or SIGILL.
 */
const TERMINATING: NodeJS.Signals[] = [
  'SIGINT',
  'SIGTERM',
  'SIGHUP',
  'SIGQUIT',
  'SIGXCPU',
  'SIGUSR2',
  'SIGALRM',
  'SIGVTALRM',
  'SIGPROF',
  'SIGABRT',
  'SIGTRAP',
  'SIGSYS',
  'SIGBREAK',
  ...(process.platform === 'linux' ? (['SIGIO', 'SIGPWR', 'SIGSTKFLT'] as const) : []),
];
const SIGNAL_EXIT_BASE = 128;

/** Node's profiler and its options such as --report-on-signal give a signal another meaning. */
function isTaken(signal: NodeJS.Signals): boolean {
  if (signal === 'SIGPROF')
    return /--(cpu-prof|prof|inspect)/.test([...process.execArgv, process.env.NODE_OPTIONS].join());
  return signal === 'SIGUSR2' && process.listenerCount(signal) > 0;
}

export function cleanUpOnSignals(): void {
  for (const signal of TERMINATING.filter((name) => name in constants.signals && !isTaken(name))) {
    process.on(signal, function end() {
      // Still listening, or a second signal would cut this short.
      removeAllTemporary();
      process.off(signal, end);
      try {
        // Raised again with no listener, so that a shell or workflow engine sees how the process ended.
        process.kill(process.pid, signal);
      } finally {
        // A container's first process outlives that, and Windows cannot raise every signal.
        process.exit(SIGNAL_EXIT_BASE + constants.signals[signal]);
      }
    });
  }
}
