import {
  bitsFor,
  block,
  type Channel,
  constant,
  type Design,
  type DesignBuilder,
  design,
  type Loop,
} from '../../design/index.ts';
import { ramFor, type Stored } from '../shared/stored.ts';
import { withoutWrite } from '../shared/write-bubbles.ts';
import { type PointerShape, type Search, type Sizes, visit } from './circuit.ts';

/** A circular pipeline, and the index that gives each subtrie's root and the distance to its stage. */
export interface Circle {
  readonly index: Stored<PointerShape>;
  readonly stages: readonly Stored<PointerShape>[];
}

/**
 * With these slots on the way back, an NCL ring has two registers for each token that may be in flight, and one more.
 * A stage of Ring is one register, and with its arbiter a stage of CAMP is three or more.
 */
const returnSlots = (stages: number) => Math.ceil(stages / 2) + 4;
export const IN_FLIGHT = { ring: (stages: number) => stages + 4, camp: (stages: number) => 2 * stages + 3 };

function rooted(d: DesignBuilder, { index }: Circle, stride: number, lookups: Channel<Omit<Search, 'pointer'>>) {
  const ram = ramFor(d, index, 'indexRam');
  return lookups
    .stage(({ carried, rest }) => ({ carried, rest: rest.shl(stride), root: ram.read(rest.top(stride)) }), 'index')
    .map(({ carried, rest, root }): Search => ({ carried, rest, pointer: root.word }));
}

function wayBack(d: DesignBuilder, { index, stages }: Circle, width: number, carried: number): Loop<Search> {
  const shape = { carried, rest: width, pointer: index.shape };
  return d.loop(shape, { slots: returnSlots(stages.length), name: 'way_back' });
}

/** Ring: every lookup enters at the first stage and goes round twice, so each stage gives it two of its cycles. */
export function ringCircuit(circle: Circle, { width, stride, hopBits }: Sizes): Design {
  return design('ring', (d) => {
    const lookups = d.input({ address: width }).map(({ address }) => ({ carried: constant(0), rest: address }));
    const secondLap = wayBack(d, circle, width, 1);
    let search = d.arbitrate([secondLap, rooted(d, circle, stride, lookups)], { priority: true });
    for (const stage of circle.stages) search = visit(withoutWrite(search), ramFor(d, stage, 'prefixRam'), stage.name);
    const [finished, again] = search.steer(({ carried }) => carried);
    secondLap.close(again.map((token) => ({ ...token, carried: constant(1) })));
    d.output(finished.map(({ pointer }) => ({ hop: pointer.value.resize(hopBits) })));
  });
}

/** CAMP: a lookup waits in a queue at its root's stage, and leaves wherever its search ends. Order is lost. */
export function campCircuit(circle: Circle, { width, stride, hopBits }: Sizes, queueSlots: number): Design {
  return design('camp', (d) => {
    const tagBits = bitsFor(IN_FLIGHT.camp(circle.stages.length));
    const lookups = d
      .input({ address: width, tag: tagBits })
      .map(({ address, tag }) => ({ carried: tag, rest: address }));
    const entering = rooted(d, circle, stride, lookups);
    const round = wayBack(d, circle, width, tagBits);
    let passing: Channel<Search> = round;
    const leaving = circle.stages.map((stage, position) =>
      block(stage.name, () => {
        // A lookup with no subtrie has a distance of 0, and passes through the first stage without a read.
        const queue = entering
          .filter(({ pointer: { distance } }) => (position === 0 ? distance.le(1) : distance.eq(position + 1)))
          .map(({ pointer, ...token }) => ({ ...token, pointer: { ...pointer, distance: pointer.distance.any() } }))
          .fifo(queueSlots, 'queue');
        const arrived = d.arbitrate([passing, queue], { priority: true });
        const visited = visit(withoutWrite(arrived), ramFor(d, stage, 'prefixRam'), 'read');
        const [goesOn, ends] = visited.steer(({ pointer }) => pointer.distance.any());
        // A queue in place of the arbiter's waiting register keeps a clocked `ready` from running round the ring.
        passing = position + 1 < circle.stages.length ? goesOn.fifo(1, 'next') : goesOn;
        return ends.map(({ carried, pointer }) => ({ hop: pointer.value.resize(hopBits), tag: carried }));
      }),
    );
    round.close(passing);
    d.output(d.arbitrate(leaving, { name: 'exit' }));
  });
}
