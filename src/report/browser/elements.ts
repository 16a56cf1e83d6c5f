/** The little HTML that the script makes. Text goes in as text, never as markup. */

export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  className: string,
  ...content: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...content);
  return made;
}

export function swatch(colour: string): HTMLElement {
  const made = element('span', 'swatch');
  made.style.background = colour;
  return made;
}

const GAP = 14;
const tip = Object.assign(document.body.appendChild(element('div', '')), { id: 'tip', hidden: true });
addEventListener('scroll', () => (tip.hidden = true), { capture: true });

/** Shows lines beside a point of the window, or nothing if there are none. */
export function showTip(lines: (Node | string)[][], x: number, y: number): void {
  tip.replaceChildren(...lines.map((line) => element('div', '', ...line)));
  tip.hidden = lines.length === 0;
  const { clientWidth, clientHeight } = document.documentElement;
  tip.style.left = `${Math.max(0, x + GAP + tip.offsetWidth < clientWidth ? x + GAP : x - GAP - tip.offsetWidth)}px`;
  tip.style.top = `${Math.min(y + GAP, clientHeight - tip.offsetHeight)}px`;
}
