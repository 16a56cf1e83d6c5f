/**
 * Damages runs, one for each seed, and prints each failure and a count of the verdicts. docs/damage.md has the result.
 * usage, after a build: npm run fuzz -- [CASES] [FIRST_SEED] [PATH/TO/dist/index.js]
 *
 * Each seed damages a run, reads it through the library with one of six sets of options, and mends it again. Odd seeds
 * take one of six generated runs, sometimes zipped. Even seeds take a temporary copy of a real run, and are skipped
 * where those are absent. The copies are cut to 70 scans or 2 frames a function, except for one case in 500.
 *
 * The damage is a zeroed 512-byte sector or 4,096-byte block, a flipped bit, a cut, a changed byte or stretch, an
 * extreme word, a splice, replaced numbers or a removed file. One case in ten damages up to three files.
 *
 *   refused    an error names a file of the run
 *   warned     there is a new warning, and masses are still positive, finite and sorted
 *   unchanged  every value and the metadata equal the sound run's
 *   possible   values differ, but the run could hold them; never accepted for a zeroed sector or block
 *   blind      a zeroed sector or block changed the output at a place that blind-spots.js lists
 *   failed     anything else
 *
 * A run could hold masses within 1% and 3 m/z of the scan window, rising times up to four times its length plus two
 * hours, and signals and settings that an instrument can produce. Damage to the points alone must also keep the number
 * of spectra, and each mass spectrum's total within 0.2%. In 1.5% of the cases the run is converted too: the output
 * must pass `verify`, and a refusal must leave no file.
 *
 * The npm script caps the heap at 400 MiB, since uncollected garbage would otherwise exceed MAX_RESIDENT_MB.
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
