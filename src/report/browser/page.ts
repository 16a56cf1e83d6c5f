/*! Charts by uPlot, copyright (c) Leon Sorokin, under the MIT licence: https://github.com/leeoniya/uPlot */

/** The report's script: unpacks the charts, and puts each in its figure. */
import type { Chart } from '../charts.js';
import { addSearch, drawWhenInView } from './figures.js';

async function readCharts(): Promise<Chart[]> {
  const packed = Uint8Array.from(atob(document.getElementById('charts')!.textContent), (byte) => byte.charCodeAt(0));
  const json = new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip'));
  return (await new Response(json).json()) as Chart[];
}

void readCharts().then((charts) => {
  const figures = [...document.querySelectorAll('figure')];
  const drawAll = drawWhenInView(figures.map((figure) => [figure, charts[Number(figure.dataset.chart)]!]));
  addEventListener('beforeprint', drawAll);
  document.querySelectorAll('input').forEach(addSearch);
});
