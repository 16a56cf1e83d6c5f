/** Which runs `--settled`, `--update` and `--skip-existing` leave alone. */
import { pathsOf } from '../../convert/parts.js';
import { formatNamed } from '../../formats/registry.js';
import { lastChange } from '../../node/input/changes.js';
import { allExist, outputKey } from '../../node/run-task.js';
import { resolveConversion } from '../../options/expand.js';
import type { ConvertOptions } from '../../options/settings.js';
import { STANDARD_OUTPUT, type Target } from '../targets.js';
import { ExistingOutputs } from './existing-outputs.js';

export interface SkipOptions {
  /** Minutes. */
  settled?: number;
  update?: boolean;
  skipExisting?: boolean;
}

export interface Skip {
  reason: 'unsettled' | 'current' | 'exists';
  /** Printed after the run's name. */
  message: string;
  warnings?: string[];
}

export interface Verdict {
  skip?: Skip;
  /** Why `--update` replaces an output that exists. */
  outdated?: string;
}

function unsettled(input: string, minutes: number): Skip | undefined {
  // A file's time has fractions of a millisecond, and the clock has none.
  const age = (Date.now() - Math.floor(lastChange(input))) / 60_000;
  if (age >= minutes) return undefined;
  const span = `${Number(Math.abs(age).toFixed(1))} min`;
  if (age >= -minutes)
    return { reason: 'unsettled', message: `left for later, since it changed ${age > 0 ? span : '0 min'} ago` };
  // Under -q such a run would otherwise wait unseen, perhaps for years.
  const warnings = [`it is dated ${span} ahead of this computer's clock, and --settled waits until that has passed`];
  return { reason: 'unsettled', message: 'left for later', warnings };
}

export class Skipping {
  private readonly outputs: ExistingOutputs;

  constructor(
    private readonly options: ConvertOptions,
    private readonly flags: SkipOptions,
  ) {
    this.outputs = new ExistingOutputs(options);
  }

  async judge(target: Target): Promise<Verdict> {
    const { input, output, problem } = target;
    const { settled, update, skipExisting } = this.flags;
    // This comes first, since half a copy may not be readable yet.
    const skip = settled ? unsettled(input, settled) : undefined;
    if (skip || problem || output === STANDARD_OUTPUT) return { skip };
    if (update) {
      const found = this.outputs.find(output);
      if (found.length === 0) return {};
      const outdated = await this.outputs.whyOutOfDate(target, found);
      return outdated
        ? { outdated }
        : { skip: { reason: 'current', message: 'skipped, since its output is up to date' } };
    }
    if (!skipExisting) return {};
    const format = formatNamed(resolveConversion(this.options, output).output.format);
    return allExist(pathsOf(output, format)) ? { skip: await this.skipAsExisting(target) } : {};
  }

  async skipAsExisting(target: Target): Promise<Skip> {
    // Several images have names of their own, and none is `output`.
    const found = allExist([target.output]) ? `${target.output} exists` : 'the files of all its images exist';
    const warnings = (await this.outputs.faults(target)).map((fault) => `skipped, but ${fault}`);
    return { reason: 'exists', message: `skipped, since ${found}`, warnings };
  }

  /** Warns of images that an updated run no longer has. `taken` are the outputs of the batch, by `outputKey`. */
  obsoleteImageWarnings(
    { output, outdated }: Target & Verdict,
    written: string[],
    taken: Map<string, string>,
  ): string[] {
    if (!outdated) return [];
    return this.outputs
      .find(output)
      .filter(({ path }) => !written.includes(path) && (path === output || !taken.has(outputKey(path))))
      .map(({ path }) => `${path} was not replaced; remove it if it is an image that the run no longer has`);
  }
}
