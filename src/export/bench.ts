import { cellAt, inputsOf, type Netlist } from '../netlist/netlist.ts';
import type { Simulation } from '../sim/simulation.ts';
import { InputError } from '../support/diagnostic.ts';
import { toTicks } from '../support/time.ts';
import type { FieldPins, Pin, Pinout } from './ports.ts';
import { inputRows, outputRows, type Rows, type Script } from './script.ts';
import type { Structure } from './structure.ts';
import { fileStem, identifier, Namespace, plainName, range, timescale, wrapList } from './text.ts';

/** With no token at any port for this long, the bench gives up. */
const PATIENCE_PS = 100_000_000;
const PATIENCE_CYCLES = 2000;
const MAX_TAG = 2 ** 16 - 1;
const REPORTED_ERRORS = 10;

/** How long reset must last for every unknown level to be flushed, with room to spare. */
function resetTicks(netlist: Netlist, delayOf: (gate: number) => number): number {
  const settled = new Float64Array(netlist.netCount);
  const seen = new Uint8Array(netlist.netCount);
  const causes = (gate: number) => {
    const cell = cellAt(netlist, gate);
    const pin = cell?.pins.includes('rst') ? cell.pins.indexOf('rst') : cell?.clockPin;
    return pin === undefined ? [...inputsOf(netlist, gate)] : [inputsOf(netlist, gate)[pin]];
  };
  for (let root = 0; root < netlist.netCount; root++) {
    for (const stack = seen[root] ? [] : [root]; stack.length > 0; ) {
      const gate = stack[stack.length - 1];
      seen[gate] = 1;
      const next = causes(gate).find((net) => !seen[net]);
      if (next !== undefined) stack.push(next);
      else settled[stack.pop() ?? gate] = Math.max(0, ...causes(gate).map((net) => settled[net])) + delayOf(gate);
    }
  }
  return 1000 * Math.ceil((2 * settled.reduce((most, ticks) => Math.max(most, ticks), 0) + 1) / 1000);
}

/** A port as the bench knows it. */
interface Port extends Rows {
  readonly file: string;
  /** The array that holds its rows, and the count of tokens that have passed. */
  readonly words: string;
  readonly count: string;
  /** The outputs that a source's next token waits for. */
  readonly after: string;
  /** The tag of a source's next token. */
  readonly tag: string;
}

const wire = ({ name }: Pin) => identifier(name);
const widthOf = ({ pins }: FieldPins) => pins[0].nets.length;
const indented = (lines: readonly string[], by = '  ') => lines.map((line) => (line ? by + line : line));

/** A test bench that sends a script's tokens, compares those that come out, and ends with PASS or a fatal error. */
export class Bench {
  private readonly pinout: Pinout;
  private readonly names: Namespace;
  private readonly sources: Port[];
  private readonly sinks: Port[];
  /** The expected tokens. */
  private readonly tables: Port[];
  private readonly tags: number;
  /** The bench's name for each pin. */
  private readonly wires = new Map<string, string>();

  constructor(
    private readonly simulation: Simulation,
    private readonly structure: Structure,
    private readonly script: Script,
    private readonly delayOf: (gate: number) => number,
    dataFile: (port: string) => string,
  ) {
    const { netlist } = simulation;
    if (!netlist.ports) throw new InputError(`cannot write a bench for ${netlist.name} because it has no ports`);
    this.pinout = structure.pinout;
    const own = 'dut errors moves seen running path started lastAt firstAt index owner out';
    this.names = new Namespace(own.split(' '));
    const port = (rows: Rows): Port => {
      const stem = fileStem(rows.channel.name).replace(/^\d/, '_$&');
      const [words, count, after, tag] = ['rows', 'count', 'after', 'tag'].map((name) =>
        this.names.identifier(`${stem}_${name}`),
      );
      return { ...rows, file: dataFile(rows.channel.name), words, count, after, tag };
    };
    this.sources = inputRows(simulation, this.pinout, script).map(port);
    this.tables = outputRows(this.pinout, script).map(port);
    // A tagged token may leave by any output, so all of them share one table and one count.
    this.sinks = this.pinout.outputs.map((channel, i) => ({ ...(this.tables[i] ?? this.tables[0]), channel }));
    for (const { name } of this.pinout.pins) this.wires.set(name, this.names.identifier(name));
    this.tags = this.countTags();
  }

  /** A last word of 1 shows the bench that a file was read to its end. */
  dataFiles(): [string, Iterable<string>][] {
    return [...this.sources, ...this.tables].map(({ file, columns, rows }) => [
      file,
      [
        `// ${columns.join(' ').replace(/[^ -~]/g, '_')}\n`,
        ...rows.map((row) => `${row.map((word) => word.toString(16)).join(' ')}\n`),
        '1 // the end\n',
      ],
    ]);
  }

  text(name: string): string {
    const { netlist } = this.simulation;
    const handshakes = this.pinout.clock
      ? this.clocked()
      : [...this.sources.flatMap((port) => this.nclSource(port)), ...this.sinks.flatMap((port) => this.nclSink(port))];
    const body = [...this.declarations(), '', ...this.control(), ...handshakes];
    const about = '// Prints PASS, or ends with $fatal. +vcd=FILE dumps the waves.\n';
    return `${about}${timescale(netlist.tickFs)}\nmodule ${identifier(name)};\n${indented(body).join('\n')}\nendmodule\n`;
  }

  private at(pin: Pin): string {
    return this.wires.get(pin.name) ?? pin.name;
  }

  private countTags(): number {
    const { tag } = this.script;
    if (tag === undefined) return 0;
    const hasTag = ({ channel }: Port) => channel.fields.some(({ name }) => name === tag);
    const shapes = new Set(this.sinks.map(({ channel }) => channel.fields.map(({ name }) => name).join()));
    if (shapes.size !== 1 || ![...this.sources, ...this.sinks].every(hasTag)) {
      throw new InputError(`cannot pair tokens by ${tag}`, {
        remedy: 'it must be a field of every port, and all outputs must have the same fields',
      });
    }
    const used = this.sources.flatMap(({ rows, columns }) => rows.map((row) => Number(row[columns.lastIndexOf(tag)])));
    const largest = used.reduce((most, each) => Math.max(most, each), 0);
    if (largest > MAX_TAG) throw new InputError(`cannot pair tokens by ${tag} because it goes past ${MAX_TAG}`);
    return largest + 1;
  }

  private word({ words, columns }: Port, row: string, column: string | number): string {
    return `${words}[${columns.length} * ${row} + ${typeof column === 'number' ? column : columns.lastIndexOf(column)}]`;
  }

  private value(port: Port, row: string, field: FieldPins): string {
    return `${this.word(port, row, field.name)}[${widthOf(field) - 1}:0]`;
  }

  private declarations(): string[] {
    const { pins, reset } = this.pinout;
    const { netlist } = this.simulation;
    const asking = netlist.ports?.style === 'ncl' ? this.sinks.map(({ channel }) => channel.request) : [];
    const level = (pin: Pin) => (pin === reset ? netlist.reset?.activeLevel : Number(asking.includes(pin)));
    const connections = pins.map((pin) => `.${wire(pin)}(${this.at(pin)})`);
    return [
      ...pins.map((pin) => {
        const declared = range(pin.nets.length) + this.at(pin);
        return pin.direction === 'input' ? `reg ${declared} = ${level(pin)};` : `wire ${declared};`;
      }),
      ...wrapList('', `${identifier(this.structure.topName)} dut (`, connections, ');').split('\n'),
      ...[...this.sources, ...this.tables].flatMap(({ words, count, columns, rows, channel }) => [
        `reg [${Math.max(32, ...channel.fields.map(widthOf)) - 1}:0] ${words} [0:${columns.length * rows.length}];`,
        `integer ${count} = 0;`,
      ]),
      ...this.sources.map(({ after, tag }) => `integer ${after}${this.tags > 0 ? `, ${tag}` : ''};`),
      ...(this.tags > 0
        ? [`integer owner [0:${this.tags - 1}];`, `reg [${this.tags - 1}:0] out = 0;  // tags in use`]
        : []),
      'integer errors = 0, moves = 0, seen, index;',
      'reg running = 0;',
      'reg [8*256-1:0] path;',
      'time firstAt = 0, lastAt = 0;',
    ];
  }

  private ticks(timePs: number): number {
    return toTicks(timePs, this.simulation.netlist.tickFs);
  }

  private control(): string[] {
    const { netlist, clockPeriodPs } = this.simulation;
    const { reset, clock } = this.pinout;
    const ports = [...this.sources, ...this.tables];
    const settle = resetTicks(netlist, this.delayOf);
    const patience = Math.max(settle, this.ticks(clockPeriodPs ? PATIENCE_CYCLES * clockPeriodPs : PATIENCE_PS));
    const total = this.tables.reduce((sum, { rows }) => sum + rows.length, 0);
    const paced = this.sinks[0]?.rows.length ?? 0;
    const cycle =
      paced > 1 ? `, one every %0.1f ps", (lastAt - firstAt) * ${netlist.tickFs / 1000} / ${paced - 1}.0` : '"';
    const progress = `"FAIL: the circuit is stuck after ${ports.map(({ channel }) => `%0d on ${plainName(channel.name)}`).join(', ')}"`;
    const half = this.ticks((clockPeriodPs ?? 0) / 2);
    return [
      'initial begin',
      '  if ($value$plusargs("vcd=%s", path)) begin',
      '    $dumpfile(path);',
      '    $dumpvars(0, dut);',
      '  end',
      ...ports.flatMap(({ file, words, columns, rows }) => [
        `  $readmemh("${file}", ${words});`,
        `  if (${words}[${columns.length * rows.length}] !== 1) $fatal(1, "FAIL: cannot read ${file}; run in its folder");`,
      ]),
      `  #${settle};`,
      ...(clock && reset ? [`  repeat (4) #${half} ${this.at(clock)} <= !${this.at(clock)};`, `  #${settle};`] : []),
      ...(reset ? [`  ${this.at(reset)} <= ${1 - (netlist.reset?.activeLevel ?? 1)};`] : []),
      `  #${clock ? settle : 1} running = 1;`,
      `  wait (${ports.map(({ count, rows }) => `${count} == ${rows.length}`).join(' && ') || 1});`,
      `  if (errors != 0) $fatal(1, "FAIL: %0d wrong in ${total} tokens", errors);`,
      `  $display("PASS: ${total || this.sources[0]?.rows.length} tokens${cycle});`,
      '  #1 $finish;',
      'end',
      '',
      'always begin',
      '  wait (running) seen = moves;',
      `  #(64'd${patience}) if (moves == seen) $fatal(1, ${[progress, ...ports.map(({ count }) => count)].join(', ')});`,
      'end',
    ];
  }

  /** Reads what a source's next token must wait for. */
  private lookAhead(port: Port): string[] {
    const tag = this.tags > 0 ? [`${port.tag} = ${this.word(port, port.count, this.script.tag ?? 0)};`] : [];
    return [`${port.after} = ${this.word(port, port.count, 0)};`, ...tag];
  }

  private mayGo({ after, tag }: Port): string {
    return this.sinks.length > 0 ? `${this.sinks[0].count} >= ${after}${this.tags > 0 ? ` && !out[${tag}]` : ''}` : '1';
  }

  private claimTag(port: Port): string[] {
    return this.tags > 0 ? [`owner[${port.tag}] = ${this.word(port, port.count, 1)};`, `out[${port.tag}] = 1;`] : [];
  }

  /** Compares the token on a sink's pins, and counts it. */
  private take(port: Port): string[] {
    const { channel, count } = port;
    const tag = channel.fields.find(({ name }) => name === this.script.tag)?.pins.at(-1);
    const pairing = tag && [
      `if (out[${this.at(tag)}] !== 1) $fatal(1, "FAIL: no token has the tag %0d", ${this.at(tag)});`,
      `index = owner[${this.at(tag)}];`,
      `out[${this.at(tag)}] = 0;`,
    ];
    const comparisons = channel.fields
      .filter(({ name }) => name !== this.script.tag && name !== '_token')
      .flatMap((field) => {
        const [got, zeros] = field.pins.map((pin) => this.at(pin)).reverse();
        const wanted = this.value(port, 'index', field);
        const present = field.optional
          ? `{${widthOf(field)}{${this.word(port, 'index', `${field.name}?`)}[0]}} & `
          : '';
        const message = `"${plainName(field.name)} of token %0d on ${plainName(channel.name)} is %0d, and should be %0d"`;
        return [
          `if (${got} !== ${wanted}${zeros ? ` || ${zeros} !== (${present}~${wanted})` : ''}) begin`,
          '  errors = errors + 1;',
          `  if (errors <= ${REPORTED_ERRORS}) $display(${message}, index, ${got}, ${wanted});`,
          'end',
        ];
      });
    return [
      ...(pairing ?? [`index = ${count};`]),
      `if (${this.word(port, 'index', 0)}) begin`,
      ...indented(comparisons),
      'end',
      ...(count === this.sinks[0].count ? [`if (${count} == 0) firstAt = $time;`, 'lastAt = $time;'] : []),
      ...this.counted(port),
    ];
  }

  private counted({ count }: Port): string[] {
    return [`${count} = ${count} + 1;`, 'moves = moves + 1;'];
  }

  private process({ count, rows, channel }: Port, verb: string, steps: readonly string[]): string[] {
    const loop = [`wait (running);`, `while (${count} < ${rows.length}) begin`, ...indented(steps), 'end'];
    return ['', `// ${verb} ${plainName(channel.name)}.`, 'initial begin', ...indented(loop), 'end'];
  }

  private nclSource(port: Port): string[] {
    const { fields, request } = port.channel;
    const { count } = port;
    // A port with no request follows the outputs.
    const asks = (level: number) =>
      request
        ? `${this.at(request)} === ${level}`
        : this.sinks.map((sink) => (level ? this.isNull(sink) : `${sink.count} > ${count}`)).join(' && ') || '1';
    const drives = fields.map((field) => {
      const [zeros, ones] = field.pins.map((pin) => this.at(pin));
      const value = this.value(port, count, field);
      const onlyIf = field.optional ? `if (${this.word(port, count, `${field.name}?`)}) ` : '';
      return `${onlyIf}{${ones}, ${zeros}} <= {${value}, ~${value}};`;
    });
    return this.process(port, 'Sends tokens to', [
      ...this.lookAhead(port),
      `wait (${asks(1)} && ${this.mayGo(port)});`,
      ...this.claimTag(port),
      ...drives,
      `#1 wait (${asks(0)});`,
      `{${fields.flatMap(({ pins }) => pins.map((pin) => this.at(pin))).join(', ')}} <= 0;`,
      '#1;',
      ...this.counted(port),
    ]);
  }

  private isNull({ channel }: Port): string {
    return `{${channel.fields.flatMap(({ pins }) => pins.map((pin) => this.at(pin))).join(', ')}} === 0`;
  }

  private nclSink(port: Port): string[] {
    const { fields, request } = port.channel;
    const whole = fields.map(({ pins, optional }) => {
      const present = pins.map((pin) => this.at(pin)).join(' | ');
      return optional ? `(&(${present}) || !(${present}))` : `(&(${present}))`;
    });
    const some = fields.every(({ optional }) => optional) ? [`!(${this.isNull(port)})`] : [];
    const ask = (level: number) => (request ? [`${this.at(request)} <= ${level};`] : []);
    return this.process(port, 'Takes tokens from', [
      `wait (${[...whole, ...some].join(' && ')});`,
      ...this.take(port),
      ...ask(0),
      `wait (${this.isNull(port)});`,
      ...ask(1),
    ]);
  }

  /** The ports act as registers at the leaves of the clock tree would. */
  private clocked(): string[] {
    const { timing, clockPeriodPs = 0 } = this.simulation;
    const clock = this.at(this.pinout.clock as Pin);
    const period = this.ticks(clockPeriodPs);
    const sample = this.ticks(timing?.earliestClockPs ?? 0);
    const hold = this.ticks(timing?.latestClockPs ?? 0) - sample + 1;
    const isHigh = (pin: Pin | undefined) => (pin ? `${this.at(pin)} === 1` : '1');
    const offering = this.sources.map(({ count }) => this.names.identifier(`${count}_offered`));
    const transfers = this.sources.flatMap((port, i) => [
      `if (${offering[i]} && ${isHigh(port.channel.request)}) begin`,
      ...indented([`${offering[i]} = 0;`, ...this.counted(port)]),
      'end',
    ]);
    const takes = this.sinks.flatMap((port) => {
      const { valid } = port.channel;
      const due = valid ? isHigh(valid) : `$time >= started + ${period * (1 + (this.script.latencyCycles ?? 0))}`;
      return [`if (${port.count} < ${port.rows.length} && ${due}) begin`, ...indented(this.take(port)), 'end'];
    });
    const offers = this.sources.flatMap((port, i) => {
      const { count, rows, channel } = port;
      return [
        ...this.lookAhead(port),
        `if (!${offering[i]} && ${count} < ${rows.length} && ${this.mayGo(port)}) begin`,
        ...indented([`${offering[i]} = 1;`, ...this.claimTag(port)]),
        ...channel.fields.map((field) => `  ${this.at(field.pins[0])} <= ${this.value(port, count, field)};`),
        'end',
        ...(channel.valid ? [`${this.at(channel.valid)} <= ${offering[i]};`] : []),
      ];
    });
    const readies = this.sinks.flatMap(({ channel }) => (channel.request ? [`${this.at(channel.request)} <= 1;`] : []));
    const cycle = [`#${hold};`, ...offers, ...readies, `#${period - hold};`, ...transfers, ...takes];
    return [
      '',
      'initial begin',
      `  wait (running) #${period};`,
      '  forever begin',
      `    ${clock} <= 1;`,
      `    #${Math.floor(period / 2)} ${clock} <= 0;`,
      `    #${Math.ceil(period / 2)};`,
      '  end',
      'end',
      '',
      '// Samples as the edge reaches the first flip-flop, and drives once it has reached the last.',
      ...offering.map((name) => `reg ${name} = 0;`),
      'time started;',
      'initial begin',
      `  wait (running) #${sample} started = $time;`,
      '  forever begin',
      ...indented(cycle, '    '),
      '  end',
      'end',
    ];
  }
}
