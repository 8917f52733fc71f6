import { type Cell, defineCell } from '../../../../netlist/cell.ts';
import { findCell } from '../../../../netlist/library.ts';
import type { Bit } from '../../../processes/expressions/data.ts';
import { PULL } from '../../../processes/nets/strengths.ts';
import { fail } from '../../../sources.ts';
import { MOST_LEAVES } from '../logic/logic.ts';
import type { Wiring } from '../logic/wiring.ts';
import type { Delay, Site } from '../model/body.ts';

const LOGIC_GATE = /^(?:(n?)(and|or)|x(n?)or)$/;

/** How many of a gate's terminals are outputs. */
export function outputCount(type: string, terminals: number): number {
  if (type.startsWith('pull')) return terminals;
  if (type.includes('tran')) return Math.min(2, terminals);
  return type === 'buf' || type === 'not' ? terminals - 1 : 1;
}

const cells = new Map<string, (Cell | undefined)[]>();

function makeLogicCell(type: string, inputCount: number): Cell | undefined {
  if (type === 'buf' || type === 'not') return findCell(type === 'buf' ? 'BUF' : 'INV');
  if (!LOGIC_GATE.test(type) || inputCount > MOST_LEAVES) return undefined;
  const name = `${type.toUpperCase()}${inputCount}`;
  const pins = Array.from({ length: inputCount }, (_, i) => String.fromCharCode(65 + i));
  const plain = (inputs: number) => {
    if (type[0] === 'x') return inputs.toString(2).replaceAll('0', '').length % 2 === 1;
    return type.endsWith('and') ? inputs === 2 ** inputCount - 1 : inputs !== 0;
  };
  return findCell(name) ?? defineCell(name, pins, (inputs) => plain(inputs) !== /^x?n/.test(type));
}

function logicCell(type: string, inputCount: number): Cell | undefined {
  let made = cells.get(type);
  if (!made) {
    made = [];
    cells.set(type, made);
  }
  made[inputCount] ??= makeLogicCell(type, inputCount);
  return made[inputCount];
}

/** A two-way switch takes its first delay to turn on, and its second to turn off. */
function placeLink(wiring: Wiring, type: string, ends: Bit[], controls: Bit[], delay: Delay, site: Site): void {
  if (ends.length !== 2 || controls.length !== Number(type.includes('if'))) {
    fail(site.at, `cannot connect ${ends.length + controls.length} terminals to ${type}`);
  }
  const activeLevel = type.endsWith('0') ? 0 : 1;
  let enable = controls.at(0);
  if (enable !== undefined && delay.rise + delay.fall > 0) {
    enable = wiring.spare(site.at);
    wiring.buffer(enable, controls[0], activeLevel ? delay : { rise: delay.fall, fall: delay.rise }, site);
  }
  wiring.body.links.push({ ...site, ends: [ends[0], ends[1]], enable, activeLevel, isResistive: type.startsWith('r') });
}

/** Places one of the gates that are keywords of the language. */
export function placeGate(wiring: Wiring, type: string, outputs: Bit[], inputs: Bit[], delay: Delay, site: Site): void {
  const { body } = wiring;
  const cell = inputs.length > 0 && outputs.length > 0 ? logicCell(type, inputs.length) : undefined;
  if (cell) {
    for (const output of outputs) body.addGate(cell, output, inputs, delay, site);
  } else if (type.startsWith('pull')) {
    const level = Number(type === 'pullup');
    for (const bit of outputs)
      body.traits.push({ kind: 'pull', at: site.at, bit, level, strength: site.strengths?.[level] ?? PULL });
  } else if (type.includes('tran')) placeLink(wiring, type, outputs, inputs, delay, site);
  else if (LOGIC_GATE.test(type) && inputs.length > 0) {
    const logic = wiring.logic(true);
    const combine = type[0] === 'x' ? logic.xor : type.endsWith('and') ? logic.and : logic.or;
    const plain = logic.reduce(
      inputs.map((bit) => logic.wire(bit)),
      combine,
    );
    wiring.place(/^x?n/.test(type) ? logic.not(plain) : plain, outputs[0], delay, site, true);
  } else {
    const [data, ...enables] = inputs;
    if (!/if|mos/.test(type) || enables.length !== (type.endsWith('cmos') ? 2 : 1)) {
      fail(site.at, `cannot connect ${outputs.length + inputs.length} terminals to ${type}`);
    }
    for (const [i, enable] of enables.entries()) {
      const activeLevel = i > 0 || /if0|pmos/.test(type) ? 0 : 1;
      const inverts = type.startsWith('not');
      const kind = {
        inverts,
        form: type.endsWith('mos') ? 'transistor' : 'gate',
        isResistive: type.startsWith('r'),
      } as const;
      body.switches.push({ ...site, ...delay, ...kind, output: outputs[0], data, enable, activeLevel });
    }
  }
}
