/** The runs that have been opened, and which of them is shown. */
import { element } from '../report/browser/elements.js';
import { notices } from '../report/facts.js';
import { counted, printable, sizeText } from '../text.js';
import { button } from './controls.js';
import type { FoundRun } from './messages.js';
import type { Description } from './worker/tasks.js';
import { TaskWorker } from './workers.js';

export interface ListedRun {
  run: FoundRun;
  described: Promise<Description>;
  item: HTMLElement;
}

function outline({ info, preview }: Description, { bytes }: FoundRun): (Node | string)[] {
  const { damage, warnings } = notices(info, preview);
  const facts = [
    info.instrument.model,
    info.acquiredAt?.slice(0, 10),
    counted(info.functions.length, 'function'),
    sizeText(bytes),
  ];
  const badge = (kind: string, text: string, lines: string[]): HTMLElement[] =>
    lines.length > 0 ? [Object.assign(element('span', `badge ${kind}`, text), { title: lines.join('\n') })] : [];
  return [
    printable(facts.filter(Boolean).join(' · ')),
    ...badge('damage', 'damaged', damage),
    ...badge('warning', counted(warnings.length, 'warning'), warnings),
  ];
}

export class RunList {
  private entries: ListedRun[] = [];
  private shown?: ListedRun;

  constructor(
    private readonly place: HTMLElement,
    private readonly onShow: (entry: ListedRun | undefined) => void,
    private readonly onChange: (runs: FoundRun[]) => void,
  ) {}

  /** Shows the first. A run that is opened again replaces its earlier entry. */
  add(runs: FoundRun[]): void {
    if (runs.length === 0) return;
    const worker = new TaskWorker();
    let turn: Promise<unknown> = Promise.resolve();
    const added = runs.map((run) => {
      const described = turn.then(() => worker.call('describe', [run]));
      turn = described.catch(() => undefined);
      return this.entryFor(run, described);
    });
    void turn.then(() => worker.close());
    const paths = new Set(runs.map(({ path }) => path));
    this.update([...this.entries.filter(({ run }) => !paths.has(run.path)), ...added], added[0]);
  }

  clear(): void {
    this.update([], undefined);
  }

  private entryFor(run: FoundRun, described: Promise<Description>): ListedRun {
    const name = printable(run.path);
    const facts = element('small', '', 'reading…');
    const open = button('', () => this.show(entry));
    open.append(element('b', '', name), facts);
    const remove = (): void => {
      const others = this.entries.filter((other) => other !== entry);
      this.update(others, this.shown === entry ? others[0] : this.shown);
    };
    const entry = { run, described, item: element('li', '', open, button('×', remove, `Remove ${name}`)) };
    described.then(
      (description) => facts.replaceChildren(...outline(description, run)),
      () => facts.replaceChildren(element('span', 'badge damage', 'cannot be opened')),
    );
    return entry;
  }

  private update(entries: ListedRun[], shown: ListedRun | undefined): void {
    this.entries = entries;
    this.place.replaceChildren(...entries.map(({ item }) => item));
    this.onChange(entries.map(({ run }) => run));
    this.show(shown);
  }

  private show(entry: ListedRun | undefined): void {
    if (entry === this.shown) return;
    this.shown = entry;
    for (const { item } of this.entries) item.firstElementChild!.ariaCurrent = String(item === entry?.item);
    this.onShow(entry);
  }
}
