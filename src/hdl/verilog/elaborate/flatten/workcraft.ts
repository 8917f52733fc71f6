import type { Net } from '../../../../netlist/netlist.ts';
import { type Bit, NO_BIT } from '../../../processes/expressions/data.ts';
import type { Body, Delay } from '../model/body.ts';
import type { Nets } from '../model/nets.ts';

/** The bit that `x` or `x[3]` names. */
function bitNamed({ root }: Body, text: string): Bit | undefined {
  const [, name, index] = /^(.*?)(?:\[(\d+)\])?$/.exec(text) ?? [];
  const data = root.entries.get(name);
  if (data?.kind !== 'data' || data.firstBit === NO_BIT) return undefined;
  const offset = index === undefined ? 0 : Math.abs(Number(index) - (data.shape.range?.[1] ?? 0));
  return offset < data.shape.width ? data.firstBit + offset : undefined;
}

const takesTime = ({ rise, fall }: Delay) => rise !== 0 || fall !== 0;

/** What Workcraft's comments say of the nets of a design. */
export class WorkcraftNotes {
  /** They count only with two states. */
  readonly startLevels = new Map<Net, number>();
  readonly bubbles = new Set<Net>();

  add(body: Body, base: number, nets: Nets): void {
    const { startLevels = [], bubbles = [] } = body.module.workcraft ?? {};
    for (const [name, level] of startLevels) {
      const bit = bitNamed(body, name);
      if (bit !== undefined) this.startLevels.set(nets.net(base, bit), level);
    }
    for (const bit of bubbles.flatMap((name) => bitNamed(body, name) ?? [])) this.bubbles.add(nets.net(base, bit));
    // Where it writes assignments, those of its bubbles are the ones without a delay.
    for (const gate of body.gates.some(takesTime) ? body.gates : []) {
      if (gate.inputs.length === 1 && !takesTime(gate)) this.bubbles.add(nets.net(base, gate.output));
    }
  }
}
