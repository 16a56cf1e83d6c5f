const ENGLISH_MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
const LOCALES = 'de de-AT fr es it pt nl sv da nb fi pl cs hu ro tr ru el'.split(' ');
/** Windows spells these in ways that Unicode's locale data does not. */
const WINDOWS_MONTHS = new Map([['mrz', 3]]);

const undotted = (word: string): string => word.replaceAll('.', '').toLowerCase();
const unaccented = (word: string): string => undotted(word).normalize('NFD').replace(/\p{M}/gu, '');

/** The month that the word starts in any of the languages, if they agree on one. */
function localMonth(word: string, plain: (word: string) => string): number | undefined {
  const months = LOCALES.flatMap((locale) =>
    (['long', 'short'] as const).flatMap((month) => {
      const format = new Intl.DateTimeFormat(locale, { month, timeZone: 'UTC' });
      return ENGLISH_MONTHS.flatMap((_, at) =>
        plain(format.format(Date.UTC(2001, at))).startsWith(plain(word)) ? [at + 1] : [],
      );
    }),
  );
  return new Set(months).size === 1 ? months[0] : undefined;
}

function monthOf(text: string): number | undefined {
  const numbered = /^(\d{1,2})[月월]$/.exec(text);
  if (numbered) return Number(numbered[1]);
  if (text.length < 3) return undefined;
  const lower = text.toLowerCase();
  const known = WINDOWS_MONTHS.get(lower) ?? ENGLISH_MONTHS.findIndex((name) => name.startsWith(lower)) + 1;
  return known || (localMonth(text, undotted) ?? localMonth(text, unaccented));
}

function dateParts(date: string): (number | undefined)[] {
  const [first = '', second = '', third = '', ...rest] = date.split(/[-/., ]+/);
  const [a, b, c] = [first, second, third].map((part) => (/^\d+$/.test(part) ? Number(part) : undefined));
  if (rest.length > 0) return [];
  if (first.length === 4 && a !== undefined) return [a, b ?? monthOf(second), c];
  if (third.length !== 4) return [];
  if (a === undefined) return [c, monthOf(first), b];
  if (b === undefined) return [c, monthOf(second), a];
  // 01/02/2024 could be either month.
  return a > 12 || a === b ? [c, b, a] : b > 12 ? [c, a, b] : [];
}

/** The header's date and time in ISO 8601, or `undefined` if they are unreadable or ambiguous. */
export function acquisitionTimestamp(date: string, time: string): string | undefined {
  const [year, month, day] = dateParts(date);
  const clock = /^(\d{1,2})[:.](\d\d)(?:[:.](\d\d))? ?([ap]m)?$/i.exec(time);
  if (!clock || !year || year < 1000 || !month || !day) return undefined;
  const half = clock[4]?.toLowerCase();
  const hour = half ? (Number(clock[1]) % 12) + (half === 'pm' ? 12 : 0) : Number(clock[1]);
  const pad = (part: number): string => String(part).padStart(2, '0');
  const timestamp = `${year}-${pad(month)}-${pad(day)}T${pad(hour)}:${clock[2]}:${clock[3] ?? '00'}`;
  return new Date(`${timestamp}Z`).toJSON()?.startsWith(timestamp) ? timestamp : undefined;
}
