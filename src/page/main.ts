/** The page's script: checks the browser, and connects opening, looking and converting. */
import { causeOf } from '../errors.js';
import { demoFiles, droppedFiles, inputFiles } from './chosen-files.js';
import { Status, byId, notice } from './controls.js';
import { Converter } from './converter.js';
import type { ChosenFile } from './messages.js';
import { RunList } from './run-list.js';
import { showRun } from './run-view.js';
import { runAlone } from './workers.js';

const NO_RUN = 'No Waters run is among these files. A run is a folder, usually named .raw, that holds _FUNC files.';

const converter = new Converter();
const opening = new Status();
byId('opening').append(opening.element);

let shown = new AbortController();
const runs = new RunList(
  byId('runs'),
  (entry) => {
    shown.abort();
    shown = new AbortController();
    byId('run').replaceChildren();
    if (entry) void showRun(byId('run'), entry.run, entry.described, shown.signal);
  },
  (listed) => {
    document.body.classList.toggle('empty', listed.length === 0);
    converter.setRuns(listed);
  },
);

async function open(chosen: ChosenFile[] | Promise<ChosenFile[]>): Promise<void> {
  let problems: string[] = [];
  await opening.run('Looking for runs', async (running) => {
    const files = await chosen;
    const sample = files.find(({ blob }) => blob.size > 0)?.blob;
    const readable = await sample
      ?.slice(0, 1)
      .arrayBuffer()
      .then(
        () => sample,
        () => undefined,
      );
    const found = await runAlone('find', [files, readable], running);
    ({ problems } = found);
    if (found.runs.length + problems.length === 0) throw new Error(NO_RUN);
    runs.add(found.runs);
  });
  opening.element.append(...notice('warning', 'Not opened', problems));
}

for (const input of document.querySelectorAll<HTMLInputElement>('input[type=file]')) {
  input.onchange = () => {
    void open(inputFiles(input));
    // Otherwise choosing the same folder again would do nothing.
    input.value = '';
  };
}
byId('demo').onclick = () => void open(demoFiles());
byId('clear').onclick = () => runs.clear();

addEventListener('dragover', (event) => {
  if (!event.dataTransfer?.types.includes('Files')) return;
  event.preventDefault();
  document.body.classList.add('dropping');
});
addEventListener('dragleave', () => document.body.classList.remove('dropping'));
addEventListener('drop', (event) => {
  if (!event.dataTransfer?.types.includes('Files')) return;
  event.preventDefault();
  document.body.classList.remove('dropping');
  void open(droppedFiles(event.dataTransfer));
});

/** The page holds this message from the start, so it also shows where this script cannot run at all. */
async function checkBrowser(message: HTMLElement): Promise<void> {
  message.hidden = true;
  try {
    const needed = { Worker: globalThis.Worker, WebAssembly: globalThis.WebAssembly, 'Array.toSorted': [].toSorted };
    for (const [name, part] of Object.entries(needed)) if (!part) throw new Error(`it has no ${name}`);
    await runAlone('start', []);
  } catch (error) {
    message.append(` The cause: ${causeOf(error)}.`);
    message.hidden = false;
  }
}

void checkBrowser(byId('unsupported'));
