/** A chart that follows the user's choices. */
import type uPlot from 'uplot';
import { element, showTip } from '../report/browser/elements.js';
import { prepareFigure } from '../report/browser/figures.js';
import { type Span, type View, frame, spanOf, zoom } from '../report/browser/frame.js';
import type { Chart, LineChart } from '../report/charts.js';
import { Status, notice } from './controls.js';
import { type Subject, figureElement } from './figure.js';
import type { Running } from './messages.js';
import type { Shown } from './worker/viewer.js';

/** Room for a y tick such as 10,000,000, so that the charts line up and do not shift from scan to scan. */
const TICK_LENGTH = 10;

/** It starts with `whole`, or else with the first chart's range, and grows to hold every chart. */
export const newView = (whole: Span = [0, 0]): View => ({ whole, shown: whole, plots: [], tickLength: TICK_LENGTH });

export interface Picking {
  onClick?: (plot: uPlot, left: number, chart: LineChart) => void;
  onDrag?: (span: Span) => void;
  /** The x range to mark. */
  marked?: () => Span | undefined;
}

/** A place whose figure is replaced again and again, and keeps its zoom and the keyboard's focus. */
export class Pane {
  readonly element = Object.assign(element('div', 'pane'), { role: 'group', tabIndex: 0 });
  private readonly status = new Status();
  private readonly content = element('div', '');
  private readonly mark = element('div', 'mark');
  private plot?: uPlot;

  constructor(
    label: string,
    private readonly subject: Subject,
    private readonly view: View,
    private readonly picking: Picking = {},
  ) {
    this.element.append(this.content, this.status.element);
    this.element.ariaLabel = label;
    this.element.addEventListener('keydown', (event) => this.zoomByKey(event));
  }

  /** Nothing if it fails, or is cancelled or replaced. */
  async load(what: string, fetch: (running: Running) => Promise<Shown>): Promise<Chart | undefined> {
    let chart: Chart | undefined;
    const succeeded = await this.status.run(what, async (running) => {
      const shown = await fetch(running);
      this.show(shown);
      chart = shown.figure.chart;
    });
    // The earlier figure would pass for the one that was asked for.
    if (succeeded === false) this.clear();
    return chart;
  }

  close(): void {
    this.status.stop();
    this.clear();
  }

  placeMark(): void {
    const { plot, mark } = this;
    const [low, high] = this.view.shown;
    const span = this.picking.marked?.();
    mark.hidden = !span || span[1] < low || span[0] > high;
    if (!plot || !span) return;
    const [from, to] = span.map((value) => plot.valToPos(Math.max(low, Math.min(high, value)), 'x'));
    Object.assign(mark.style, { left: `${from}px`, width: `${to! - from!}px` });
  }

  private clear(): void {
    this.view.plots = this.view.plots.filter((plot) => plot !== this.plot);
    this.plot?.destroy();
    this.plot = undefined;
    this.content.replaceChildren();
    showTip([], 0, 0);
  }

  private show({ figure, warnings }: Shown): void {
    const { view, picking, subject } = this;
    const { chart } = figure;
    const made = figureElement(figure, subject);
    const news = warnings.filter((warning) => !subject.warnings.includes(warning));
    this.clear();
    this.content.append(made, ...notice('warning', 'Warnings', news));
    const { holder, drawing } = prepareFigure(made, chart);
    const isZoomed = view.shown.join() !== view.whole.join();
    if (chart.kind !== 'lines' || chart.series[0]!.x.length > 0)
      view.whole = view.whole[0] === view.whole[1] ? drawing.xSpan : spanOf([view.whole, drawing.xSpan]);
    if (!isZoomed) view.shown = view.whole;
    view.tickLength = Math.max(view.tickLength, drawing.tickLength);
    const onClick = (plot: uPlot, left: number): void => picking.onClick?.(plot, left, chart as LineChart);
    this.plot = frame(holder, { ...drawing, onClick, onDrag: picking.onDrag }, view);
    this.plot.over.append(this.mark);
    (this.plot.hooks.draw ??= []).push(() => this.placeMark());
  }

  /** About the mark, if there is one. */
  private zoomByKey({ key, ctrlKey, metaKey }: KeyboardEvent): void {
    const factor = { '+': 0.5, '=': 0.5, '-': 2, '0': Infinity }[key];
    if (!factor || ctrlKey || metaKey) return;
    const { shown, whole } = this.view;
    const [from, to] = this.picking.marked?.() ?? shown;
    const [middle, reach] = [(from + to) / 2, (factor * (shown[1] - shown[0])) / 2];
    const span: Span = [Math.max(whole[0], middle - reach), Math.min(whole[1], middle + reach)];
    if (span[1] - span[0] > 1e-6 * span[1]) zoom(this.view, span);
  }
}
