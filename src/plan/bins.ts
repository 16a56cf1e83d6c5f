/** Plans the reading of a function's drift or SONAR bins. */
import { readOptional } from '../input/files.js';
import type { Range } from '../model/spectrum.js';
import { countUpTo } from '../numbers.js';
import type { Settings } from '../options/settings.js';
import type { SonarMethod } from '../raw/extern.js';
import { SUM_HINT } from '../raw/mobility-frame.js';
import { readFrameTable } from '../raw/mobility-index.js';
import type { RawFunction } from '../raw/raw-function.js';
import type { RawRun } from '../raw/raw-run.js';
import type { Role } from '../raw/roles.js';
import { calibratedWindows, nominalWindows } from '../raw/sonar.js';
import type { PlannedBins } from '../spectra/spectrum-list.js';
import { counted, grouped } from '../text.js';
import type { Findings } from './steps.js';

/** Real separations end within a second, or a few after many passes of a Cyclic IMS. */
const MAX_DRIFT_SECONDS = 100;
const NOMINAL =
  "the quadrupole windows are worked out from the method's start mass, stop mass and width, and may be several m/z off";

function sonarWindows(run: RawRun, method: SonarMethod, bins: number, warnings: string[]): Range[] | undefined {
  const file = run.directory.files.get('_sonar.inf');
  const nominal = nominalWindows(method, bins);
  if (!file && nominal) warnings.push(`_sonar.inf: is missing; ${NOMINAL}`);
  const consequence = nominal ? NOMINAL : 'the quadrupole windows are unknown';
  return readOptional(file, warnings, consequence, (found) => calibratedWindows(found, method, bins)) ?? nominal;
}

export function planBins(
  run: RawRun,
  fn: RawFunction,
  role: Role,
  settings: Settings,
  findings: Findings,
): PlannedBins | undefined {
  if (!fn.bins) return undefined;
  const { index, data, problem } = fn.bins;
  const fail = (file: string, reason: string): void =>
    void findings.damage.push({ file, reason: `${reason}; ${SUM_HINT}` });
  if (settings.mobility === 'sum') {
    if (problem) findings.warnings.push(`${problem.file}: ${problem.reason}`);
    findings.steps.push({
      type: 'bins summed',
      functionNumber: fn.number,
      keepAs: settings.msmsOnly ? 'bins' : 'frames',
    });
    return undefined;
  }
  if (problem || !index) return void fail(problem!.file, problem!.reason);
  if (role.sonar && fn.method?.usesSonar === false) {
    findings.warnings.push(
      `function ${fn.number} does not sweep the quadrupole in this SONAR run, so its bins are summed`,
    );
    return undefined;
  }

  const windows = role.sonar && sonarWindows(run, role.sonar, index.bins, findings.warnings);
  if (role.sonar && !windows)
    return void fail('_extern.inf', `gives no quadrupole range for SONAR function ${fn.number}`);
  const { timing } = fn;
  const { delay, pushesPerBin, pusherFrequency } = timing;
  const measured = fn.statistics.pusherFrequency;
  const isMeasured = measured && measured.length >= fn.store.index.count && measured.every((hertz) => hertz > 0);
  if (!windows && !isMeasured) {
    if (!pusherFrequency)
      return void fail(data.name, `the drift times of function ${fn.number} are unknown without a pusher frequency`);
    findings.warnings.push(
      `the scan statistics of function ${fn.number} lack the pusher frequency; drift times use the method's`,
    );
  }
  const lastArrival = (delay + index.bins * pushesPerBin) / (isMeasured ? measured[0]! : pusherFrequency!);
  if (!windows && !(lastArrival <= MAX_DRIFT_SECONDS))
    return void fail(
      '_extern.inf',
      `gives function ${fn.number} impossible drift times, of up to ${lastArrival.toExponential(1)} s`,
    );

  if (!windows && timing.cyclic)
    findings.steps.push({ type: 'cyclic timing', functionNumber: fn.number, delay, pushesPerBin });
  else if (!windows && /cyclic/i.test(run.metadata.instrument.model ?? '')) {
    findings.warnings.push(
      `_extern.inf: gives no start delay for function ${fn.number} of this Cyclic IMS, so its drift times start at 0 and may differ from MassLynx's`,
    );
  }

  const scans = fn.times.length;
  const table = readFrameTable(index, Math.min(index.frames, scans));
  const frames = countUpTo(table.offsets, data.size) - 1;
  if (frames < scans) {
    const readable = `${grouped(frames)} of the ${counted(scans, 'frame')} of function ${fn.number} can be read`;
    const cut = frames < table.points.length ? data : index.file;
    fail(cut.name, `is cut short at frame ${frames + 1}, or the run is still being acquired: ${readable}`);
  }
  const store = { functionNumber: fn.number, index, table, data, precision: fn.store.layout.precision };
  return { store, frames, windows, timing };
}
