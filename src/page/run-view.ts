/** All that the page shows of the chosen run. */
import { element } from '../report/browser/elements.js';
import { addSearch, drawWhenInView } from '../report/browser/figures.js';
import type { Chart, Section } from '../report/charts.js';
import {
  FUNCTION_COLUMNS,
  type Fact,
  type Notices,
  functionRow,
  notices,
  previewSteps,
  runFacts,
} from '../report/facts.js';
import { printable } from '../text.js';
import { Status, failure, list, notice } from './controls.js';
import { Explorer } from './explorer.js';
import { type Subject, figureElement } from './figure.js';
import type { FoundRun } from './messages.js';
import type { Description } from './worker/tasks.js';
import { TaskWorker, runAlone } from './workers.js';

/** The facts that stand beside the run's name. */
const HEADLINE = ['Instrument', 'Acquired', 'Sample'];

const factRows = (facts: Fact[]): HTMLElement[] =>
  facts.map(([label, value]) => element('div', '', element('dt', '', label), element('dd', '', printable(value))));

function details({ info, preview }: Description, facts: HTMLElement): HTMLElement[] {
  const row = (tag: 'th' | 'td', cells: string[]): HTMLElement =>
    element('tr', '', ...cells.map((cell) => element(tag, '', cell.split('\n').map(printable).join('\n'))));
  const table = element(
    'table',
    '',
    row('th', FUNCTION_COLUMNS),
    ...info.functions.map((fn) => row('td', functionRow(fn))),
  );
  const { inletText } = info.methods;
  const method = (text: string): HTMLElement =>
    element('details', '', element('summary', '', 'As the run records it'), element('pre', '', text));
  return [
    section('About the run', facts),
    section('Functions', Object.assign(element('div', 'scroll', table), { tabIndex: 0 })),
    section('A default conversion would', list(previewSteps(preview, info))),
    ...(inletText ? [section('Inlet method', method(inletText))] : []),
  ];
}

function section(title: string, content: HTMLElement, ...tools: HTMLElement[]): HTMLElement {
  return element('section', '', element('header', '', element('h2', '', title), ...tools), content);
}

function showSections(place: HTMLElement, sections: Section[], subject: Subject, explorer?: Explorer): void {
  const charts: [HTMLElement, Chart][] = [];
  for (const { title, figures, search } of sections) {
    const made = figures.map((figure): [HTMLElement, Chart] => [figureElement(figure, subject), figure.chart]);
    const box = Object.assign(element('input', ''), { type: 'search', placeholder: search, ariaLabel: search });
    const tools = search && figures.length > 1 ? [element('span', '', element('output', ''), box)] : [];
    place.append(section(title, element('div', 'figures', ...made.map(([figure]) => figure)), ...tools));
    charts.push(...made);
  }
  const functionsOf = new Map(
    sections.flatMap(({ figures }) => figures.map(({ chart, functions }) => [chart, functions])),
  );
  drawWhenInView(charts, (chart, x, dot) => {
    const functions = functionsOf.get(chart);
    if (chart.kind !== 'scatter') return chart.link === 'time' && void explorer?.showTime(x, functions?.[0]);
    if (dot !== undefined) void explorer?.showTime(chart.points.x[dot]!, functions![dot]);
  });
  place.querySelectorAll('input').forEach(addSearch);
}

/** Fills `place`, and works on the run until `life` ends. */
export async function showRun(
  place: HTMLElement,
  found: FoundRun,
  described: Promise<Description>,
  life: AbortSignal,
): Promise<void> {
  const heading = element('header', 'run', element('h1', '', printable(found.path)));
  const [alerts, charts, status] = [element('div', ''), element('div', ''), new Status()];
  place.replaceChildren(heading, alerts, charts, status.element);
  life.addEventListener('abort', () => status.stop());
  const description = await described.catch((error: unknown) => void alerts.append(failure(error)));
  if (!description || life.aborted) return;

  const { info, preview } = description;
  const all = runFacts(info);
  const headline = all.filter(([label]) => HEADLINE.includes(label)).map(([, value]) => printable(value));
  heading.append(element('small', '', headline.join(' · ')));
  const showNotices = (more?: Notices): string[] => {
    const { damage, warnings } = notices(info, preview, more);
    const early = all.filter(([label]) => label === 'Note').map(([, note]) => note);
    alerts.replaceChildren(
      ...notice('damage', 'Damage: the charts show only the scans that are whole', damage),
      ...notice('warning', 'Warnings', [...early, ...warnings]),
    );
    return warnings;
  };
  const facts = element('dl', '', ...factRows(all));
  place.append(...details(description, facts));
  const subject = { run: found, salvage: info.damage.length > 0, warnings: showNotices() };

  let explorer: Explorer | undefined;
  const opened = await status.run('zip' in found.place ? 'Unpacking' : 'Opening', async (running) => {
    if ('zip' in found.place) subject.run = await runAlone('unpack', [found], running);
    if (info.functions.every(({ channels }) => channels)) return;
    const worker = new TaskWorker(life);
    const choices = await worker.call('view', [subject.run, subject.salvage], running);
    if (choices.length > 0) explorer = new Explorer(worker, subject, choices, life);
  });
  if (!opened) return;
  if (explorer) charts.append(explorer.element);
  await explorer?.showFunction();
  if (life.aborted) return;

  // In a Worker of its own, so that no click waits for it.
  await status.run('Reading the rest of the run', async (running) => {
    const content = await runAlone('report', [subject.run], running);
    subject.warnings = showNotices(content);
    facts.append(...factRows(content.lockMass.map((text) => ['Mass error', text])));
    const { sections } = content;
    // The chromatogram of an image says little.
    sections.sort((a, b) => Number(b.title === 'Ion images') - Number(a.title === 'Ion images'));
    showSections(charts.appendChild(element('div', '')), sections, subject, explorer);
  });
}
