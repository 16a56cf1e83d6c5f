/*! Charts by uPlot, copyright (c) Leon Sorokin, under the MIT licence: https://github.com/leeoniya/uPlot */

/** The page's script: unpacks the charts, and draws each when it comes into view. */
import type { Chart } from '../charts.js';
import { element } from './elements.js';
import { type Drawing, type View, frame, spanOf } from './frame.js';
import { lineDrawing } from './lines.js';
import { mapDrawing, scatterDrawing } from './maps.js';

async function readCharts(): Promise<Chart[]> {
  const packed = Uint8Array.from(atob(document.getElementById('charts')!.textContent), (byte) => byte.charCodeAt(0));
  const json = new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip'));
  return (await new Response(json).json()) as Chart[];
}

function drawingOf(chart: Chart, caption: string): Drawing {
  if (chart.kind !== 'lines') return chart.kind === 'map' ? mapDrawing(chart) : scatterDrawing(chart);
  return lineDrawing(chart, chart.series.length > 1 || !caption.startsWith(chart.series[0]!.name));
}

function addSearch(input: HTMLInputElement): void {
  const section = input.closest('section')!;
  const figures = [...section.querySelectorAll('figure')];
  const texts = figures.map((figure) =>
    [...figure.querySelectorAll('b, small, data, button')]
      .map((each) => each.textContent)
      .join(' ')
      .toLowerCase(),
  );
  const filter = (): void => {
    const words = input.value.toLowerCase().split(/\s+/);
    figures.forEach((figure, at) => (figure.hidden = !words.every((word) => texts[at]!.includes(word))));
    section.querySelector('output')!.value = `${figures.filter(({ hidden }) => !hidden).length} of ${figures.length}`;
    if (section.getBoundingClientRect().top < 0 && input.value) section.scrollIntoView();
  };
  input.addEventListener('input', filter);
  filter();
}

function show(charts: Chart[]): void {
  const views = new Map<string | Chart, View>();
  const waiting = new Map<Element, () => void>();
  const draw = (figure: Element): void => {
    waiting.get(figure)?.();
    waiting.delete(figure);
  };
  // Hundreds of canvases at once would take seconds.
  const observer = new IntersectionObserver(
    (entries) => entries.forEach(({ isIntersecting, target }) => isIntersecting && draw(target)),
    { rootMargin: '1500px' },
  );
  for (const figure of document.querySelectorAll('figure')) {
    const chart = charts[Number(figure.dataset.chart)]!;
    const drawing = drawingOf(chart, figure.textContent);
    const view = views.get(chart.link ?? chart) ?? {
      whole: drawing.xSpan,
      shown: drawing.xSpan,
      plots: [],
      tickLength: 0,
    };
    views.set(chart.link ?? chart, view);
    view.whole = spanOf([view.whole, drawing.xSpan]);
    view.shown = chart.opensAt ?? view.whole;
    view.tickLength = Math.max(view.tickLength, drawing.tickLength);
    const holder = figure.querySelector<HTMLElement>('.plot')!;
    const key = element('div', 'key', ...drawing.key);
    if (figure.matches('.card, .image')) holder.after(key);
    else figure.prepend(key);
    waiting.set(figure, () => frame(holder, drawing, view));
    observer.observe(figure);
  }
  addEventListener('beforeprint', () => [...waiting.keys()].forEach(draw));
  document.querySelectorAll('input').forEach(addSearch);
}

void readCharts().then(show);
