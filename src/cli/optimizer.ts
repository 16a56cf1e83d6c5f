import { createRequire } from 'node:module';

/** Bytes of bytecode that a function runs before it is optimised; 15 times V8's default. */
const INTERRUPT_BUDGET = 2_000_000;

/**
 * Each thread optimises its own copy of the code, and for what runs once a spectrum that takes longer than it saves;
 * see docs/performance.md. The setting holds for the process, so only the command makes it. Later versions lack it.
 */
export function optimizeOnlyHotCode(): void {
  if (!process.versions.v8.startsWith('11.')) return;
  // Loading this module would slow a small run.
  const v8 = createRequire(process.execPath)('node:v8') as typeof import('node:v8');
  v8.setFlagsFromString(`--interrupt-budget=${INTERRUPT_BUDGET}`);
}
