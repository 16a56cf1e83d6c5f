/**
 * Damages runs, one for each seed, and prints each failure and a count of the verdicts. docs/damage.md has the method.
 * usage: node test/fuzz/main.js [CASES] [FIRST_SEED] [LIBRARY]
 */
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { fuzz } from './fuzzer.js';

const ROOT = resolve(import.meta.dirname, '../..');
const CORPUS = resolve(ROOT, '../shared/corpus');
/** Catches a count that is believed. The oracle itself holds every spectrum of a whole imaging run. */
const MAX_RESIDENT_MB = 1024;

const [cases = 20_000, firstSeed = 1, entry = resolve(ROOT, 'dist/index.js')] = process.argv.slice(2);
const library = await import(pathToFileURL(resolve(entry)).href);
const seeds = Array.from({ length: Number(cases) }, (_, at) => Number(firstSeed) + at);

const tables = { mutation: {}, file: {} };
const NO_VERDICTS = { refused: 0, warned: 0, unchanged: 0, possible: 0, blind: 0, failed: 0 };
const totals = { ...NO_VERDICTS, skipped: 0, converted: 0 };
for await (const outcome of fuzz(library, seeds, CORPUS)) {
  const { seed, run, damage, fault, converted, verdict = 'failed' } = outcome;
  if (fault) console.error(`seed ${seed}, ${run}, ${damage}: ${fault}`);
  totals[verdict]++;
  if (converted) totals.converted++;
  if (verdict === 'skipped') continue;
  for (const [key, table] of Object.entries(tables)) (table[outcome[key]] ??= { ...NO_VERDICTS })[verdict]++;
}

if (totals.skipped > 0) console.warn(`skipped the ${totals.skipped} cases on real runs: ${CORPUS} not found`);
for (const table of Object.values(tables)) console.table(Object.fromEntries(Object.entries(table).sort()));
const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
const cost = { cpuSeconds: Math.round((userCPUTime + systemCPUTime) / 1e6), residentMb: Math.round(maxRSS / 1024) };
console.log(JSON.stringify({ ...totals, ...cost }));
process.exitCode = totals.failed > 0 || cost.residentMb > MAX_RESIDENT_MB ? 1 : 0;
