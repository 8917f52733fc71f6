import type { Shape } from '../../../processes/expressions/data.ts';

const hasMembers = ({ members, element }: Shape): boolean =>
  members !== undefined || (element !== undefined && hasMembers(element));

function selectsOf({ members, range, element, width }: Shape): string[] {
  if (members) return [...members].flatMap(([name, { shape }]) => selectsOf(shape).map((rest) => `.${name}${rest}`));
  if (!range || !element) return [''];
  const [inner, step] = [selectsOf(element), range[0] >= range[1] ? 1 : -1];
  return Array.from(
    { length: width },
    (_, bit) => `[${range[1] + step * Math.floor(bit / element.width)}]${inner[bit % element.width]}`,
  );
}

const known = new WeakMap<Shape, string[]>();

/** For a type with structs in it: what follows a signal's name for each of its bits, such as `[1].hi`. */
export function memberNames(shape: Shape): readonly string[] | undefined {
  if (hasMembers(shape) && !known.has(shape)) known.set(shape, selectsOf(shape));
  return known.get(shape);
}
