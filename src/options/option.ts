/** How an option is declared, and the usual checks. Callers and recorded recipes may pass anything. */
import { OptionError } from '../errors.js';
import { parseDecimal } from '../input/text-file.js';
import type { OutputStream } from '../model/output.js';

const PART = /^(\d+)(?:(-)(\d*))?$/;

function rangesOf(set: string): ([number, number] | undefined)[] {
  return set.split(',').map((part) => {
    const match = PART.exec(part.trim());
    const from = Number(match?.[1]);
    const to = !match?.[2] ? from : match[3] ? Number(match[3]) : Infinity;
    return from <= to ? [from, to] : undefined;
  });
}

export function isNumberSet(set: string): boolean {
  return rangesOf(set).every((range) => range !== undefined);
}

/** An absent set holds everything, even an absent number. */
export function inSet(set: string | undefined, number: number | undefined): boolean {
  return (
    set === undefined ||
    rangesOf(set).some((range) => range && number !== undefined && number >= range[0] && number <= range[1])
  );
}

/** A number of m/z, or a text such as "50ppm". Nothing if the text is no positive tolerance. */
export function parseTolerance(text: string): number | string | undefined {
  const [, amount, unit] = /^(.*?)\s*(ppm|da)?$/is.exec(text.trim())!;
  const value = parseDecimal(amount);
  if (value === undefined || value <= 0) return undefined;
  return unit?.toLowerCase() === 'ppm' ? `${value}ppm` : value;
}

/** The tolerance in m/z units at the given m/z. */
export function toleranceAt(tolerance: number | string, mz: number): number {
  const parsed = parseTolerance(String(tolerance))!;
  return typeof parsed === 'number' ? parsed : parseFloat(parsed) * 1e-6 * mz;
}

export interface Check<Value> {
  test: (value: unknown) => value is Value;
  /** Completes the error message "… must be". */
  expected: string;
  /** Makes a value, which is then tested, from a flag's argument and what the same flag gave before. */
  parse?: (text: string, previous?: unknown) => unknown;
  /** Replaces `expected` on the command line, where an argument is written differently from the library's value. */
  form?: string;
  /** A repeated flag adds to its value, where otherwise the last one counts. */
  accumulates?: boolean;
  choices?: readonly (string | number | boolean)[];
}

export type Group = 'Output' | 'Content' | 'Processing' | 'Filters' | 'Running';

export interface Flag {
  /** Such as `--level <N>`. Without an argument it sets `true`, or `false` if it starts with `--no-`. */
  usage: string;
  help: string;
  group: Group;
  /** Whether `--no-` before its name sets `false`, to overrule a preset. */
  negatable?: boolean;
}

export interface Option<Value, Setting> {
  check: Check<Value>;
  /** Absent for an option that only the library has. */
  flag?: Flag;
  /** Turns the option into its setting: the default is filled in, and values that mean the same become one. */
  settle: (value: Value | undefined) => Setting;
}

/** Any table of options, for code that treats them all alike. */
export type OptionTable = Record<string, { check: Check<unknown>; flag?: Flag; settle: (value: never) => unknown }>;

export type ValuesOf<Table> = {
  -readonly [Name in keyof Table]?: Table[Name] extends { check: Check<infer Value> } ? Value : never;
};
export type SettingsOf<Table> = {
  -readonly [Name in keyof Table]: Table[Name] extends { settle: (value: never) => infer Setting } ? Setting : never;
};

export const negatable = (plain: Flag): Flag => ({ ...plain, negatable: true });
export const flag = (group: Group, usage: string, help: string): Flag => ({ group, usage, help });

/** An option that is absent unless given. */
export function optional<Value>(check: Check<Value>, itsFlag?: Flag): Option<Value, Value | undefined> {
  return { check, flag: itsFlag, settle: (value) => value };
}

export function defaulted<Value>(check: Check<Value>, usual: NoInfer<Value>, itsFlag?: Flag): Option<Value, Value> {
  return { check, flag: itsFlag, settle: (value) => value ?? usual };
}

/** An option whose setting differs from the value given, such as a set of numbers that becomes text. */
export function settled<Value, Setting>(
  check: Check<Value>,
  settle: (value: Value | undefined) => Setting,
  itsFlag?: Flag,
): Option<Value, Setting> {
  return { check, flag: itsFlag, settle };
}

export function check<Value>(
  test: (value: unknown) => boolean,
  expected: string,
  more: Pick<Check<Value>, 'parse' | 'form' | 'accumulates'> = {},
): Check<Value> {
  return { test: test as Check<Value>['test'], expected, ...more };
}

export const decimal = (text: string | undefined): number => parseDecimal(text) ?? NaN;

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
export const hasOnly = (value: unknown, ...keys: string[]): value is Record<string, unknown> =>
  isRecord(value) && Object.keys(value).every((key) => keys.includes(key));
export const isAtLeast = (value: unknown, least: number): value is number =>
  typeof value === 'number' && value >= least && value < Infinity;
export const isPositive = (value: unknown): value is number => isAtLeast(value, Number.MIN_VALUE);

/** An argument may have any letter case. */
export function oneOf<const Choice extends string | number | boolean>(...choices: Choice[]): Check<Choice> {
  return {
    ...check<Choice>((value) => choices.includes(value as Choice), `one of ${choices.join(', ')}`),
    parse: (text) => choices.find((choice) => String(choice).toLowerCase() === text.toLowerCase()),
    choices,
  };
}

export function wholeNumber(from: number, to: number): Check<number> {
  const test = (value: unknown): boolean => isAtLeast(value, from) && Number.isInteger(value) && value <= to;
  return check(test, `a whole number from ${from} to ${to}`, { parse: decimal });
}

/** Numbers, or a text such as "1,3-5,7-". */
export type NumberSet = string | readonly number[];

/** Both ends are included, and either may be left off. */
export interface OpenRange {
  from?: number;
  to?: number;
}

export function openRange(form: string): Check<OpenRange> {
  const test = (value: unknown): boolean =>
    hasOnly(value, 'from', 'to') &&
    isAtLeast(value.from ?? 0, 0) &&
    (value.to === undefined || isAtLeast(value.to, Number(value.from ?? 0)));
  const parse = (text: string): unknown => {
    const [from, to, ...extra] = text.split('-');
    if (to === undefined || extra.length > 0 || text === '-') return undefined;
    return { from: from ? decimal(from) : undefined, to: to ? decimal(to) : undefined };
  };
  return check(test, 'a range that does not end before it starts', { parse, form });
}

export const SWITCH: Check<boolean> = oneOf(true, false);
export const OBJECT = check<object>(isRecord, 'an object');
export const FUNCTION = check<(value: never) => void>((value) => typeof value === 'function', 'a function');
export const PATH = check<string>(
  (value) => typeof value === 'string' && value !== '' && !value.includes('\0'),
  'a path',
);
export const OUTPUT = check<string | OutputStream>(
  (value) =>
    PATH.test(value) || (isRecord(value) && ['write', 'on', 'off'].every((name) => typeof value[name] === 'function')),
  'a path or a writable stream',
);
export const POSITIVE = check<number>(isPositive, 'a positive number', { parse: decimal });
export const SET = check<NumberSet>(
  (value) =>
    typeof value !== 'number' &&
    [value].flat().every((part) => typeof part === 'string' || typeof part === 'number') &&
    isNumberSet(String(value)),
  'numbers and ranges such as 1,3-5,7-',
);
export const TOLERANCE = check<number | string>(
  (value) => (typeof value === 'string' ? parseTolerance(value) !== undefined : isPositive(value)),
  'positive, and like 50ppm or 0.1Da',
  { parse: parseTolerance },
);

/** A value as an error message shows it. It never throws, whatever the value. */
function shown(value: unknown): string {
  try {
    return typeof value === 'number' || typeof value === 'bigint'
      ? String(value)
      : (JSON.stringify(value) ?? typeof value);
  } catch {
    return 'such an object';
  }
}

export function checkArgument(name: string, { test, expected }: Check<unknown>, value: unknown): void {
  if (!test(value)) throw new OptionError(`${name} must be ${expected}, not ${shown(value)}`);
}

export function checkOptions(table: OptionTable, options: unknown): void {
  checkArgument('options', OBJECT, options);
  for (const [name, value] of Object.entries(options as object)) {
    if (!Object.hasOwn(table, name)) throw new OptionError(`there is no option "${name}"`);
    if (value !== undefined) checkArgument(name, table[name]!.check, value);
  }
}

/** The setting of every option, in the table's order. */
export function settleOptions<Table extends OptionTable>(table: Table, options: ValuesOf<Table>): SettingsOf<Table> {
  const values = options as Record<string, never>;
  const settings = Object.entries(table).map(([name, { settle }]) => [name, settle(values[name]!)]);
  return Object.fromEntries(settings) as SettingsOf<Table>;
}
