type Child = Node | string | false | undefined;

export function byId<T extends Element = HTMLElement>(id: string): T {
  const element = document.querySelector<T>(`#${id}`);
  if (!element) throw new Error(`The page has no element ${id}`);
  return element;
}

const present = (children: readonly Child[]) => children.filter((child) => child !== false && child !== undefined);

/** Strings become text and never markup, so users' names stay text. */
export function make<K extends keyof HTMLElementTagNameMap>(tag: K, ...children: Child[]): HTMLElementTagNameMap[K] {
  const element = document.createElement(tag);
  element.append(...present(children));
  return element;
}

export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...present(children));
}

export function link(text: string, onClick: () => void): HTMLButtonElement {
  return Object.assign(make('button', text), { className: 'link', onclick: onClick });
}

export function listOf(tag: 'ul' | 'ol', items: readonly Child[]): HTMLElement {
  return make(tag, ...items.map((item) => make('li', item)));
}

export function formatEnergy(energyFj: number): string {
  const [value, unit] =
    energyFj >= 1e6 ? [energyFj / 1e6, 'nJ'] : energyFj >= 1e3 ? [energyFj / 1e3, 'pJ'] : [energyFj, 'fJ'];
  return `${Number(value.toPrecision(3))} ${unit}`;
}

export const formatShare = (share: number): string => `${Math.round(100 * share)}%`;
