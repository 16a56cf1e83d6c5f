/**
 * As in msconvert, the index filter and titles number the spectra that the filters before them have left. To find those
 * numbers, the spectra are listed again without the later filters.
 */
import { sharedArray } from '../bytes.js';
import type { Settings } from '../options/settings.js';
import type { RawRun } from '../raw/raw-run.js';
import { setMassOf } from '../spectra/precursors.js';
import { type Entries, type PlannedFunction, spectrumIndex, withinTime } from '../spectra/spectrum-list.js';
import { type Place, SKIPPED, chooseScans, linkSurveys, listEntries } from './list-entries.js';
import { selectFunctions } from './select-functions.js';

interface Chosen {
  run: RawRun;
  settings: Settings;
  /** By `keyOf`, with the scans that salvaging dropped. */
  choices: Map<string, Uint8Array>;
  plannedFunctions: PlannedFunction[];
}

const keyOf = ({ fn, processedNumber }: PlannedFunction): string => `${fn.number}.${processedNumber}`;

/** Without the filters that come after `counter`, or nothing if none does. */
function settingsAt(settings: Settings, counter: 'indexes' | 'title'): Settings | undefined {
  const { filterOrder = [], msmsOnly } = settings;
  const following = filterOrder.includes(counter) ? filterOrder.slice(filterOrder.indexOf(counter) + 1) : [];
  const later = following.filter((name) => name !== 'title' && settings[name] !== undefined);
  if (later.length === 0 && !msmsOnly) return undefined;
  const lifted = [...later, counter, 'msmsOnly'].map((name) => [name, undefined] as const);
  return { ...settings, ...Object.fromEntries(lifted) };
}

function indexPlace(chosen: Chosen): Place | undefined {
  const earlier = chosen.settings.indexes === undefined ? undefined : settingsAt(chosen.settings, 'indexes');
  return earlier && placesIn(chosen, earlier);
}

function placesIn(chosen: Chosen, settings: Settings, place?: Place): Place {
  const { plannedFunctions } = selectFunctions(chosen.run, settings, {
    steps: [],
    damage: [],
    notes: [],
    warnings: [],
  });
  linkSurveys(chosen.run, plannedFunctions);
  for (const planned of plannedFunctions) {
    const found = chosen.plannedFunctions.find((other) => keyOf(other) === keyOf(planned))?.pseudoSpectra;
    // Without its survey scans, which must go on referring to the entries that are written.
    if (found) planned.pseudoSpectra = { ...found, low: { ...found.low, pieces: [] } };
  }
  const choices = plannedFunctions.map((planned) => {
    const salvaged = chosen.choices.get(keyOf(planned));
    return chooseScans(planned, settings).map((choice, scan) =>
      salvaged && !planned.pseudoSpectra && withinTime(chosen.settings, planned.fn.times[scan]!)
        ? salvaged[scan]!
        : choice,
    );
  });
  const entries = listEntries(plannedFunctions, choices, settings, place);
  // Backwards, so that a scan whose bins give several entries is left with its first.
  const firstEntries = plannedFunctions.map(({ fn }) => new Int32Array(fn.times.length));
  for (let entry = entries.count - 1; entry >= 0; entry--) {
    const scan = entries.scan[entry]!;
    firstEntries[entries.functionIndex[entry]!]!.fill(entry, scan, scan + entries.span[entry]!);
  }
  const byKey = new Map(plannedFunctions.map((planned, at) => [keyOf(planned), firstEntries[at]!]));
  return (planned, scan, bin) => {
    let entry = byKey.get(keyOf(planned))![scan]!;
    while (spectrumIndex(entries, entry, bin) >= entries.firstIndex[entry + 1]!) entry++;
    return spectrumIndex(entries, entry, bin);
  };
}

export function listInOrder(
  run: RawRun,
  plannedFunctions: PlannedFunction[],
  choices: Uint8Array[],
  settings: Settings,
): Entries {
  const chosen = {
    run,
    settings,
    plannedFunctions,
    choices: new Map(plannedFunctions.map((planned, at) => [keyOf(planned), choices[at]!])),
  };
  const place = indexPlace(chosen);
  const withPrecursor = ({ fn, isReplaced }: PlannedFunction, at: number): Uint8Array =>
    choices[at]!.map((choice, scan) => (!isReplaced && setMassOf(fn, scan) === undefined ? SKIPPED : choice));
  const entries = listEntries(
    plannedFunctions,
    settings.msmsOnly ? plannedFunctions.map(withPrecursor) : choices,
    settings,
    place,
  );

  const atTitle = settingsAt(settings, 'title');
  if (!atTitle) return entries;
  const titlePlace = placesIn(chosen, atTitle, place);
  entries.firstPlace = sharedArray(Float64Array, entries.count);
  for (let entry = 0; entry < entries.count; entry++) {
    const planned = plannedFunctions[entries.functionIndex[entry]!]!;
    entries.firstPlace[entry] = titlePlace(planned, entries.scan[entry]!, entries.firstBin[entry]!);
  }
  return entries;
}
