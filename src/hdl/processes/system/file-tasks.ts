import { fail } from '../../sources.ts';
import { highBits, mixBits, moveBits, type Value } from '../expressions/unknowns.ts';
import { valueOfText } from '../expressions/values.ts';
import type { CallSite, SystemTask } from './call-site.ts';
import type { OpenFile } from './files.ts';
import { digitsText } from './format.ts';
import { compileScan, digitsValue } from './scan.ts';

const END_OF_FILE = -1;

/** A task on the open file that argument `index` names. It gives `failed` when there is none. */
function reading(
  site: CallSite,
  index: number,
  failed: number,
  work: (reader: NonNullable<OpenFile['reader']>) => number,
) {
  const descriptor = site.unsigned(index);
  return () => {
    const reader = site.world.files.reader(descriptor(), site.at);
    return reader ? work(reader) : failed;
  };
}

/** The memory that an argument names. */
function memoryAt(site: CallSite, index: number) {
  const memory = site.given(index);
  const reference = memory.reference();
  const { range, element, unpacked } = reference.shape;
  if (!range || !element || !unpacked || element.unpacked || reference.words.length > 0) {
    fail(memory.at, `cannot use ${memory.name} in ${site.name} because it is not a memory of one dimension`);
  }
  const { variable } = site.machine.writable(reference, memory.name);
  const wordAt = (address: number) => Math.abs(address - range[1]);
  return { variable, width: element.width, lowest: Math.min(...range), highest: Math.max(...range), wordAt };
}

/** The memory that argument 1 names, and the addresses to go through. */
function memoryOf(site: CallSite) {
  const { lowest, highest, ...memory } = memoryAt(site, 1);
  const [start, end] = [site.has(2) ? site.number(2) : () => lowest, site.has(3) ? site.number(3) : () => highest];
  const span = () => {
    const [first, last] = [start(), end()];
    const [low, high] = [Math.min(first, last), Math.max(first, last)];
    if (low < lowest || high > highest)
      fail(site.at, `cannot reach addresses ${first} to ${last}`, `the memory has ${lowest} to ${highest}`);
    return { first, low, high, step: first <= last ? 1 : -1 };
  };
  return { ...memory, span };
}

const readMemory =
  (letter: 'b' | 'h'): SystemTask =>
  (site) => {
    const [name, { variable, span, width, wordAt }] = [site.text(0), memoryOf(site)];
    const digits = letter === 'h' ? /^[\da-fxz?_]+$/i : /^[01xz?_]+$/i;
    const { at, world } = site;
    return () => {
      const text = world.files.read(name(), at);
      if (text === undefined) return;
      const { first, low, high, step } = span();
      let [address, count, hasAddresses] = [first, 0, false];
      for (const { 0: word, index } of text.matchAll(/\/\/.*|\/\*[\s\S]*?\*\/|\/|[^\s/]+/g)) {
        if (/^\/./s.test(word)) continue;
        const where = () => `${name()}:${text.slice(0, index).split('\n').length}`;
        if (/^@[\da-f]+$/i.test(word)) [address, hasAddresses] = [Number.parseInt(word.slice(1), 16), true];
        else if (!digits.test(word))
          fail(at, `cannot read ${word.slice(0, 40)} at ${where()} as ${letter === 'h' ? 'hexadecimal' : 'binary'}`);
        else if (address < low || address > high) {
          world.files.warn(at, `the words from ${where()} on are left out because the memory ends there`);
          return;
        } else {
          const value = digitsValue(word, letter);
          if (highBits(value) >> BigInt(width))
            world.files.warn(at, `words of ${name()} lose their top bits because the memory is ${width} wide`);
          variable.write(
            wordAt(address),
            moveBits(value, (bits) => BigInt.asUintN(width, bits)),
          );
          [address, count] = [address + step, count + 1];
        }
      }
      if (!hasAddresses && count <= high - low)
        world.files.warn(at, `${name()} has only ${count} of ${high - low + 1} words`);
    };
  };

const writeMemory =
  (digitBits: number): SystemTask =>
  (site) => {
    const [name, { variable, span, width, wordAt }] = [site.text(0), memoryOf(site)];
    const { files } = site.world;
    return () => {
      const { first, low, high, step } = span();
      const descriptor = files.openFile(name(), 'w', site.at);
      for (let address = first; descriptor !== 0 && address >= low && address <= high; address += step) {
        site.machine.countTurn(site.at);
        const digits = digitsText(variable.read(wordAt(address)), width, digitBits);
        files.write(descriptor, `${digits.padStart(Math.ceil(width / digitBits), '0')}\n`, site.at);
      }
      files.close(descriptor);
    };
  };

/** The next word of a binary file, with its high byte first. Bytes that the file lacks stay as they are in `old`. */
function nextWord(reader: NonNullable<OpenFile['reader']>, width: number, old: Value): Value {
  const count = Math.ceil(width / 8);
  const bytes = reader.text.slice(reader.offset, reader.offset + count);
  reader.offset += bytes.length;
  reader.isAtEnd = bytes.length < count;
  const lacking = 8 * (count - bytes.length);
  return mixBits(old, valueOfText(bytes), (kept, read) =>
    BigInt.asUintN(width, (read << BigInt(lacking)) | BigInt.asUintN(lacking, kept)),
  );
}

/** `$fread`, into a variable or a memory. It gives the count of bytes. */
const readBinary: SystemTask = (site) => {
  if (!site.given(0).reference().shape.unpacked) {
    const [{ locate, shape }, { value }] = [site.target(0), site.argument(0)];
    return reading(site, 1, 0, (reader) => {
      const { offset } = reader;
      locate()(nextWord(reader, shape.width, value()));
      return reader.offset - offset;
    });
  }
  const { variable, width, lowest, highest, wordAt } = memoryAt(site, 0);
  const [start, count] = [site.has(2) ? site.number(2) : () => lowest, site.has(3) ? site.number(3) : () => Infinity];
  return reading(site, 1, 0, (reader) => {
    const [{ offset }, first] = [reader, start()];
    const fits = first >= lowest && first <= highest;
    if (!fits) site.world.files.warn(site.at, `nothing is read because the memory has no address ${first}`);
    const end = fits ? Math.min(highest + 1, first + count()) : first;
    for (let address = first; address < end && !reader.isAtEnd; address++)
      variable.write(wordAt(address), nextWord(reader, width, variable.read(wordAt(address))));
    return reader.offset - offset;
  });
};

export const FILE_TASKS: Record<string, SystemTask> = {
  $fopen: (site) => {
    const [name, mode] = [site.text(0), site.has(1) ? site.text(1) : undefined];
    return () => site.world.files.openFile(name(), mode?.(), site.at);
  },
  $fclose: (site) => {
    const descriptor = site.unsigned(0);
    return () => site.world.files.close(descriptor());
  },
  $fflush:
    ({ world }) =>
    () =>
      world.files.flush(),
  $fscanf: (site) => {
    const scan = compileScan(site.constantText(1), site.targets(2), site);
    return reading(site, 0, END_OF_FILE, (reader) => {
      const count = scan(reader);
      reader.isAtEnd = reader.offset >= reader.text.length;
      return count;
    });
  },
  $sscanf: (site) => {
    const [text, scan] = [site.text(0), compileScan(site.constantText(1), site.targets(2), site)];
    return () => scan({ text: text(), offset: 0 });
  },
  $fgetc: (site) =>
    reading(site, 0, END_OF_FILE, (reader) => {
      reader.isAtEnd = reader.offset >= reader.text.length;
      return reader.isAtEnd ? END_OF_FILE : reader.text.charCodeAt(reader.offset++);
    }),
  $ungetc: (site) => {
    const code = site.unsigned(0);
    return reading(site, 1, END_OF_FILE, (reader) => {
      if (code() > 255) return END_OF_FILE;
      if (reader.text.charCodeAt(reader.offset - 1) === code()) reader.offset--;
      else
        reader.text =
          reader.text.slice(0, reader.offset) + String.fromCharCode(code()) + reader.text.slice(reader.offset);
      reader.isAtEnd = false;
      return 0;
    });
  },
  $fgets: (site) => {
    const { locate, shape } = site.target(0);
    return reading(site, 1, 0, (reader) => {
      const most = reader.text.slice(reader.offset, reader.offset + (shape.width >> 3));
      const line = most.slice(0, most.indexOf('\n') + 1 || most.length);
      reader.offset += line.length;
      reader.isAtEnd = !line.endsWith('\n') && line.length < shape.width >> 3;
      if (line) locate()(valueOfText(line));
      return line.length;
    });
  },
  $fread: readBinary,
  $feof: (site) => reading(site, 0, END_OF_FILE, ({ isAtEnd }) => Number(isAtEnd === true)),
  $ftell: (site) => reading(site, 0, END_OF_FILE, ({ offset }) => offset),
  $rewind: (site) =>
    reading(site, 0, END_OF_FILE, (reader) => Object.assign(reader, { offset: 0, isAtEnd: false }).offset),
  $fseek: (site) => {
    const [distance, origin] = [site.number(1), site.number(2)];
    return reading(site, 0, END_OF_FILE, (reader) => {
      const offset = [0, reader.offset, reader.text.length][origin()] + distance();
      if (!(offset >= 0)) return END_OF_FILE;
      Object.assign(reader, { offset, isAtEnd: false });
      return 0;
    });
  },
  $readmemh: readMemory('h'),
  $readmemb: readMemory('b'),
  $writememh: writeMemory(4),
  $writememb: writeMemory(1),
};
