import { doubled } from '../../../../support/lists.ts';
import type { Bit } from '../../../processes/expressions/data.ts';
import type { Strengths } from '../../../processes/nets/strengths.ts';
import { NotConstant } from '../../../sources.ts';
import type { DelayedSignal, Expression } from '../../syntax.ts';
import { type Body, type Child, type Delay, NO_DELAY } from '../model/body.ts';
import type { Wiring } from './wiring.ts';

interface Written {
  target: Expression;
  value: Expression;
  strengths?: Strengths;
}

/** A hierarchical target's width is not known yet. A value that is one too is taken at this many bits, and cut later. */
const REMOTE_BITS = 256;

const hasDot = (name: Expression): boolean => name.kind === 'member' || (name.kind === 'select' && hasDot(name.of));
const remoteWidthOf = (value: Expression, wiring: Wiring) =>
  wiring.widthOf(value) ?? (hasDot(value) ? REMOTE_BITS : undefined);

/** The continuous assignments of one body. Their values wait until every block and implicit net exists. */
export class Assignments {
  /** The bits of `wand` and `wor` nets. */
  readonly wiredBits: Bit[] = [];
  private readonly waiting: (Written & { delay: Delay; wiring: Wiring })[] = [];
  private readonly delayedSignals: { item: DelayedSignal; wiring: Wiring }[] = [];

  constructor(private readonly body: Body) {}

  add({ target, value, strengths }: Written, delays: Expression[] | undefined, wiring: Wiring): void {
    const { at } = target;
    wiring.declareImplicitNets(target);
    try {
      this.waiting.push({ target, value, strengths, delay: wiring.delay(delays, at), wiring });
    } catch (error) {
      if (!(error instanceof NotConstant)) throw error;
      this.body.interpret({
        at,
        block: wiring.block,
        strengths,
        ...NO_DELAY,
        delays,
        value,
        outputs: wiring.targets(target),
      });
    }
  }

  addDelayedSignal(item: DelayedSignal, wiring: Wiring): void {
    this.delayedSignals.push({ item, wiring });
  }

  connect(): void {
    for (const { item, wiring } of this.delayedSignals) wiring.declareImplicitNets(item.target);
    this.connectWaiting();
    this.connectDelayedSignals();
  }

  private connectWaiting(): void {
    // A bit with several drivers keeps them apart, so that they are resolved or reported instead of shorted.
    let isShared = new Uint8Array(this.waiting.length > 0 ? this.body.bitCount + 1 : 0);
    for (const bit of this.wiredBits) isShared[bit] = 1;
    for (const { target, value, strengths, delay, wiring } of this.waiting) {
      const outputs = wiring.targets(target, hasDot(target) ? remoteWidthOf(value, wiring) : undefined);
      const sources = delay === NO_DELAY && !strengths ? wiring.wires(value) : undefined;
      const separate = outputs.some((bit) => isShared[bit] === 1);
      while (isShared.length < this.body.bitCount) isShared = doubled(isShared);
      for (const bit of outputs) isShared[bit] = 1;
      if (sources?.length !== outputs.length || separate) {
        wiring.assign(outputs, value, delay, { at: target.at, block: wiring.block, strengths }, separate);
      } else for (const [i, bit] of outputs.entries()) this.body.joins.push(bit, sources[i]);
    }
  }

  /** Several checks name the same copy, and a library that was made for Icarus drives it itself. */
  private connectDelayedSignals(): void {
    const { gates, joins, children, connections } = this.body;
    const isOutputOf = ({ body, firstConnection }: Child, bit: Bit) =>
      body.ports.some(({ data, start }) => data.direction === 'output' && connections[firstConnection + start] === bit);
    const isDriven = (bit: Bit) =>
      gates.some(({ output }) => output === bit) ||
      children.some((child) => isOutputOf(child, bit)) ||
      joins.some((other, i) => other === bit && i % 2 === 0);
    for (const { item, wiring } of this.delayedSignals) {
      const outputs = wiring.targets(item.target);
      if (!outputs.some(isDriven)) wiring.assign(outputs, item.value, NO_DELAY, { at: item.at, block: wiring.block });
    }
  }
}
