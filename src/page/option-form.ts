/** A control for each flag in the table of options, and reading them back as options and as the words of a command. */
import { OptionError } from '../errors.js';
import { ENDINGS } from '../formats/registry.js';
import { expandOptions } from '../options/expand.js';
import type { Check, Flag, OptionTable } from '../options/option.js';
import { PRESETS, type Tool } from '../options/presets.js';
import { CONVERT_OPTIONS, type ConvertOptions } from '../options/settings.js';
import { element } from '../report/browser/elements.js';
import { labelled, select } from './controls.js';

/** A conversion has one thread here. */
const WITHOUT_EFFECT = ['threads'];

/** Nothing while the control is as it was at first. */
type Read = () => { value: unknown; words: string[] } | undefined;

/** `text` is written as a flag's argument would be. */
export function valueOfFlag<Value>(name: string, { parse, test, form, expected }: Check<Value>, text: string): Value {
  const value = parse ? parse(text) : text;
  if (!test(value)) throw new OptionError(`${name} must be ${form ?? expected}.`);
  return value;
}

function readerOf(long: string, check: Check<unknown>, box: HTMLInputElement | HTMLSelectElement): Read {
  return () => {
    const text = box.value.trim();
    return text === '' ? undefined : { value: valueOfFlag(long, check, text), words: [long, text] };
  };
}

function controlsFor({ usage, negatable }: Flag, check: Check<unknown>): { boxes: HTMLElement[]; read: Read } {
  const [long, argument] = usage.split(' ') as [string, string?];
  const textBox = Object.assign(element('input', ''), { placeholder: argument?.slice(1, -1), autocomplete: 'off' });
  if (argument?.startsWith('<')) {
    const choices = check.choices?.map((choice) => [String(choice), String(choice)] as const);
    const box = choices ? select([['', 'default'], ...choices]) : textBox;
    return { boxes: [box], read: readerOf(long, check, box) };
  }
  const on = { value: !long.startsWith('--no-'), words: [long] };
  if (!negatable && !argument) {
    const box = Object.assign(element('input', ''), { type: 'checkbox' });
    return { boxes: [box], read: () => (box.checked ? on : undefined) };
  }
  const off = { value: false, words: [long.replace('--', '--no-')] };
  const box = select([['', 'default'], ['on', 'on'], ...(negatable ? [['off', 'off'] as const] : [])]);
  textBox.ariaLabel = usage;
  const typed = readerOf(long, check, textBox);
  return {
    boxes: argument ? [box, textBox] : [box],
    read: () => (box.value === 'off' ? off : (typed() ?? (box.value === 'on' ? on : undefined))),
  };
}

export class OptionForm {
  private readonly readers = new Map<string, Read>();

  /** The next tool and the format go in `main`, and all other options in `rest`. */
  constructor(main: HTMLElement, rest: HTMLElement) {
    const table: OptionTable = CONVERT_OPTIONS;
    const tool = select([['', 'any'], ...Object.entries(PRESETS).map(([id, { name }]) => [id, name] as const)]);
    const format = select([['', `default (${ENDINGS[0]})`], ...ENDINGS.map((ending) => [ending, ending] as const)]);
    tool.onchange = () => {
      const usual = expandOptions({ for: (tool.value as Tool) || undefined }).format ?? ENDINGS[0];
      format.options[0]!.text = `default (${usual})`;
    };
    main.prepend(labelled('Next tool', tool), labelled('Format', format));
    this.readers.set('for', readerOf('--for', table.for!.check, tool));
    this.readers.set('format', readerOf('--format', table.format!.check, format));
    const groups = new Map<string, HTMLElement>();
    for (const [name, { flag, check }] of Object.entries(table)) {
      if (!flag || this.readers.has(name) || WITHOUT_EFFECT.includes(name)) continue;
      const { group, usage, help } = flag;
      if (!groups.has(group))
        groups.set(group, rest.appendChild(element('fieldset', '', element('legend', '', group))));
      const { boxes, read } = controlsFor(flag, check);
      const label = labelled(usage.split(' ')[0]!, boxes[0]!);
      groups.get(group)!.append(element('div', 'option', label, ...boxes.slice(1), element('small', '', help)));
      this.readers.set(name, read);
    }
  }

  /** Throws an `OptionError` if a control holds something that its flag would refuse. */
  read(): { options: ConvertOptions; words: string[] } {
    const given = [...this.readers].flatMap(([name, read]) => {
      const setting = read();
      return setting ? [{ name, ...setting }] : [];
    });
    return {
      options: Object.fromEntries(given.map(({ name, value }) => [name, value])),
      words: given.flatMap(({ words }) => words),
    };
  }
}
