/** The panel that converts the listed runs, side by side, and shows the command that would do the same. */
import { folded } from '../input/run-names.js';
import { ENDINGS } from '../formats/registry.js';
import { expandOptions, resolveConversion } from '../options/expand.js';
import type { ConvertOptions } from '../options/settings.js';
import { element } from '../report/browser/elements.js';
import { printable } from '../text.js';
import { Status, byId, failure, list, notice } from './controls.js';
import type { FoundRun } from './messages.js';
import { OptionForm } from './option-form.js';
import { canChooseFolder, chooseFolder, download, withOutputs } from './saving.js';
import { runAlone } from './workers.js';

/** Each takes a core and some hundred megabytes. */
const MOST_AT_ONCE = 6;

/** Double quotes work in every shell, unless the word holds something that one of them expands there. */
function quoted(word: string): string {
  if (/^[\p{L}\p{N}_./:=+-]+$/u.test(word)) return word;
  return /["$`\\!]/.test(word) ? `'${word.replaceAll("'", "'\\''")}'` : `"${word}"`;
}

/** A path that starts with a dash would pass for a flag. */
const pathWord = (path: string): string => path.replace(/^-/, './-');

/** Returns a function that runs an action once fewer than `most` others are running. */
function turnTaker(most: number): <T>(abort: AbortSignal, action: () => Promise<T>) => Promise<T> {
  const running = new Set<Promise<unknown>>();
  return async (abort, action) => {
    const cancelled = new Promise((resume) => abort.addEventListener('abort', resume));
    while (running.size >= most && !abort.aborted) await Promise.race([...running, cancelled]);
    abort.throwIfAborted();
    const result = action();
    const ended: Promise<unknown> = Promise.allSettled([result]).then(() => running.delete(ended));
    running.add(ended);
    return result;
  };
}

export class Converter {
  private runs: FoundRun[] = [];
  private folder?: FileSystemDirectoryHandle;
  private isBusy = false;
  private links = new AbortController();
  private readonly statuses: Status[] = [];
  private readonly form = new OptionForm(byId('main-options'), byId('more-options'));
  private readonly start = byId<HTMLButtonElement>('convert');
  private readonly complaint = byId('complaint');
  private readonly results = byId('results');

  constructor() {
    const panel = byId('converter');
    panel.addEventListener('input', () => this.refresh());
    this.start.onclick = () => void this.convertAll();
    byId('stop').onclick = () => this.statuses.forEach((status) => status.cancel());
    byId('destination').hidden = !canChooseFolder();
    byId('choose-folder').onclick = () =>
      void chooseFolder().then(
        (folder) => folder && this.saveTo(folder),
        (error: unknown) => this.complaint.replaceChildren(failure(error)),
      );
    byId('use-downloads').onclick = () => this.saveTo(undefined);
    addEventListener('beforeunload', (event) => this.isBusy && event.preventDefault());
  }

  setRuns(runs: FoundRun[]): void {
    this.runs = runs;
    this.refresh();
  }

  private saveTo(folder: FileSystemDirectoryHandle | undefined): void {
    this.folder = folder;
    byId('folder').textContent = folder ? printable(folder.name) : 'Downloads';
    byId('use-downloads').hidden = !folder;
    this.refresh();
  }

  /** Throws if the options contradict each other, or two runs would have one output. */
  private request(): { options: ConvertOptions; words: string[]; outputs: string[] } {
    const { options, words } = this.form.read();
    const ending = expandOptions(options).format ?? ENDINGS[0]!;
    resolveConversion(options, `output.${ending}`);
    const outputs = this.runs.map(({ stem }) => `${stem}.${ending}`);
    const taken = new Map<string, string>();
    for (const [at, { path }] of this.runs.entries()) {
      const key = folded(outputs[at]!);
      if (taken.has(key))
        throw new Error(
          `${taken.get(key)} and ${path} would both be written to ${outputs[at]}; remove one from the list`,
        );
      taken.set(key, path);
    }
    return { options, words, outputs };
  }

  private refresh(): void {
    const command = byId('command');
    this.complaint.replaceChildren();
    byId('stop').hidden = !this.isBusy;
    try {
      const { words } = this.request();
      const output = this.folder ? ['-o', `${pathWord(this.folder.name)}/`] : [];
      const all = ['waters2mzml', ...this.runs.map(({ path }) => pathWord(path)), ...words, ...output];
      command.textContent = printable(all.map(quoted).join(' '));
      this.start.disabled = this.isBusy;
    } catch (error) {
      this.complaint.append(failure(error));
      command.textContent = '';
      this.start.disabled = true;
    }
  }

  private async convertAll(): Promise<void> {
    const { runs, folder } = this;
    const { options, outputs } = this.request();
    const tally = byId('tally');
    this.links.abort();
    const { signal: gone } = (this.links = new AbortController());
    this.results.replaceChildren();
    tally.textContent = '';
    this.statuses.length = 0;
    this.isBusy = true;
    this.refresh();

    const inTurn = turnTaker(Math.min(navigator.hardwareConcurrency || 1, MOST_AT_ONCE));
    const outcomes = runs.map((run, at) => {
      const status = new Status();
      const item = this.results.appendChild(element('li', '', status.element));
      this.statuses.push(status);
      return status.run(printable(run.path), async (running) => {
        const { result, downloads } = await inTurn(running.abort, () =>
          withOutputs(folder, (store) => runAlone('convert', [run, options, outputs[at]!], running, store)),
        );
        const [first, ...steps] = result.lines;
        item.append(
          element('b', '', printable(first!)),
          list(steps),
          ...notice('warning', 'Warnings', result.warnings),
        );
        if (downloads.length > 0)
          item.append(element('p', 'links', 'Download again:', ...downloads.map((file) => download(file, gone))));
      });
    });
    // The options may be long, and would hide the progress.
    byId<HTMLDetailsElement>('folded').open = false;
    this.results.firstElementChild!.scrollIntoView({ block: 'nearest' });
    const converted = (await Promise.all(outcomes)).filter(Boolean).length;
    tally.textContent = `${converted} of ${runs.length} converted`;
    this.isBusy = false;
    this.refresh();
  }
}
