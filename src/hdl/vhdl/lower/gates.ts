import { type Cell, defineCell, type FourStateRule, MAX_TABLE_BITS } from '../../../netlist/cell.ts';
import { cellNames, findCell } from '../../../netlist/library.ts';
import { areKnown, type NetValue, type PinValues, valueAt, X } from '../../../netlist/values.ts';

/** What one run of a process assigns to a signal. The delay is in femtoseconds. */
export interface Outcome {
  value: NetValue;
  delay: number;
}

/** All that a process does to one signal. A pin that is absent is -1. */
export interface Behaviour {
  pinCount: number;
  clockPin: number;
  /** The pin that is the signal itself. */
  ownPin: number;
  isSensed: boolean[];
  /** By the clock's value before, if there is a clock, and then by the pins' values, a digit each. */
  outcomes: (Outcome | undefined)[][];
}

export interface GateForm {
  cell: Cell;
  /** To 0 and to 1. */
  delays: [number, number];
  clockPin: number;
  /** Whether the signal's own value has become the cell's state. */
  dropsOwnPin: boolean;
  /** With two states: whether it only copies its input, or gives a level, at once. */
  isWire: boolean;
  tie?: number;
  /**
   * A gate has one delay to each level, the shortest here. For each longer one, a timer with the same inputs rises after
   * the difference. The timers, and then the gate's own output, are further pins of the cell.
   */
  timers: (Outcome & { cell: Cell })[];
  /** Whether the process itself holds state, whatever the timers make of its cell. */
  holdsState: boolean;
  /** Whether the clock's starting at a level would count as an edge, since gates take it to come from x. */
  firesAtStart: boolean[];
}

export interface GateOptions {
  /** How many values a net has. */
  radix: 2 | 4;
  /** Gives a gate the longest of its delays, and an inertial one for a transport delay. */
  gatesOnly: boolean;
  /** Beside Verilog, z keeps its meaning, so gates have one unknown for 'U' and 'X'. */
  isMixed: boolean;
}

type Unknowns = Pick<FourStateRule, 'makesUnknowns' | 'isUnknownAtOnce'>;
type Rule = (pins: PinValues, before: PinValues, heading: NetValue) => NetValue;

/** Spreads levels of one bit each to values of two. */
function widened(levels: number): PinValues {
  let pins = 0;
  for (let pin = 0; levels >> pin; pin++) pins |= ((levels >> pin) & 1) << (2 * pin);
  return pins;
}

const PLAIN_CELLS = /^(BUF|INV|N?AND\d|N?OR\d|XN?OR\d|MAJ3|MUX2|C\d)$/;

/** Messages and the technology know a plain gate by its built-in name. */
function withKnownName(cell: Cell): Cell {
  const isSame = (other?: Cell) =>
    other?.pins.length === cell.pins.length && Buffer.compare(other.table, cell.table) === 0;
  return { ...cell, name: cellNames().find((name) => PLAIN_CELLS.test(name) && isSame(findCell(name))) ?? cell.name };
}

/** Makes the cells of a design, one for all the signals that behave alike. */
export class GateMaker {
  readonly radix: number;
  private readonly made = new Map<string, GateForm | undefined>();

  constructor(readonly options: GateOptions) {
    this.radix = options.radix;
  }

  /** A form depends only on the order of the delays, so it is made with each one's rank in its place. */
  formOf(behaviour: Behaviour): GateForm | undefined {
    const { outcomes, clockPin, ownPin, isSensed } = behaviour;
    const times = [...new Set([0, ...outcomes.flat().map((outcome) => outcome?.delay ?? 0)])].sort((a, b) => a - b);
    const ranked = outcomes.map((list) =>
      list.map((each) => each && { value: each.value, delay: times.indexOf(each.delay) }),
    );
    const key = `${clockPin} ${ownPin} ${isSensed} ${ranked.flat().map((each) => each && 4 * each.delay + each.value)}`;
    if (!this.made.has(key)) {
      try {
        this.made.set(key, this.make({ ...behaviour, outcomes: ranked }));
      } catch (error) {
        // A table whose state would never settle is refused with a RangeError.
        if (!(error instanceof RangeError)) throw error;
        this.made.set(key, undefined);
      }
    }
    const form = this.made.get(key);
    if (!form) return undefined;
    const timers = form.timers.map((timer) => ({ ...timer, delay: times[timer.delay] }));
    return { ...form, delays: [times[form.delays[0]], times[form.delays[1]]], timers };
  }

  private lookUp({ pinCount, clockPin, outcomes }: Behaviour, pins: PinValues, before = pins): Outcome | undefined {
    let row = 0;
    for (let pin = pinCount - 1; pin >= 0; pin--) row = row * this.radix + valueAt(pins, pin);
    return outcomes[clockPin < 0 ? 0 : valueAt(before, clockPin)][row];
  }

  private everyCase(pinCount: number): PinValues[] {
    return Array.from({ length: this.radix ** pinCount }, (_, row) => (this.radix === 2 ? widened(row) : row));
  }

  /** Above its output, the state of a clocked cell holds the clock's last level. */
  private cellOf(pinCount: number, rule: Rule, unknowns: Unknowns = { makesUnknowns: false }, clockPin = -1): Cell {
    const names = Array.from({ length: pinCount }, (_, pin) => `I${pin}`);
    const next = (levels: number, state: number) => {
      if (clockPin < 0) return rule(widened(levels), 0, state) & 1;
      const level = rule(widened(levels), (state >> 1) << (2 * clockPin), state & 1) & 1;
      return level | (((levels >> clockPin) & 1) << 1);
    };
    const cell = withKnownName(defineCell('process', names, next, clockPin < 0 ? {} : { stateBits: 2, clockPin }));
    return this.radix === 2 ? cell : { ...cell, fourStates: { next: rule, remembers: true, ...unknowns } };
  }

  /** A gate hears every pin. That is the same only if the pins which the process does not hear matter just at an edge. */
  private hearsEnough(behaviour: Behaviour, dropsOwnPin: boolean): boolean {
    const { pinCount, isSensed, clockPin, ownPin } = behaviour;
    const mask = isSensed.reduce(
      (all, is, pin) => (is || (dropsOwnPin && pin === ownPin) ? all | (3 << (2 * pin)) : all),
      0,
    );
    const isSame = (a?: Outcome, b?: Outcome) => a?.value === b?.value && a?.delay === b?.delay;
    if (clockPin >= 0 && !isSensed[clockPin]) return false;
    return this.everyCase(pinCount).every((pins) =>
      isSame(this.lookUp(behaviour, pins), this.lookUp(behaviour, pins & mask)),
    );
  }

  private make(behaviour: Behaviour): GateForm | undefined {
    const { pinCount, clockPin, ownPin, outcomes } = behaviour;
    const { gatesOnly } = this.options;
    const all = outcomes.flat().filter((outcome) => outcome !== undefined);
    const delaysTo = [0, 1].map((level) => [
      ...new Set(all.filter(({ value }) => value === level).map(({ delay }) => delay)),
    ]);
    const pick = (own: number[], other: number[]) =>
      (gatesOnly ? Math.max : Math.min)(...[own, other, [all[0]?.delay ?? 0]].filter((list) => list.length > 0)[0]);
    const delays: GateForm['delays'] = [pick(delaysTo[0], delaysTo[1]), pick(delaysTo[1], delaysTo[0])];
    const isInstant = all.every(({ delay }) => delay === 0);
    const dropsOwnPin = ownPin >= 0 && clockPin < 0 && (gatesOnly || (isInstant && this.radix === 2));
    if (!this.hearsEnough(behaviour, dropsOwnPin)) return undefined;
    const withOwn = (pins: PinValues, own: NetValue) => {
      const low = pins % 4 ** ownPin;
      return low + 4 ** ownPin * own + 4 * (pins - low);
    };
    const plain: Rule = (pins, before, heading) =>
      this.lookUp(behaviour, dropsOwnPin ? withOwn(pins, heading) : pins, before)?.value ?? heading;
    const known = this.everyCase(pinCount).filter(areKnown);
    const makesUnknowns = known.some((pins) =>
      [0, 0x15555555].some((before) => (this.lookUp(behaviour, pins, before)?.value ?? 0) >= X),
    );
    const toUnknown = all.filter(({ value }) => value >= X);
    const isUnknownAtOnce = toUnknown.every(({ delay }) => delay === 0);
    if (!gatesOnly && !isUnknownAtOnce && toUnknown.some(({ delay }) => delay !== Math.min(...delays)))
      return undefined;
    const unknowns = { makesUnknowns, isUnknownAtOnce };
    const cell = this.cellOf(pinCount - Number(dropsOwnPin), plain, unknowns, clockPin);
    const isPlain = this.radix === 2 && isInstant && !cell.holdsState && !dropsOwnPin;
    const firesAt = (level: number) =>
      this.everyCase(pinCount).some(
        (pins) => valueAt(pins, clockPin) === level && plain(pins, X << (2 * clockPin), X) !== plain(pins, pins, X),
      );
    const form: GateForm = {
      cell,
      delays,
      clockPin,
      dropsOwnPin,
      isWire: isPlain && pinCount === 1 && cell.table[2] > cell.table[0],
      tie: isPlain && pinCount === 0 ? cell.table[0] : undefined,
      timers: [],
      holdsState: cell.holdsState,
      firesAtStart: [0, 1].map((level) => clockPin >= 0 && this.radix === 4 && firesAt(level)),
    };
    const slow = gatesOnly
      ? []
      : delaysTo.flatMap((list, value) =>
          list.filter((delay) => delay > delays[value]).map((delay) => ({ value, delay })),
        );
    if (slow.length === 0) return form;
    // Behind a timer, a gate with no delay would change a delta cycle late.
    if (clockPin >= 0 || slow.some(({ value }) => delays[value] === 0) || pinCount + slow.length + 2 > MAX_TABLE_BITS)
      return undefined;
    return { ...form, ...this.withTimers(behaviour, slow, delays, unknowns) };
  }

  private withTimers(
    behaviour: Behaviour,
    slow: Outcome[],
    delays: number[],
    unknowns: Unknowns,
  ): Pick<GateForm, 'cell' | 'timers'> {
    const { pinCount } = behaviour;
    const timers = slow.map(({ value, delay }) => {
      const rule: Rule = (pins, _, heading) => {
        const outcome = this.lookUp(behaviour, pins);
        if (!outcome) return heading;
        return outcome.value !== value ? 0 : outcome.delay === delay ? 1 : heading;
      };
      return { cell: this.cellOf(pinCount, rule), value, delay };
    });
    const rule: Rule = (pins, _, heading) => {
      const outcome = this.lookUp(behaviour, pins);
      const ripe = slow.find(
        ({ value }, i) => valueAt(pins, pinCount + i) === 1 && value === (outcome ?? { value }).value,
      );
      if (!outcome) return ripe?.value ?? heading;
      const { value, delay } = outcome;
      const isWaiting = value < X && delay > delays[value] && !ripe && heading !== value;
      return isWaiting ? valueAt(pins, pinCount + slow.length) : value;
    };
    return { timers, cell: this.cellOf(pinCount + slow.length + 1, rule, unknowns) };
  }
}
