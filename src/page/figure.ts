/** A figure's caption, and saving its numbers or its picture. */
import { type Block, type Table, blockText, headerText } from '../extract/table.js';
import { element } from '../report/browser/elements.js';
import { fontAt } from '../report/browser/frame.js';
import { axisLabel } from '../report/browser/number-text.js';
import type { Chart, Figure, MapAxis } from '../report/charts.js';
import { printable } from '../text.js';
import { Status, button, notice } from './controls.js';
import type { FoundRun } from './messages.js';
import { download, withOutputs } from './saving.js';
import { runAlone } from './workers.js';

/** The run that figures are of. */
export interface Subject {
  run: FoundRun;
  /** Whether it is damaged, so that only its whole scans can be read. */
  salvage: boolean;
  /** Those that stand above the figures, and need not be repeated. */
  warnings: string[];
}

/** For a chart that `extract` has no table for: its own numbers, in the same form. */
function tableOf(chart: Chart): Table {
  const axes = [chart.x, chart.y].map(axisLabel);
  if (chart.kind === 'lines')
    return {
      header: ['trace', ...axes],
      blocks: chart.series.map(({ name, x, y }) => ({ names: [name], values: [x, y] })),
    };
  const header = [...axes, axisLabel(chart.value)];
  if (chart.kind === 'scatter')
    return { header, blocks: [{ names: [], values: [chart.points.x, chart.points.y, chart.points.value] }] };
  const { x, y, columns, cells } = chart;
  const middle = ({ from, to }: MapAxis, at: number, count: number): number =>
    from + ((at + 0.5) / count) * (to - from);
  const measured = Array.from(cells, (_, at) => at).filter((at) => Number.isFinite(cells[at]));
  const values: Block['values'] = [
    measured.map((at) => middle(x, at % columns, columns)),
    measured.map((at) => middle(y, Math.floor(at / columns), cells.length / columns)),
    measured.map((at) => cells[at]!),
  ];
  return { header, blocks: [{ names: [], values }] };
}

const LINE_PIXELS = 22;
const MARGIN_PIXELS = 8;

/** The chart as it is zoomed, on white, under its caption and above its key. */
function pictureOf(figure: HTMLElement, caption: string): Promise<Blob | null> {
  const chart = figure.querySelector<HTMLCanvasElement>('.plot canvas')!;
  const key = figure.querySelector('.key')!;
  const keyBox = key.getBoundingClientRect();
  const canvas = element('canvas', '');
  const context = canvas.getContext('2d')!;
  context.font = fontAt(1);
  const ratio = chart.width / chart.clientWidth;
  const width = Math.max(chart.clientWidth, keyBox.width, context.measureText(caption).width) + 2 * MARGIN_PIXELS;
  const height = LINE_PIXELS + chart.clientHeight + keyBox.height + MARGIN_PIXELS;
  Object.assign(canvas, { width: ratio * width, height: ratio * height });
  context.scale(ratio, ratio);
  Object.assign(context, { fillStyle: '#fff', font: fontAt(1), textBaseline: 'middle' });
  context.fillRect(0, 0, width, height);
  context.translate(MARGIN_PIXELS, 0);
  context.drawImage(chart, 0, LINE_PIXELS, chart.clientWidth, chart.clientHeight);
  context.fillStyle = getComputedStyle(figure).color;
  context.fillText(caption, 0, LINE_PIXELS / 2);
  context.translate(-keyBox.left, LINE_PIXELS + chart.clientHeight - keyBox.top);
  for (const part of key.querySelectorAll(':scope > :not([aria-pressed=false]), [aria-pressed=true] .swatch')) {
    const { x, y, width, height, right } = part.getBoundingClientRect();
    const { color, backgroundColor } = getComputedStyle(part);
    const isSwatch = part.matches('.swatch');
    Object.assign(context, { fillStyle: isSwatch ? backgroundColor : color, textAlign: 'right' });
    if (part instanceof HTMLCanvasElement) context.drawImage(part, x, y, width, height);
    else if (isSwatch) context.fillRect(x, y, width, height);
    else context.fillText(part.textContent, right, y + height / 2);
  }
  return new Promise((made) => canvas.toBlob(made));
}

/** With an empty `.plot`, for the chart to be drawn in. */
export function figureElement(figure: Figure, { run, salvage, warnings: known }: Subject): HTMLElement {
  const { title, detail = '', keywords = '', size, chart, table } = figure;
  const name = `${run.stem}.${title
    .replace('m/z', 'mz')
    .replace(/[^\p{L}\p{N}.]+/gu, '-')
    .replace(/^-|-$/g, '')}`;
  const status = new Status();
  const saveNumbers = async (): Promise<void> => {
    if (!table) {
      const own = tableOf(chart);
      const text = [headerText(own, 'csv'), ...[...own.blocks].flatMap((block) => [...blockText(block, 'csv')])];
      return void download({ name: `${name}.csv`, blob: new Blob(text) });
    }
    const request = { ...table, options: { ...table.options, ...(salvage && { salvage }) } };
    let warnings: string[] = [];
    await status.run('Making the table', async (running) => {
      const { result, downloads } = await withOutputs(undefined, (store) =>
        runAlone('extract', [run, request, `${name}.csv`], running, store),
      );
      for (const file of downloads) download(file);
      warnings = result.warnings.filter((line) => !known.some((other) => line.endsWith(other)));
    });
    status.element.append(...notice('warning', 'About the saved table', warnings));
  };
  const savePicture = (): Promise<unknown> =>
    status.run('Making the picture', async () => {
      const blob = await pictureOf(made, printable([run.stem, title, detail].filter(Boolean).join(' · ')));
      if (!blob) throw new Error('This browser cannot make a picture of the chart.');
      download({ name: `${name}.png`, blob });
    });
  const tools = element(
    'span',
    'tools',
    button('CSV', saveNumbers, 'Save the numbers as CSV'),
    button('PNG', savePicture, 'Save the picture as PNG'),
  );
  const caption = element(
    'figcaption',
    '',
    element('b', '', printable(title)),
    ' ',
    element('small', '', detail),
    tools,
  );
  const made = element('figure', size, caption, element('data', '', keywords), element('div', 'plot'), status.element);
  return made;
}
