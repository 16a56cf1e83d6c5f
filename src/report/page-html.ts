/** The self-contained report of `info --html`. Its text is plain HTML, and its script draws the charts. */
import { fromUtf8, utf8 } from '../bytes.js';
import { toBase64 } from '../codecs/deflate.js';
import type { RunInfo } from '../model/run-info.js';
import { platform } from '../platform.js';
import { counted, escapeMarkup } from '../text.js';
import { VERSION } from '../version.js';
import type { Chart, Figure, Section } from './charts.js';
import { FUNCTION_COLUMNS, type PreviewWithSummary, functionRow, notices, previewSteps, runFacts } from './facts.js';
import type { ReportContent } from './gather.js';
import { thinCharts } from './thinning.js';

const MAX_BYTES = 4_800_000;
/** What a report holds at most. Each is halved until the report fits. */
const FULL = { points: 400_000, items: 2000, characters: 2000 };
const METHOD_LINES = 100;
/** Enough to tell any two 32-bit numbers of a run apart on screen. */
const DIGITS = 8;

type Room = typeof FULL;

function packCharts(charts: Chart[]): string {
  const json = JSON.stringify(charts, (_, value: unknown) => {
    if (ArrayBuffer.isView(value)) return Array.from(value as Float64Array);
    return typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(DIGITS)) : value;
  });
  return fromUtf8(toBase64(platform.zlib.gzip(utf8(json), 4)));
}

class Page {
  private readonly charts: Chart[] = [];

  constructor(private readonly room: Room) {}

  html(info: RunInfo, preview: PreviewWithSummary, content: ReportContent): string {
    const script = platform.reportAsset('page.js');
    const sha256 = platform.hash('sha256');
    sha256.update(utf8(script));
    const hash = fromUtf8(toBase64(sha256.digest()));
    const facts = [
      ...runFacts({ ...info, analogChannels: [] }),
      ...content.lockMass.map((text) => ['Mass error', text] as const),
    ];
    const { damage, warnings } = notices(info, preview, content);
    const row = (tag: string, cells: string[]): string =>
      `<tr>${cells.map((cell) => this.text(tag, cell)).join('')}</tr>`;
    const rows = this.some(
      info.functions,
      'function',
      (fn) => row('td', functionRow(fn)),
      (more) => row('td', [more]),
    );
    const { inletText } = info.methods;
    return [
      '<!doctype html>',
      '<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">',
      `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-${hash}'">`,
      `${this.text('title', info.name)}<link rel="icon" href="data:,"><style>${platform.reportAsset('page.css')}</style></head><body>`,
      this.text('h1', info.name),
      `<dl>${facts
        .slice(0, this.room.items)
        .map(([label, value]) => `<div>${this.text('dt', label)}${this.text('dd', value)}</div>`)
        .join('')}</dl>`,
      this.notice('damage', 'Damage', damage),
      this.notice('warning', 'Warnings', warnings),
      '<noscript><p class="notice warning">The charts need JavaScript. Save this file and open it in a browser.</p></noscript>',
      ...content.sections.map((section, at) => this.section(section, at === 0)),
      `<h2>Functions</h2><div class="scroll"><table>${row('th', FUNCTION_COLUMNS)}${rows}</table></div>`,
      `<h2>A default conversion would</h2>${this.list(previewSteps(preview, info))}`,
      inletText
        ? `<h2>Inlet method</h2><details><summary>As the run records it</summary>${this.lines(inletText)}</details>`
        : '',
      `<footer>Made by waters2mzml ${VERSION}</footer>`,
      `<script type="application/octet-stream" id="charts">${packCharts(thinCharts(this.charts, this.room.points))}</script>`,
      `<script>${script}</script></body></html>\n`,
    ].join('\n');
  }

  private text(tag: string, content: string, limit = this.room.characters): string {
    return `<${tag}>${escapeMarkup(content.length > limit ? `${content.slice(0, limit)}…` : content)}</${tag}>`;
  }

  private lines(content: string): string {
    return this.text('pre', content.replaceAll('\r', ''), METHOD_LINES * this.room.characters);
  }

  /** As many as there is room for, and then how many are missing. */
  private some<T>(items: T[], noun: string, show: (item: T) => string, showRest: (text: string) => string): string {
    const rest = items.length - this.room.items;
    const shown = items.slice(0, this.room.items).map(show);
    return [...shown, ...(rest > 0 ? [showRest(`${counted(rest, `more ${noun}`)} not shown`)] : [])].join('\n');
  }

  private list(lines: string[]): string {
    const item = (line: string): string => this.text('li', line);
    return `<ul>${this.some(lines, 'line', item, item)}</ul>`;
  }

  private notice(kind: string, title: string, lines: string[]): string {
    return lines.length > 0 ? `<div class="notice ${kind}">${this.text('strong', title)}${this.list(lines)}</div>` : '';
  }

  private figure({ title, detail, keywords, size, chart }: Figure): string {
    const caption = `<figcaption>${this.text('b', title)} ${detail ? this.text('small', detail) : ''}</figcaption>`;
    return `<figure class="${size}" data-chart="${this.charts.push(chart) - 1}">${caption}${keywords ? this.text('data', keywords) : ''}<div class="plot"></div></figure>`;
  }

  private section({ title, figures, search }: Section, first: boolean): string {
    const tools =
      search && figures.length > 1
        ? `<span><output></output><input type="search" placeholder="${search}" aria-label="${search}"></span>`
        : first
          ? '<small class="hint">Drag to zoom, double-click to zoom out</small>'
          : '';
    const shown = this.some(
      figures,
      'figure',
      (figure) => this.figure(figure),
      (more) => this.text('p', more),
    );
    return `<section><header>${this.text('h2', title)}${tools}</header><div class="figures">${shown}</div></section>`;
  }
}

export function reportPage(info: RunInfo, preview: PreviewWithSummary, content: ReportContent): Uint8Array {
  for (let share = 1; ; share /= 2) {
    const { points, items, characters } = FULL;
    // Points are thinned first, since the report is still whole without them.
    const textShare = Math.min(1, 2 * share);
    const room = {
      points: points * share,
      items: Math.ceil(items * textShare),
      characters: Math.ceil(characters * textShare),
    };
    const page = utf8(new Page(room).html(info, preview, content));
    if (page.length <= MAX_BYTES) return page;
  }
}
