/** One function's chromatogram, the spectrum at a chosen time, and the traces of a chosen m/z or wavelength. */
import type uPlot from 'uplot';
import { EXTRACT_OPTIONS, type ExtractOptions } from '../extract/extract-options.js';
import { countUpTo } from '../numbers.js';
import { decimal } from '../options/option.js';
import { element } from '../report/browser/elements.js';
import type { Span } from '../report/browser/frame.js';
import type { LineChart, Numbers } from '../report/charts.js';
import { failure, labelled, select } from './controls.js';
import type { Subject } from './figure.js';
import { valueOfFlag } from './option-form.js';
import { Pane, type Picking, newView } from './pane.js';
import type { FunctionChoice } from './worker/viewer.js';
import type { TaskWorker } from './workers.js';

/** A click means the highest peak that is this near. */
const PEAK_REACH_PIXELS = 8;

function nearestIndex(values: Numbers, value: number): number {
  const after = Math.min(countUpTo(values, value), values.length - 1);
  return after > 0 && value - values[after - 1]! < values[after]! - value ? after - 1 : after;
}

const textBox = (size: number): HTMLInputElement => Object.assign(element('input', ''), { size, autocomplete: 'off' });

export class Explorer {
  readonly element = element('section', 'explorer');
  private readonly functionBox: HTMLSelectElement;
  private readonly totalBox = select([
    ['total', 'TIC'],
    ['highest', 'BPC'],
  ]);
  private readonly timeBox = textBox(9);
  private readonly targetBox = textBox(8);
  private readonly toleranceBox = textBox(5);
  private readonly targetLabel = labelled('m/z', this.targetBox);
  private readonly toleranceLabel = labelled('±', this.toleranceBox);
  private readonly complaint = element('div', '');
  private readonly mainPanes = element('div', '');
  private readonly tracePanes = element('div', 'traces');
  private timeView = newView();
  private total?: Pane;
  private spectrum?: Pane;
  private traces: Pane[] = [];
  /** Of the function's scans. */
  private times: Numbers = [];
  /** The scan where the choice began and the one where it ends, which may be the earlier. */
  private chosen: [anchor: number, end: number] = [0, 0];
  private markedTarget?: Span;

  constructor(
    private readonly worker: TaskWorker,
    private readonly subject: Subject,
    private readonly choices: FunctionChoice[],
    life: AbortSignal,
  ) {
    this.functionBox = select(choices.map(({ label }, at) => [String(at), label]));
    this.functionBox.onchange = () => void this.showFunction();
    this.totalBox.onchange = () => void this.showTotal();
    this.timeBox.title = 'Minutes, or FROM-TO for a sum';
    this.targetBox.title = 'A value, or FROM-TO';
    const form = (action: () => void, name: string, ...controls: HTMLElement[]): HTMLElement => {
      const made = element('form', '', ...controls, Object.assign(element('button', '', 'Show'), { ariaLabel: name }));
      made.onsubmit = (event) => {
        event.preventDefault();
        this.complaining(action);
      };
      return made;
    };
    const toolbar = element(
      'div',
      'toolbar',
      Object.assign(this.functionBox, { ariaLabel: 'Function' }),
      Object.assign(this.totalBox, { ariaLabel: 'Kind of chromatogram' }),
      form(() => this.chooseTypedTime(), 'Show the spectrum', labelled('Time', this.timeBox)),
      form(() => this.showTraces(), 'Show the chromatogram', this.targetLabel, this.toleranceLabel),
    );
    this.toleranceBox.ariaLabel = 'Tolerance';
    const hint =
      'Click a time or a peak · ← → step · drag a chromatogram to sum, with Shift to zoom · double-click zooms out';
    this.element.append(toolbar, this.complaint, element('small', 'hint', hint), this.mainPanes, this.tracePanes);
    addEventListener('keydown', (event) => this.stepByKey(event), { signal: life });
  }

  private get choice(): FunctionChoice {
    return this.choices[this.functionBox.selectedIndex]!;
  }

  private get timeSpan(): Span {
    return this.chosen.map((scan) => this.times[scan]!).sort((a, b) => a - b) as Span;
  }

  private readonly onTime: Picking = {
    onClick: (plot, left) => this.chooseTimes(plot.posToVal(left, 'x')),
    onDrag: (span) => this.chooseTimes(...span),
    marked: () => (this.times.length > 0 ? this.timeSpan : undefined),
  };

  /** Keeps the time of the function before, so that the two can be compared. The first opens at its highest point. */
  async showFunction(time = this.times.length > 0 ? this.timeSpan : undefined): Promise<void> {
    const { isUv, range, tolerance } = this.choice;
    for (const pane of [this.total, this.spectrum, ...this.traces]) pane?.close();
    [this.times, this.traces, this.markedTarget, this.timeView] = [[], [], undefined, newView()];
    this.tracePanes.replaceChildren();
    if (isUv !== this.toleranceLabel.hidden) this.targetBox.value = '';
    this.targetLabel.firstChild!.textContent = isUv ? 'Wavelength' : 'm/z';
    (isUv ? ['Total', 'Highest'] : ['TIC', 'BPC']).forEach((text, at) => (this.totalBox.options[at]!.text = text));
    this.toleranceLabel.hidden = isUv;
    this.toleranceBox.value ||= isUv ? '' : tolerance;
    this.total = new Pane('Chromatogram', this.subject, this.timeView, this.onTime);
    this.spectrum = new Pane('Spectrum', this.subject, newView(range && [range.from, range.to]), {
      onClick: (plot, left, chart) => this.choosePeak(plot, left, chart),
      marked: () => this.markedTarget,
    });
    this.spectrum.element.classList.add('spectrum');
    this.mainPanes.replaceChildren(this.total.element, this.spectrum.element);
    await this.showTotal(time);
  }

  /** For a click on a chart further down, which may be of another function. */
  async showTime(time: number, functionNumber?: number): Promise<void> {
    const at = this.choices.findIndex(({ options }) => functionNumber && options.functions.includes(functionNumber));
    this.element.scrollIntoView({ block: 'start' });
    if (at < 0 || at === this.functionBox.selectedIndex) return this.chooseTimes(time);
    this.functionBox.selectedIndex = at;
    await this.showFunction([time, time]);
  }

  private async showTotal(time?: Span): Promise<void> {
    const which = this.totalBox.value as 'total' | 'highest';
    const chart = await this.total!.load('Reading the scans', (running) =>
      this.worker.call('total', [this.choice, which], running),
    );
    if (chart?.kind !== 'lines' || this.times.length > 0) return;
    const { x, y } = chart.series[0]!;
    this.times = x;
    const highest = Array.from(y).reduce((best, value, at) => (value > y[best]! ? at : best), 0);
    await this.chooseScans(...this.scansAt(...(time ?? [x[highest]!, x[highest]!])));
  }

  /** The scans between two times, or else the nearest. */
  private scansAt(from: number, to: number): [number, number] {
    const { times } = this;
    const [first, last] = [countUpTo(times, Math.fround(from)), countUpTo(times, Math.fround(to)) - 1];
    const start = times[first - 1] === Math.fround(from) ? first - 1 : first;
    const nearest = nearestIndex(times, (from + to) / 2);
    return start <= last ? [start, last] : [nearest, nearest];
  }

  private chooseTimes(from: number, to = from): void {
    if (this.times.length > 0) void this.chooseScans(...this.scansAt(from, to));
  }

  private chooseTypedTime(): void {
    const text = this.timeBox.value.trim();
    if (decimal(text) >= 0) return this.chooseTimes(decimal(text));
    const { from = 0, to = Infinity } = valueOfFlag('The time', EXTRACT_OPTIONS.time.check, text.replaceAll(' ', ''));
    this.chooseTimes(from, to);
  }

  private async chooseScans(anchor: number, end: number): Promise<void> {
    this.chosen = [anchor, end];
    const [from, to] = this.timeSpan;
    // Rounded outward, so that showing the text again gives the same scans.
    const [low, high] = [Math.floor(from * 1e4) / 1e4, Math.ceil(to * 1e4) / 1e4];
    this.timeBox.value = anchor === end ? from.toFixed(4) : `${low}-${high}`;
    for (const pane of [this.total!, ...this.traces]) pane.placeMark();
    await this.spectrum!.load(anchor === end ? 'Reading the scan' : 'Summing the scans', (running) =>
      this.worker.call('spectrum', [this.choice, { from, to }], running),
    );
  }

  private stepByKey(event: KeyboardEvent): void {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const isElsewhere = !(event.target as Element).matches('body, .pane, .pane *');
    if (!step || event.altKey || event.metaKey || isElsewhere || this.times.length === 0) return;
    event.preventDefault();
    const end = Math.max(0, Math.min(this.times.length - 1, this.chosen[1] + step));
    void this.chooseScans(event.shiftKey ? this.chosen[0] : end, end);
  }

  private choosePeak(plot: uPlot, left: number, { x, peaks }: LineChart): void {
    const isNear = (position: number): boolean => Math.abs(plot.valToPos(position, 'x') - left) <= PEAK_REACH_PIXELS;
    const [positions, heights] = plot.data as [Float64Array, Float64Array];
    const highestPoint = (): number | undefined => {
      const near = [...positions.keys()].filter((at) => heights[at]! > 0 && isNear(positions[at]!));
      return positions[near.sort((a, b) => heights[b]! - heights[a]!)[0] ?? -1];
    };
    // The picked peaks come strongest first, and the weakest are not among them.
    const position = peaks ? ([...peaks.x].find(isNear) ?? highestPoint()) : positions[plot.posToIdx(left)];
    if (position === undefined) return;
    this.targetBox.value = position.toFixed(x.decimals);
    this.complaining(() => this.showTraces());
  }

  private typedTarget(): ExtractOptions {
    const [text, width] = [this.targetBox, this.toleranceBox].map(({ value }) => value.replaceAll(' ', '')) as [
      string,
      string,
    ];
    if (this.choice.isUv) return { wavelength: valueOfFlag('The wavelength', EXTRACT_OPTIONS.wavelength.check, text) };
    const mz = valueOfFlag('The m/z', EXTRACT_OPTIONS.mz.check, text);
    if (typeof mz[0] !== 'number') return { mz };
    return { mz, tolerance: valueOfFlag('The tolerance', EXTRACT_OPTIONS.tolerance.check, width) };
  }

  private showTraces(): void {
    const { options: own, hasDriftTimes, regions } = this.choice;
    const options = { ...own, ...this.typedTarget() };
    const [target] = options.mz ?? options.wavelength!;
    this.markedTarget = typeof target === 'number' ? [target, target] : [target!.from ?? 0, target!.to ?? Infinity];
    this.spectrum!.placeMark();
    for (const pane of this.traces.splice(0)) pane.close();
    const add = (kind: 'chromatogram' | 'mobilogram' | 'image', label: string, more?: ExtractOptions): void => {
      const isTimed = kind === 'chromatogram';
      const pane = new Pane(label, this.subject, isTimed ? this.timeView : newView(), isTimed ? this.onTime : {});
      pane.element.classList.add(kind);
      this.traces.push(pane);
      void pane
        .load(`Making the ${kind}`, (running) => this.worker.call('trace', [kind, { ...options, ...more }], running))
        .then((chart) => chart && pane === this.traces[0] && pane.element.scrollIntoView({ block: 'nearest' }));
    };
    for (const region of regions) add('image', 'Ion image', { region });
    add('chromatogram', 'Extracted chromatogram');
    const [from, to] = this.timeSpan;
    if (hasDriftTimes) add('mobilogram', 'Mobilogram', from < to ? { time: { from, to } } : {});
    this.tracePanes.replaceChildren(...this.traces.map((pane) => pane.element));
  }

  private complaining(action: () => void): void {
    this.complaint.replaceChildren();
    try {
      action();
    } catch (error) {
      this.complaint.append(failure(error));
    }
  }
}
