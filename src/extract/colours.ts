/** The colours of maps and ion images, on the page and in PNG files. This also runs in the browser. */

/** From black through purple and orange to pale yellow, rising in lightness so that it also reads in grey. */
const STOPS = [
  [4, 4, 16],
  [56, 16, 104],
  [134, 36, 112],
  [208, 68, 72],
  [248, 142, 28],
  [250, 212, 64],
  [254, 252, 200],
];

export const LEVELS = 256;

/** Red, green and blue for each level. */
export const COLOURS = Array.from({ length: LEVELS }, (_, level) => {
  const place = (level / (LEVELS - 1)) * (STOPS.length - 1);
  const stop = Math.min(Math.floor(place), STOPS.length - 2);
  return STOPS[stop]!.map((from, part) => Math.round(from + (place - stop) * (STOPS[stop + 1]![part]! - from)));
});

/** `share` is of the value that gets the lightest colour. */
export const levelOf = (share: number): number => Math.round((LEVELS - 1) * Math.min(1, Math.max(0, share || 0)));
