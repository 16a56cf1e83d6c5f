/** The self-contained HTML page of `info --html`. */
import type { Chromatogram } from '../model/chromatogram.js';
import type { RunInfo } from '../model/run-info.js';
import type { LockOutcome } from '../plan/lock-mass.js';
import { describeLockMass } from '../plan/step-words.js';
import type { Preview } from '../plan/preview.js';
import { errorAt } from '../process/drift-curve.js';
import { counted, escapeMarkup, grouped } from '../text.js';
import { VERSION } from '../version.js';
import { heatMap, lineChart } from './chart.js';
import { FUNCTION_COLUMNS, functionRow, previewLines, runFacts } from './facts.js';
import type { Figures, FunctionTrace, MobilityMap } from './figures.js';

const STYLE = `
body{font:15px/1.45 system-ui,sans-serif;color:#1c2430;background:#fff;max-width:1200px;margin:0 auto;padding:1.5rem}
h1{font-size:1.6rem;margin:0 0 1rem;overflow-wrap:anywhere}
h2{font-size:1.15rem;margin:2rem 0 .6rem;border-bottom:1px solid #d8dde4;padding-bottom:.2rem}
dl{display:grid;grid-template-columns:max-content 1fr;gap:.15rem 1.2rem;margin:0}
dt,th,footer,small{color:#566170}dd{margin:0;overflow-wrap:anywhere}ul{margin:0;padding-left:1.2rem}
.scroll{max-height:28rem;overflow:auto}table{border-collapse:collapse;width:100%;font-size:.9rem}
th{position:sticky;top:0;background:#fff}th,td{text-align:left;padding:.2rem .7rem .2rem 0;white-space:nowrap}
td{border-top:1px solid #eceff3}td:last-child{color:#1f5fb0;font-family:monospace}
.figures{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(340px,100%),1fr));gap:1rem 1.2rem;align-items:end}
figure{margin:0;break-inside:avoid}figure.wide{grid-column:1/-1;max-width:860px}
figcaption{font-size:.88rem;overflow-wrap:anywhere}small{display:block}
svg{width:100%;display:block}svg text{font-size:10.5px;fill:#566170}svg image{image-rendering:pixelated}
svg path{fill:none}.grid{stroke:#eceff3}.axis{stroke:#8b95a3}.line{stroke:#1f5fb0;stroke-width:1.2;stroke-linejoin:round}
.dots{stroke:#1f5fb0;stroke-width:5;stroke-linecap:round}
pre{white-space:pre-wrap;font-size:.82rem}footer{margin-top:2rem;font-size:.85rem}`;

const TIME = 'time (min)';
const text = (tag: string, content: string): string => `<${tag}>${escapeMarkup(content)}</${tag}>`;

function figure(title: string, detail: string | undefined, chart: string, wide = false): string {
  return `<figure${wide ? ' class="wide"' : ''}><figcaption>${escapeMarkup(title)}${detail ? text('small', detail) : ''}</figcaption>${chart}</figure>`;
}

function section(title: string, figures: string[]): string {
  return figures.length === 0 ? '' : `${text('h2', title)}<div class="figures">${figures.join('\n')}</div>`;
}

function traceFigures({ fn, time, tic, basePeak }: FunctionTrace): string[] {
  const name = `function ${fn.number}, ${fn.lockSpray ? 'lock spray' : fn.type.name}`;
  const detail =
    time.length < fn.times.length ? `the most intense scan in each of ${grouped(time.length)} groups` : undefined;
  const [total, highest] = fn.type.kind === 'diode-array' ? ['Total absorbance', 'Highest absorbance'] : ['TIC', 'BPC'];
  return [
    figure(`${total}: ${name}`, detail, lineChart([{ x: time, y: tic }], TIME, 'counts', true)),
    figure(`${highest}: ${name}`, detail, lineChart([{ x: time, y: basePeak }], TIME, 'counts', true)),
  ];
}

const isChannel = ({ kind }: Chromatogram): boolean => kind === 'srm' || kind === 'sim';

function chromatogramFigure(chromatogram: Chromatogram): string {
  const { id, compound, time, intensity, unit, scale } = chromatogram;
  const label = isChannel(chromatogram) ? 'counts' : ((scale === 1 ? unit : undefined) ?? 'as stored');
  return figure(
    compound ?? id,
    compound && id,
    lineChart([{ x: time, y: intensity }], TIME, label, isChannel(chromatogram)),
  );
}

function lockFigure(outcome: LockOutcome): string {
  if ('failure' in outcome) return text('p', `Not measured: ${outcome.failure}.`);
  const { measurements, polarity } = outcome.result;
  const times = measurements.map(({ time }) => time);
  const series = [
    { x: times, y: times.map((time) => errorAt(outcome.curve, time)) },
    { x: times, y: measurements.map(({ ppm }) => ppm), dots: true },
  ];
  return figure(
    `Measured and smoothed error, ${polarity}`,
    describeLockMass(outcome.result),
    lineChart(series, TIME, 'error (ppm)', true),
  );
}

function mapFigure({ fn, sonar, frames, cells, columns, mzRange, binRange }: MobilityMap): string {
  const chart = heatMap(
    cells,
    columns,
    { ...mzRange, label: 'm/z' },
    { ...binRange, label: sonar ? 'SONAR bin' : 'drift time (ms)' },
  );
  return figure(
    `Function ${fn.number}`,
    `${grouped(frames)} of ${counted(fn.times.length, 'frame')} summed; darker is more intense, on a log scale`,
    chart,
    true,
  );
}

export function reportPage(
  info: RunInfo,
  preview: { preview: Preview; summary: string[] },
  { traces, chromatograms, lockMass, maps }: Figures,
): string {
  const row = (tag: string, cells: string[]): string => `<tr>${cells.map((cell) => text(tag, cell)).join('')}</tr>`;
  const { inletText } = info.methods;
  return [
    '<!doctype html>',
    '<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">',
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">`,
    `${text('title', info.name)}<style>${STYLE}</style></head><body>`,
    text('h1', info.name),
    `<dl>${runFacts(info)
      .map(([label, value]) => text('dt', label) + text('dd', value))
      .join('')}</dl>`,
    `<h2>Functions</h2><div class="scroll"><table>${row('th', FUNCTION_COLUMNS)}${info.functions.map((fn) => row('td', functionRow(fn))).join('\n')}</table></div>`,
    `<h2>A default conversion would</h2><ul>${previewLines(preview, info)
      .map((line) => text('li', line))
      .join('')}</ul>`,
    section('Lock mass', lockMass.map(lockFigure)),
    section('Ion mobility', maps.map(mapFigure)),
    section('TIC and BPC', traces.flatMap(traceFigures)),
    section('SRM and SIM', chromatograms.filter(isChannel).map(chromatogramFigure)),
    section('Analog channels', chromatograms.filter((each) => !isChannel(each)).map(chromatogramFigure)),
    inletText
      ? `<h2>Inlet method</h2><details><summary>As the run records it</summary>${text('pre', inletText)}</details>`
      : '',
    `<footer>Made by waters2mzml ${VERSION}</footer></body></html>\n`,
  ].join('\n');
}
