/** Fills in the options that the output's format implies, and then those of the tool in `for`. */
import { formatNamed, formatOfName } from '../formats/registry.js';
import { type OptionTable, checkOptions } from './option.js';
import { PRESETS, type Preset } from './presets.js';
import {
  CONVERT_OPTIONS,
  type ConvertOptions,
  type OutputSettings,
  type Settings,
  resolveOutputSettings,
  resolveSettings,
} from './settings.js';

type Values = Readonly<Record<string, unknown>>;

/** Whether a value from a preset or format would contradict an option that is already set. */
function clashes(name: string, standing: ConvertOptions): boolean {
  if (name === 'dda') return standing.mobility === 'bins';
  if (name === 'monoisotopic') return standing.mobility === 'bins' || standing.dda === false;
  if (name === 'sumMixedMobility') return standing.mobility !== undefined;
  return false;
}

function filledIn(options: ConvertOptions, more: object | undefined): ConvertOptions {
  const added = Object.entries(more ?? {}).filter(
    ([name]) => (options as Values)[name] === undefined && !clashes(name, options),
  );
  const filled: ConvertOptions = { ...options, ...Object.fromEntries(added) };
  // `dda` cannot merge separate bins, and the tools that want those misread whole frames.
  if (!options.mobility && filled.mobility === 'bins' && (options.dda ?? options.monoisotopic)) filled.mobility = 'sum';
  return filled;
}

export function presetOf({ for: tool }: ConvertOptions): Preset | undefined {
  return tool && PRESETS[tool];
}

/** `path` is the output's, if it has one. */
export function expandOptions(asked: ConvertOptions, path?: string): ConvertOptions {
  checkOptions(CONVERT_OPTIONS, asked);
  // Derived spectra have no scan number of their own, and search engines need one.
  const given = filledIn(asked, asked.pseudoMsms ? { scanNumbers: 'unique' } : undefined);
  const { format: usual, ...forTool } = presetOf(given)?.options ?? {};
  const format = given.format ?? (formatOfName(path ?? '') ? undefined : usual);
  const named = formatOfName(format ? `.${format}` : (path ?? ''));
  return filledIn(filledIn({ ...given, format }, named && formatNamed(named.format).implies), forTool);
}

function asFlag([name, value]: [string, unknown]): string {
  const long = (CONVERT_OPTIONS as OptionTable)[name]!.flag!.usage.split(' ')[0]!;
  return value === true ? long : `${long} ${String(value)}`;
}

/** The summary's line on what `for` came to in these expanded options. */
export function describeExpansion({ options, output }: Conversion): string | undefined {
  const preset = presetOf(options);
  if (!preset) return undefined;
  const actual: Values = { ...options, format: output.format, ...(options.centroid === '1-' && { centroid: true }) };
  // That one depends on the run, and has a line of its own where it applies.
  const all = Object.entries(preset.options).filter(([name]) => name !== 'pseudoMsms');
  const holds = ([name, value]: [string, unknown]): boolean => actual[name] === value;
  const overridden = all.filter((option) => !holds(option)).map(asFlag);
  return (
    `--for ${options.for}: ${all.filter(holds).map(asFlag).join(' ') || 'nothing'}` +
    (overridden.length > 0 ? ` (other options override ${overridden.join(' ')})` : '')
  );
}

export interface Conversion {
  /** Expanded. */
  options: ConvertOptions;
  settings: Settings;
  output: OutputSettings;
}

/** `path` is absent for a stream. */
export function resolveConversion(given: ConvertOptions, path: string | undefined): Conversion {
  const options = expandOptions(given, path);
  return { options, settings: resolveSettings(options), output: resolveOutputSettings(options, path) };
}
