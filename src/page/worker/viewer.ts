/** The charts that follow a click. Their numbers are those of `extract`'s tables, from plans that are kept between clicks. */
import { chromatogramTable } from '../../extract/chromatogram-table.js';
import type { ExtractKind, ExtractOptions } from '../../extract/extract-options.js';
import { imageTable } from '../../extract/image-table.js';
import { mobilogramTable } from '../../extract/mobilogram-table.js';
import { type Request, resolveRequest } from '../../extract/request.js';
import { type OpenRun, type PlannedFunction, RunScans, type Scan } from '../../extract/scans.js';
import { describeFunctions, groupBy, groupName, hasDriftTimes, isDiodeArray } from '../../extract/selection.js';
import { spectrumTable } from '../../extract/spectrum-table.js';
import { TotalSum } from '../../extract/sums.js';
import type { Table } from '../../extract/table.js';
import { surveyImages } from '../../imaging/find-images.js';
import { imageLabel } from '../../imaging/image-words.js';
import type { Range } from '../../model/spectrum.js';
import { asTyped } from '../../numbers.js';
import type { ReadOptions } from '../../options/read-options.js';
import { resolveSettings } from '../../options/settings.js';
import { type Plan, planConversion } from '../../plan/plan.js';
import { acquisitionOf, isCalibrated } from '../../raw/raw-function.js';
import type { RawRun } from '../../raw/raw-run.js';
import { ABSORBANCE, DRIFT_TIME, type Figure, INTENSITY, type Series, TIME, WAVELENGTH } from '../../report/charts.js';
import { WINDOW, imageFigure } from '../../report/image-figures.js';
import { costOf } from '../../report/sampling.js';
import { mzQuantity, precursorOf, seriesOf, tallestPeaks, ticOf } from '../../report/scan-figures.js';
import { withinTime } from '../../spectra/spectrum-list.js';
import { counted, grouped } from '../../text.js';
import type { Running } from '../messages.js';

/** With more points than this, the first TIC is the one that the index stores, so that it shows at once. */
const POINTS_READ_FOR_TIC = 3e6;

/** A function that has spectra, with those that continue it. */
export interface FunctionChoice {
  label: string;
  /** What makes `extract` read it and no other. */
  options: { functions: number[] } & Pick<ExtractOptions, 'uv' | 'keepLockSpray' | 'salvage'>;
  isUv: boolean;
  /** The m/z or wavelengths that were scanned. */
  range?: Range;
  hasDriftTimes: boolean;
  /** The usual one for its analyser. */
  tolerance: string;
  /** For each image that it is part of, its region if it has several. */
  regions: (number | undefined)[];
}

export interface Shown {
  figure: Figure;
  warnings: string[];
}

function lineOf(name: string, { blocks }: Table): Series {
  const [x, y] = [...blocks][0]!.values.map((values) => new Float64Array(values));
  return { name, style: 'line', x: x!, y: y! };
}

const minutesText = ({ from, to }: Range): string =>
  `${[...new Set([from, to])].map((time) => time.toFixed(TIME.decimals)).join(' to ')} min`;

/** The ion, or the wavelength, that `options` ask for. */
function targetText({ mz, tolerance, wavelength }: ExtractOptions): string {
  const [target] = mz ?? wavelength!;
  const text = typeof target === 'number' ? String(target) : `${target!.from ?? ''}-${target!.to ?? ''}`;
  return mz ? `m/z ${text}${tolerance ? ` ± ${tolerance.replace(/(ppm|da)$/i, ' $1')}` : ''}` : `${text} nm`;
}

/** Takes the time filter from a request, so that one plan serves for all times. */
class TimedScans extends RunScans {
  time: ExtractOptions['time'];

  override scansOf(wanted: PlannedFunction[]): Scan[] {
    const settings = { ...this.plan.spectrumList.settings, time: this.time };
    return super.scansOf(wanted).filter((scan) => withinTime(settings, scan.time));
  }
}

export class Viewer {
  private readonly plans = new Map<string, Promise<Plan>>();

  constructor(
    private readonly run: RawRun,
    private readonly salvage: boolean,
  ) {}

  async choices(): Promise<FunctionChoice[]> {
    const all = { uv: true, keepLockSpray: true, salvage: true };
    const { spectrumList } = await this.plan(all, false);
    const { images } = await surveyImages(this.run);
    const present = new Set(spectrumList.entries.functionIndex);
    const withScans = spectrumList.plannedFunctions.filter((_, at) => present.has(at));
    return [...groupBy(withScans, ({ fn }) => acquisitionOf(fn)).values()].map((parts) => {
      const planned = parts[0]!;
      const { fn, role } = planned;
      const functions = parts.map((part) => part.fn.number);
      const isUv = isDiodeArray(planned);
      return {
        label: `${describeFunctions(parts).replace('f', 'F')}: ${groupName(planned)}${role.highEnergy ? ', high energy' : ''}`,
        options: {
          functions,
          ...(isUv && { uv: true }),
          ...(parts.some((part) => part.fn.lockSpray) && { keepLockSpray: true }),
          ...(this.salvage && { salvage: true }),
        },
        isUv,
        range: fn.massRange,
        hasDriftTimes: hasDriftTimes(planned),
        tolerance: fn.type.timeOfFlight ? `${WINDOW.ppm}ppm` : `${WINDOW.quadrupole}Da`,
        regions: images.filter(({ info }) => info.functions.includes(fn.number)).map(({ info }) => info.region),
      };
    });
  }

  /** The sum or the highest point of each scan. */
  async total(running: Running, choice: FunctionChoice, which: 'total' | 'highest'): Promise<Shown> {
    const { isUv } = choice;
    const options: ExtractOptions = { ...choice.options, ...(choice.hasDriftTimes && { mobility: 'sum' }) };
    const warnings: string[] = [];
    // A total needs no lock mass, and so no plan that has read any points.
    const run = new RunScans(this.run, await this.plan({ ...choice.options, mobility: 'sum' }, false), {
      ...running,
      onWarning: (message) => warnings.push(message),
      onDamage: ({ message }) =>
        warnings.length === 0 && warnings.push(`damaged scans are drawn as zero; the first is ${message}`),
    });
    const scans = run.scansOf(run.plannedFunctions);
    const isStored =
      which === 'total' && !isUv && scans.reduce((cost, scan) => cost + costOf(scan), 0) > POINTS_READ_FOR_TIC;
    const sum = new TotalSum(scans.length);
    if (!isStored) await run.walk(scans, sum);
    const rows = new Map(scans.map((scan, row) => [scan, row]));
    const title = (
      isUv
        ? { total: 'Total absorbance', highest: 'Highest absorbance' }
        : { total: 'Total ion current (TIC)', highest: 'Base peak (BPC)' }
    )[which];
    const series = seriesOf(title, scans, false, (scan) => (isStored ? ticOf(scan) : sum[which][rows.get(scan)!] || 0));
    const figure: Figure = {
      title,
      detail: `${counted(scans.length, 'scan')}${isStored ? ', as the instrument recorded it' : ''}`,
      size: 'strip',
      table: { kind: 'chromatogram', options },
      chart: { kind: 'lines', x: TIME, y: isUv ? ABSORBANCE : INTENSITY, series },
    };
    return { figure, warnings };
  }

  /** `time` is from one scan's time to another's. */
  spectrum(running: Running, { options: own, isUv }: FunctionChoice, time: Range): Promise<Shown> {
    const options = { ...own, time: { from: asTyped(time.from), to: asTyped(time.to) } };
    return this.show(running, 'spectrum', options, async (open, request) => {
      const table = await spectrumTable(open, request);
      const { sum } = table;
      const { scans } = sum;
      const line = lineOf('Spectrum', table);
      const points = { mz: line.x as Float64Array, intensity: line.y as Float64Array };
      const peaks = isUv ? undefined : await tallestPeaks(await open.read({ mobility: 'sum' }), sum, points);
      const [precursor, ...others] = new Set(scans.map(precursorOf));
      const details = [
        scans.length === 1 ? `scan ${grouped(scans[0]!.scan + 1)}` : `the sum of ${counted(scans.length, 'scan')}`,
        others.length > 0 ? `${others.length + 1} precursors` : precursor && `precursor m/z ${precursor.toFixed(2)}`,
        scans.some(({ planned, scan }) => planned.massError && !isCalibrated(planned.fn, scan)) &&
          'lock-mass corrected',
        line.x.length === 0 && 'no signal',
      ];
      return {
        title: `Spectrum ${scans.length === 1 ? 'at' : 'from'} ${minutesText(time)}`,
        detail: details.filter(Boolean).join(' · '),
        size: 'wide',
        chart: {
          kind: 'lines',
          x: isUv ? WAVELENGTH : mzQuantity(scans[0]!),
          y: isUv ? ABSORBANCE : INTENSITY,
          series: [{ ...line, style: isUv || sum.grid ? 'line' : 'sticks' }],
          peaks: peaks && { x: peaks.mz, y: peaks.intensity },
        },
      };
    });
  }

  /** `options` name a function, and one m/z or wavelength. */
  trace(running: Running, kind: 'chromatogram' | 'mobilogram' | 'image', options: ExtractOptions): Promise<Shown> {
    const target = targetText(options);
    return this.show(running, kind, options, async (open, request) => {
      if (kind === 'image') {
        const { info, cells } = await imageTable(open, request);
        return imageFigure(`Image of ${target}`, [info.region !== undefined && imageLabel(info)], info, cells, 1);
      }
      const isMobilogram = kind === 'mobilogram';
      const title = `${isMobilogram ? 'Mobilogram' : 'Chromatogram'} of ${target}`;
      const table = await (isMobilogram ? mobilogramTable : chromatogramTable)(open, request);
      return {
        title,
        detail: isMobilogram ? (options.time ? minutesText(options.time as Range) : 'the whole run') : undefined,
        size: 'strip',
        chart: {
          kind: 'lines',
          x: isMobilogram ? DRIFT_TIME : TIME,
          y: options.wavelength ? ABSORBANCE : INTENSITY,
          series: [lineOf(title, table)],
        },
      };
    });
  }

  private async show(
    running: Running,
    kind: ExtractKind,
    options: ExtractOptions,
    draw: (open: OpenRun, request: Request) => Promise<Figure>,
  ): Promise<Shown> {
    const request = resolveRequest(kind, options);
    const warnings = new Set<string>();
    const read = async (more: ReadOptions): Promise<RunScans> => {
      const plan = await this.plan({ ...request.reading, ...more, time: undefined }, true);
      for (const warning of plan.warnings) warnings.add(warning);
      const scans = new TimedScans(this.run, plan, { ...running, onWarning: (message) => warnings.add(message) });
      return Object.assign(scans, { time: options.time });
    };
    const figure = await draw({ name: this.run.metadata.name, read }, request);
    return { figure: { ...figure, table: { kind, options } }, warnings: [...warnings] };
  }

  /** Cancelling a click does not stop this, since the next click will need it. */
  private plan(options: ReadOptions, withPoints: boolean): Promise<Plan> {
    const settings = resolveSettings(options);
    const key = JSON.stringify([settings, withPoints]);
    if (!this.plans.has(key)) this.plans.set(key, planConversion(this.run, settings, { withPoints }));
    return this.plans.get(key)!;
  }
}
