import type { Type } from '../model/types.ts';
import { Composite, itemsOf, type Value } from '../model/values.ts';

/** Scalars that traces show under one name, least significant first. */
export interface Word {
  name: string;
  scalars: number[];
  range?: readonly [number, number];
}

/** For a record of rails such as `rail0, rail1` or `t, f`: which rail each field is. */
export function railsOf({ fields }: Type): number[] | undefined {
  if (
    !fields ||
    fields.length < 2 ||
    fields.some(({ type }) => type.base !== fields[0].type.base || (type.element ?? type).kind !== 'enumeration')
  )
    return undefined;
  const parts = fields.map(({ name }) => /^(.*?)(\d|(?<![a-z])(?:f|t|false|true|zero|one))$/.exec(name));
  const stems = new Set(parts.map((part) => part?.[1]));
  const rails = parts.map((part) =>
    /\d/.test(part?.[2] ?? '') ? Number(part?.[2]) : Number(/^[to]/.test(part?.[2] ?? '')),
  );
  const isCode = stems.size === 1 && !stems.has(undefined) && rails.toSorted().every((rail, i) => rail === i);
  return isCode ? rails : undefined;
}

const across = (array: Composite, pick: (item: Value) => Value) =>
  new Composite(array.items.map(pick), array.left, array.step);

/**
 * Cuts a signal into words. An array of records becomes a vector for each field, as `x.rail0`, and an array of vectors
 * a vector for each index, as `m[2]`. `onRails` hears of the words that are the rails of one code, in the rails' order.
 */
export function wordsOf(
  name: string,
  type: Type,
  layout: Value,
  onRails?: (name: string, rails: Word[]) => void,
): Word[] {
  if (!(layout instanceof Composite)) return [{ name, scalars: [layout as number] }];
  const { element } = type;
  const isOfScalars = (inner: Type): boolean =>
    inner.fields?.every((field) => isOfScalars(field.type)) ?? inner.kind !== 'array';
  if (element && (!isOfScalars(element) || element.kind === 'integer'))
    return layout.items.flatMap((item, i) =>
      wordsOf(`${name}[${layout.left + i * layout.step}]`, element, item, onRails),
    );
  const record = element ?? type;
  if (!record.fields)
    return layout.items.length > 0
      ? [{ name, scalars: layout.items.toReversed() as number[], range: [layout.left, layout.right] }]
      : [];
  const words = record.fields.flatMap((field, i) =>
    element
      ? wordsOf(
          `${name}.${field.name}`,
          { ...type, element: field.type },
          across(layout, (item) => itemsOf(item)[i]),
          onRails,
        )
      : wordsOf(`${name}.${field.name}`, field.type, layout.items[i], onRails),
  );
  const rails = railsOf(record);
  if (rails?.length === words.length && words.every(({ scalars }) => scalars.length === words[0].scalars.length))
    onRails?.(
      name,
      rails.map((_, rail) => words[rails.indexOf(rail)]),
    );
  return words;
}
