/** Turns each seed into one damaged run, reads it and has the oracle judge the reading. */
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { seeded } from '../support/peaks.js';
import { isBlindSpot } from './blind-spots.js';
import { GENERATED_RUNS } from './generated-runs.js';
import { anyMutation, oneOf } from './mutations.js';
import { faultOfSound, judge, summarize } from './oracle.js';
import { conversionFault, readRun } from './reading.js';
import { generatedSubject, kindOfFile, realSubject, replaceFile, zippedSubject } from './subjects.js';

const OPTIONS = [
  {},
  { uv: true, processed: true, keepLockSpray: true },
  { salvage: true, uv: true, processed: true, keepLockSpray: true },
  { mobility: 'bins', zeros: 'flanked', salvage: true },
  { mobility: 'sum', centroid: true, dda: true },
];
/** Scans by the hundred make these the slowest options. */
const SELDOM = { srmAsSpectra: true, uv: true };
const ENCODINGS = [{}, {}, { compression: 'numpress' }, { format: 'mzMLb' }];
const SHARES = { zipped: 0.015, wholeRun: 0.002, seldom: 0.04, severalFiles: 0.1, converted: 0.015 };

/** Odd seeds damage a generated run, and even ones a real run. */
export const needsCorpus = (seed) => seed % 2 === 0;

function chooseRun(seed, random, corpus) {
  if (needsCorpus(seed)) {
    const runs = readdirSync(corpus).filter((name) => name.endsWith('.raw'));
    const [name, whole] = [oneOf(random, runs.sort()), random() < SHARES.wholeRun];
    return [whole ? name : `${name} shortened`, (folder) => realSubject(folder, join(corpus, name), { whole })];
  }
  const name = oneOf(random, Object.keys(GENERATED_RUNS));
  return random() < SHARES.zipped
    ? [`${name} zipped`, (folder) => zippedSubject(folder, name)]
    : [name, (folder) => generatedSubject(folder, name)];
}

/** Each kind of file is as likely as any other, however many of it the run has. */
function chooseChanges({ files, namesByKind }, random) {
  const change = () => {
    const [name, mutation] = [oneOf(random, oneOf(random, namesByKind)), anyMutation(random)];
    const sound = files.get(name);
    return { name, mutation, bytes: sound.length > 0 ? mutation.apply(sound, random) : sound };
  };
  const changes = random() < SHARES.severalFiles ? [change(), change(), change()] : [change()];
  return [...new Map(changes.map((each) => [each.name, each])).values()];
}

function describeChange({ files }, { name, mutation, bytes }) {
  const at = bytes ? files.get(name).findIndex((byte, offset) => byte !== bytes[offset]) : -1;
  return `${name}: ${mutation.name}${at < 0 ? '' : ` at byte ${at}`}`;
}

async function soundReading(library, subject, options) {
  if (!subject.soundReadings.has(options)) {
    const reading = await readRun(library, subject.input, options);
    const sound = reading.refusal ? undefined : summarize(reading);
    const fault = reading.refusal ?? faultOfSound(reading, sound);
    if (fault) throw new Error(`${subject.input} is not sound: ${fault}`);
    subject.soundReadings.set(options, sound);
  }
  return subject.soundReadings.get(options);
}

async function runCase(library, subject, random, outputFolder) {
  const options = random() < SHARES.seldom ? SELDOM : oneOf(random, OPTIONS);
  const sound = await soundReading(library, subject, options);
  const changes = chooseChanges(subject, random);
  const alone = changes.length === 1 ? changes[0] : undefined;
  const file = alone ? kindOfFile(alone.name) : 'several';
  const zeroedBlock = alone?.mutation.zeroesBlock;
  const damage = {
    zeroedBlock,
    inBlindSpot: zeroedBlock && isBlindSpot(file, subject.files.get(alone.name), alone.bytes),
    // Centroiding weighs a point by its distance from the next, so there a moved mass changes the total.
    onlyPoints: ['_FUNC.DAT', '_FUNC.CDT'].includes(file) && !options.centroid,
  };
  let outcome;
  try {
    for (const { name, bytes } of changes) replaceFile(subject, name, bytes);
    const reading = await readRun(library, subject.input, options);
    outcome = judge(reading, sound, damage);
    if (random() < SHARES.converted && !outcome.fault) {
      const encoded = { ...options, ...oneOf(random, ENCODINGS) };
      const fault = await conversionFault(library, subject.input, encoded, outputFolder, reading);
      outcome = fault ? { fault } : { ...outcome, converted: true };
    }
  } catch (error) {
    outcome = { fault: error.stack };
  } finally {
    for (const { name } of changes) replaceFile(subject, name, subject.files.get(name));
  }
  return {
    ...outcome,
    file,
    mutation: alone?.mutation.name ?? 'several',
    damage:
      outcome.fault &&
      `${changes.map((each) => describeChange(subject, each)).join(', ')} with ${JSON.stringify(options)}`,
  };
}

/**
 * Yields `{ seed, run, file, mutation }` for each seed, with the oracle's `verdict` or with `fault` and `damage`.
 * Where there is no folder `corpus`, the verdict on a seed that needs it is "skipped".
 */
export async function* fuzz(library, seeds, corpus) {
  const scratch = mkdtempSync(join(tmpdir(), 'waters2mzml-fuzz-'));
  const outputFolder = join(scratch, 'output');
  const subjects = new Map();
  try {
    mkdirSync(outputFolder);
    for (const seed of seeds) {
      if (needsCorpus(seed) && !existsSync(corpus)) {
        yield { seed, verdict: 'skipped' };
        continue;
      }
      const random = seeded(Math.imul(seed, 0x9e3779b1));
      const [run, make] = chooseRun(seed, random, corpus);
      if (!subjects.has(run)) subjects.set(run, await make(join(scratch, run)));
      yield { seed, run, ...(await runCase(library, subjects.get(run), random, outputFolder)) };
    }
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
