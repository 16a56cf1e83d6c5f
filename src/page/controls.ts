/** Small parts that the page uses in several places. Text goes in as text, never as markup. */
import { causeOf } from '../errors.js';
import { element } from '../report/browser/elements.js';
import { printable } from '../text.js';
import type { Running } from './messages.js';

export const byId = <Kind extends HTMLElement>(id: string): Kind => document.getElementById(id) as Kind;

export function button(text: string, action: () => unknown, label?: string): HTMLButtonElement {
  const made = Object.assign(element('button', '', text), { type: 'button', onclick: () => void action() });
  if (label) made.title = made.ariaLabel = label;
  return made;
}

export function select(choices: (readonly [value: string, text: string])[]): HTMLSelectElement {
  return element('select', '', ...choices.map(([value, text]) => new Option(text, value)));
}

export const labelled = (text: string, control: HTMLElement): HTMLElement =>
  element('label', '', element('span', '', text), control);

export const list = (lines: string[]): HTMLElement =>
  element('ul', '', ...lines.map((line) => element('li', '', printable(line))));

/** Nothing if there are no lines. */
export function notice(kind: 'warning' | 'damage', title: string, lines: string[]): HTMLElement[] {
  return lines.length > 0 ? [element('div', `notice ${kind}`, element('strong', '', title), list(lines))] : [];
}

export function failure(error: unknown): HTMLElement {
  return Object.assign(element('p', 'notice damage', printable(causeOf(error))), { role: 'alert' });
}

/** A place that shows a job's progress with a button to cancel it, and then why it failed, if it did. */
export class Status {
  readonly element = element('div', 'status');
  private current?: AbortController;

  cancel(): void {
    this.current?.abort();
  }

  /** Ends the job that is under way, and clears the place. */
  stop(): void {
    this.cancel();
    this.current = undefined;
    this.element.replaceChildren();
  }

  /** Takes the place of the job before. Resolves to whether it succeeded, or to nothing if it was stopped or replaced. */
  async run(what: string, job: (running: Running) => Promise<void>): Promise<boolean | undefined> {
    this.stop();
    const controller = (this.current = new AbortController());
    const bar = Object.assign(element('progress', ''), { ariaLabel: what, value: 0 });
    const cancel = button('Cancel', () => controller.abort());
    this.element.append(element('div', 'busy', element('span', '', what), bar, cancel));
    try {
      await job({ abort: controller.signal, onProgress: (done) => (bar.value = done) });
      if (this.current !== controller) return undefined;
      this.element.replaceChildren();
      return true;
    } catch (error) {
      if (this.current !== controller) return undefined;
      this.element.replaceChildren(
        controller.signal.aborted ? element('small', '', `${what}: cancelled`) : failure(error),
      );
      return false;
    }
  }
}
