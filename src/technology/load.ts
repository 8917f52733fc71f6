// Puts a technology together from what `--tech` names: a shipped one, a JSON file, Liberty files, or a mix.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { InputError, type Warn } from '../support/diagnostic.ts';
import { didYouMean } from '../support/suggest.ts';
import { CellLibrary } from './cell-library.ts';
import type { Library } from './liberty/model.ts';
import { readLiberty } from './liberty/read.ts';
import { readSourceFile } from './source-file.ts';
import type { Corner, Technology } from './types.ts';

/** What this file needs of technology.ts, which imports it. */
export interface Shipped {
  /** The folder that holds a folder for each shipped technology. */
  folder: string;
  standard: Technology;
}

const SHIPPED_FILE = 'technology.json';

/** The library is no part of the corner's JSON, and is read when it is first used. */
function withLibrary(corner: Corner, read: () => CellLibrary): Corner {
  let library: CellLibrary | undefined;
  return Object.defineProperty({ ...corner }, 'library', { get: () => (library ??= read()) });
}

/** A technology whose cells are in one Liberty file for each corner. `more` adds the user's to each. */
function shippedTechnology(folder: string, technology: Technology, more: readonly Library[]): Technology {
  const corners = Object.entries(technology.corners).map(([name, corner]) => {
    const path = join(folder, `${name}.lib`);
    const read = () => readLiberty(readSourceFile(existsSync(path) ? path : `${path}.gz`));
    return [name, withLibrary(corner, () => new CellLibrary([...more, ...read()]))];
  });
  return { ...technology, corners: Object.fromEntries(corners) };
}

/** Files that share no cell are parts of one corner. One that has another's cells under other conditions is a new corner. */
function byCorner(libraries: readonly Library[], warn?: Warn): Library[][] {
  const groups: Library[][] = [];
  for (const library of libraries) {
    const names = new Set(library.cells.map(({ name }) => name));
    const overlaps = (other: Library) => other.cells.some(({ name }) => names.has(name));
    const isAlike = ([first]: Library[]) =>
      first.supplyV === library.supplyV && first.temperatureC === library.temperatureC;
    const isCopy = (other: Library) => overlaps(other) && other.name === library.name;
    const group =
      groups.find((each) => isAlike(each) && (!each.some(overlaps) || each.some(isCopy))) ??
      (groups.flat().some(overlaps) ? undefined : groups[0]);
    if (group?.some(overlaps)) {
      const message = `${library.name} is given twice, and the first counts`;
      warn?.({ severity: 'warning', message, place: { file: library.file } });
    } else if (group && group[0].supplyV !== library.supplyV) {
      const message = `its supply is ${library.supplyV} V, but wires are charged to the ${group[0].supplyV} V of ${group[0].file}`;
      warn?.({ severity: 'warning', message, place: { file: library.file } });
    }
    if (group) group.push(library);
    else groups.push([library]);
  }
  return groups;
}

/** How much slower one library's cells are than another's: the geometric mean over the arcs that they share. */
function slowness(library: CellLibrary, reference: CellLibrary): number {
  const { slewPs, pinFf } = reference.ordinary;
  const ratios = [...library.cells.values()].flatMap(({ name }) => {
    const [own, other] = [library, reference].map((each) =>
      each.cells
        .get(name)
        ?.outputs[0]?.timings[0]?.delayPs.find(Boolean)
        ?.at(slewPs, 3 * pinFf),
    );
    return own && other && own > 0 && other > 0 ? [Math.log(own / other)] : [];
  });
  return Math.exp(ratios.reduce((total, ratio) => total + ratio, 0) / (ratios.length || 1));
}

/**
 * The first files given are the `typical` corner, the slowest are `slow`, and the fastest, if faster, `fast`. Each is
 * also known by its library's name. Memories follow the JSON's corner of the same name, or else the gates.
 */
function cornersOf(groups: readonly Library[][], written: Technology['corners'] = {}): Technology['corners'] {
  const libraries = groups.map((group) => new CellLibrary(group));
  const [typical] = libraries;
  const ranked = libraries
    .map((library, i) => ({ library, name: groups[i][0].name, delay: i === 0 ? 1 : slowness(library, typical) }))
    .sort((a, b) => a.delay - b.delay);
  const named = [
    { library: typical, name: 'typical', delay: 1 },
    ...(ranked[0].library === typical ? [] : [{ ...ranked[0], name: 'fast' }]),
    { ...ranked[ranked.length - 1], name: 'slow' },
  ];
  if (groups.length > 1) named.push(...ranked.filter(({ name }) => !named.some((each) => each.name === name)));
  const corners = named.map(({ library, name, delay }) => {
    const energy = (library.supplyV / typical.supplyV) ** 2;
    const factors = groups.length > 1 && Object.hasOwn(written, name) ? written[name] : { delay, energy };
    return [name, withLibrary({ ...factors, temperatureC: library.temperatureC }, () => library)];
  });
  return Object.fromEntries(corners);
}

/** Liberty is known by its name, or else by its start, since kits call it `.lib_ccs`, `.liberty` and more. */
function isLiberty(path: string): boolean {
  if (/\.lib\w*(\.gz)?$/i.test(path)) return true;
  if (/\.json$/i.test(path) || !statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
  return /^\s*(\/[*/]|library\s*\()/.test(readSourceFile(path).text);
}

/** A technology before any Liberty is added. With a `folder`, its cells are in the shipped Liberty files there. */
interface Written {
  technology: Technology;
  folder?: string;
}

function shippedNamed(name: string, { folder, standard }: Shipped): Written {
  if (name === standard.name) return { technology: standard };
  const own = JSON.parse(readFileSync(join(folder, name, SHIPPED_FILE), 'utf8'));
  return { technology: { ...standard, ...own }, folder: join(folder, name) };
}

/** A JSON file, laid over those that it extends. */
async function readExtended(path: string, shipped: Shipped, names: readonly string[], warn?: Warn): Promise<Written> {
  const { readTechnology } = await import('./technology-file.ts');
  let folder: string | undefined;
  const read = (file: string, extending: readonly string[]): Technology =>
    readTechnology(file, warn, (name, refuse) => {
      const beside = resolve(dirname(file), name);
      const isFile = statSync(beside, { throwIfNoEntry: false })?.isFile();
      if (!isFile && !names.includes(name)) {
        throw refuse(
          `cannot find the technology ${name}`,
          didYouMean(name, names) ?? `give one of ${names.join(', ')}, or the path of a JSON file from this one`,
        );
      }
      if (isFile && isLiberty(beside)) throw refuse('cannot extend a Liberty file', 'give it with another --tech');
      if (isFile && extending.includes(realpathSync(beside)))
        throw refuse(`cannot extend ${name} because it extends this file`);
      const base = isFile
        ? { technology: read(beside, [...extending, realpathSync(beside)]) }
        : shippedNamed(name, shipped);
      folder ??= base.folder;
      return { written: base.technology, hasLiberty: folder !== undefined };
    });
  const technology = read(path, []);
  return { technology, folder };
}

/** What `loadTechnology` does. */
export async function assemble(
  names: readonly string[],
  { folder, standard }: Shipped,
  warn?: Warn,
): Promise<Technology> {
  const shipped = [
    standard.name,
    ...readdirSync(folder).filter((name) => existsSync(join(folder, name, SHIPPED_FILE))),
  ];
  const isShipped = (name: string) => shipped.includes(name) && !statSync(name, { throwIfNoEntry: false })?.isFile();
  for (const name of names.filter((each) => /^\w+$/.test(each) && !isShipped(each) && !existsSync(each))) {
    const remedy = didYouMean(name, shipped) ?? `give a JSON or Liberty file, or one of ${shipped.join(', ')}`;
    throw new InputError(`cannot find the technology ${name}`, { remedy });
  }
  const paths = names.filter((name) => !isShipped(name) && isLiberty(name));
  const [base = standard.name, second] = names.filter((name) => !paths.includes(name));
  if (second !== undefined) {
    throw new InputError(`cannot use both ${base} and ${second} as the technology`, {
      remedy: 'give one name or JSON file, and any number of Liberty files',
    });
  }
  const digest = createHash('sha256');
  const libraries = paths.flatMap((path) => {
    const file = readSourceFile(path, warn);
    digest.update(file.text);
    return readLiberty(file, warn);
  });
  const sources = [base, ...paths].map((name) => (isShipped(name) ? name : resolve(name)));
  const liberty = { sources, digest: digest.digest('hex') };
  const { technology: written, folder: cellFolder } = isShipped(base)
    ? shippedNamed(base, { folder, standard })
    : await readExtended(base, { folder, standard }, shipped, warn);
  if (cellFolder) return { ...shippedTechnology(cellFolder, written, libraries), liberty };
  if (libraries.length === 0) return written;
  const corners = cornersOf(byCorner(libraries, warn), written === standard ? undefined : written.corners);
  return { ...written, name: libraries[0].name, supplyV: libraries[0].supplyV, corners, liberty };
}
