/** Puts charts into `figure` elements, each of which has a caption and an empty `.plot`. */
import type { Chart } from '../charts.js';
import { element } from './elements.js';
import { type Drawing, type View, frame, spanOf } from './frame.js';
import { lineDrawing } from './lines.js';
import { mapDrawing, scatterDrawing } from './maps.js';

function drawingOf(chart: Chart, caption: string): Drawing {
  if (chart.kind !== 'lines') return chart.kind === 'map' ? mapDrawing(chart) : scatterDrawing(chart);
  return lineDrawing(chart, chart.series.length > 1 || !caption.startsWith(chart.series[0]!.name));
}

/** Adds the chart's key to the figure, and returns what `frame` needs. */
export function prepareFigure(figure: HTMLElement, chart: Chart): { holder: HTMLElement; drawing: Drawing } {
  const drawing = drawingOf(chart, figure.textContent);
  const holder = figure.querySelector<HTMLElement>('.plot')!;
  const key = element('div', 'key', ...drawing.key);
  if (figure.matches('.card, .image')) holder.after(key);
  else figure.prepend(key);
  return { holder, drawing };
}

export function addSearch(input: HTMLInputElement): void {
  const section = input.closest('section')!;
  const figures = [...section.querySelectorAll('figure')];
  const texts = figures.map((figure) =>
    [...figure.querySelectorAll('b, small, data, .key button')]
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

/** Returns a function that draws all that are still waiting. `onClick` is told the x, or the dot, that was clicked. */
export function drawWhenInView(
  figures: [HTMLElement, Chart][],
  onClick?: (chart: Chart, x: number, dot?: number) => void,
): () => void {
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
  for (const [figure, chart] of figures) {
    const { holder, drawing } = prepareFigure(figure, chart);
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
    drawing.onClick = (plot, left, top) => onClick?.(chart, plot.posToVal(left, 'x'), drawing.dotAt?.(plot, left, top));
    waiting.set(figure, () => frame(holder, drawing, view));
    observer.observe(figure);
  }
  return () => [...waiting.keys()].forEach(draw);
}
