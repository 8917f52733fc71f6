// Yosys gives an array of structs the wrong width, and takes an index into it for a bit's. So each becomes a plain vector,
// and each reference into it a part-select. Bounds stay expressions, since they may depend on parameters.
import { type Declared, isUsersName, type Outline } from './outline.ts';
import { INTEGER_BITS, widthOf } from './shapes.ts';

interface Layout {
  width: string;
  signed: boolean;
  members?: Map<string, { offset: string; layout: Layout }>;
  /** Of a packed array. `right` is the index of its least significant element. */
  array?: { element: Layout; left: string; right: string };
}

const BIT: Layout = { width: '1', signed: false };

const holdsStruct = (layout: Layout): boolean =>
  layout.members !== undefined || (layout.array !== undefined && holdsStruct(layout.array.element));

const isStructArray = (layout: Layout) => layout.array !== undefined && holdsStruct(layout);

class Layouts {
  /** A type may name itself by mistake. */
  private readonly open = new Set<Declared>();

  constructor(private readonly all: readonly Outline[]) {}

  /** Undefined for a type that is not understood. */
  of(outline: Outline, declared: Declared): Layout | undefined {
    if (this.open.has(declared)) return undefined;
    this.open.add(declared);
    const layout = this.read(outline, ...declared.head);
    this.open.delete(declared);
    return layout;
  }

  private read(outline: Outline, from: number, to: number): Layout | undefined {
    const { text } = outline;
    const ranges: number[] = [];
    let [layout, signed]: [Layout | undefined, boolean | undefined] = [BIT, undefined];
    for (let at = from; at < to && layout; at = '[{'.includes(text.words[at]) ? text.after(at) : at + 1) {
      const word = text.words[at];
      const bits = INTEGER_BITS.get(word);
      if (word === '[') ranges.push(at);
      else if (word === 'union') return undefined;
      else if (word === 'struct') layout = this.struct(outline, text.find(at, '{'));
      else if (word === 'enum' && text.words[at + 1] === '{') layout = { width: '32', signed: true };
      else if (word === 'signed' || word === 'unsigned') signed = word === 'signed';
      else if (bits) layout = { width: String(bits), signed: true };
      else if (isUsersName(word) && text.words[at + 1] !== '::') layout = this.named(outline, at);
    }
    for (const open of ranges.toReversed()) layout = layout && arrayOf(layout, outline, open);
    return layout && { ...layout, signed: signed ?? layout.signed };
  }

  private named(outline: Outline, at: number): Layout | undefined {
    const { words } = outline.text;
    const home = words[at - 1] === '::' ? words[at - 2] : undefined;
    const own = home ? undefined : outline.find(words[at], at);
    if (own) return this.of(outline, own);
    for (const other of this.all) {
      const found = other.declarations.find(
        ({ name, scope }) => name === words[at] && (home ? scope.name === home : scope.keyword === 'file'),
      );
      if (found) return this.of(other, found);
    }
    return undefined;
  }

  private struct(outline: Outline, open: number): Layout | undefined {
    const members: NonNullable<Layout['members']> = new Map();
    let offset = '0';
    for (const member of outline.declarations.filter(({ scope }) => scope.from === open).toReversed()) {
      const layout = this.of(outline, member);
      if (!layout) return undefined;
      members.set(member.name, { offset, layout });
      offset += `+${layout.width}`;
    }
    return { width: `(${offset})`, signed: false, members };
  }
}

function arrayOf(element: Layout, outline: Outline, open: number): Layout | undefined {
  const { text } = outline;
  const [colon, end] = [text.find(open + 1, ':'), text.after(open) - 1];
  if (colon === end) return undefined;
  const [left, right] = [outline.portable(open + 1, colon), outline.portable(colon + 1, end)];
  return { width: `(${widthOf(left, right)}*${element.width})`, signed: false, array: { element, left, right } };
}

/** The bits that the select at `open` takes: where they start, and their layout. */
function select({ text }: Outline, layout: Layout, open: number): { offset: string; layout: Layout } {
  const { element, left, right } = layout.array ?? { element: BIT, left: '(1)', right: '(0)' };
  const [colon, end] = [text.find(open + 1, ':', '+:', '-:'), text.after(open) - 1];
  const isIndex = colon === end || text.find(open + 1, '?') < colon;
  const [first, second] = [`(${text.copy(open + 1, isIndex ? end : colon)})`, `(${text.copy(colon + 1, end)})`];
  const at = (down: string, up = down) => `(${left}>=${right}?${down}-${right}:${right}-${up})*${element.width}`;
  const run = (count: string) => ({ width: `(${count}*${element.width})`, signed: false });
  if (isIndex) return { offset: at(first), layout: element };
  if (text.words[colon] === ':') return { offset: at(second), layout: run(widthOf(first, second)) };
  const offset = text.words[colon] === '+:' ? at(first, `(${first}+${second}-1)`) : at(`(${first}-${second}+1)`, first);
  return { offset, layout: run(second) };
}

/** Follows members and selects from `from` on, and tells whether one of them goes into an array of structs. */
function follow(outline: Outline, root: Layout, from: number) {
  const { text } = outline;
  let [layout, offset, end, entersArray] = [root, '0', from, false];
  for (;;) {
    const isSelect = text.words[end] === '[';
    const member = text.words[end] === '.' ? layout.members?.get(text.words[end + 1]) : undefined;
    const step = isSelect ? select(outline, layout, end) : member;
    if (!step) return { layout, offset, end, entersArray };
    entersArray ||= isSelect && isStructArray(layout);
    [layout, offset, end] = [step.layout, `${offset}+${step.offset}`, isSelect ? text.after(end) : end + 2];
  }
}

const BEFORE_TYPE = /^(input|output|inout|wire|var|typedef|parameter|localparam|function|automatic)$/;

/** Returns where the flattened types start. */
function flattenDeclarations(outline: Outline, layouts: Layouts): Set<number> {
  const { text } = outline;
  const flattened = new Set<number>();
  for (const declared of outline.declarations) {
    const layout = layouts.of(outline, declared);
    if (!layout || !(isStructArray(layout) || (layout.members && text.words[declared.at + 1] === '['))) continue;
    let [from, to] = declared.head;
    flattened.add(from);
    while (BEFORE_TYPE.test(text.words[from])) from++;
    text.replace(from, to, `logic [${layout.width}-1:0] `);
  }
  return flattened;
}

export function flattenStructArrays(outline: Outline, all: readonly Outline[]): void {
  const { text } = outline;
  const { words } = text;
  const layouts = new Layouts(all);
  const flattened = flattenDeclarations(outline, layouts);
  for (let at = 0; at < words.length; at++) {
    const isReference = ['.', '['].includes(words[at + 1]) && !['.', '::'].includes(words[at - 1]);
    const declared = isReference ? outline.find(words[at], at) : undefined;
    if (!declared || declared.at === at || outline.typeOf(declared).includes('typedef')) continue;
    const root = layouts.of(outline, declared);
    if (!root || !holdsStruct(root)) continue;
    // The indices of an unpacked array stay.
    let from = at + 1;
    for (let range = declared.at + 1; words[range] === '['; range = text.after(range)) from = text.after(from);
    const { layout, offset, end, entersArray } = follow(outline, root, from);
    if (end === from || !(entersArray || flattened.has(declared.head[0]))) continue;
    text.replace(from, end, `[${offset} +: ${layout.width}]`);
    if (layout.signed && !outline.isWritten(at, end)) text.wrap(at, end, '$signed(', ')');
    at = end - 1;
  }
}
