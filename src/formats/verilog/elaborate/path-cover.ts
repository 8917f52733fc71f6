import { NEEDS_INTERPRETER } from './bind.ts';
import { blast } from './blast.ts';
import { type Bit, type Body, bitRun, LOW, type Path, type PathGroup } from './body.ts';
import { holdsAt, Logic, truthTables } from './logic.ts';
import { CellModel, type ModelState } from './model.ts';
import { Wiring } from './wiring.ts';

const MOST_STATES = 2048;

type Test = (state: ModelState) => boolean;

function conditionOf(body: Body, model: CellModel, { syntax: { condition } }: Path): Test | undefined {
  if (!condition) return undefined;
  const [wiring, logic] = [new Wiring(body.root), new Logic(false)];
  const term = logic.reduce(blast(wiring.binder.condition(condition), wiring.blastContext(logic)), logic.or);
  const table = truthTables(term.leaves)(term);
  const levels = (state: ModelState) => term.leaves.map(({ bit = LOW }) => model.level(state, bit));
  return (state) =>
    holdsAt(
      table,
      levels(state).reduce((row, level, i) => row | (level << i), 0),
    );
}

/** Tries every change of one input in every state that the cell can reach. */
function coversEveryChange(body: Body, model: CellModel, inputs: readonly Bit[], { early, paths }: PathGroup): boolean {
  const conditions = paths.map((path) => conditionOf(body, model, path));
  const hasPath = (bit: Bit, state: ModelState) =>
    paths.some(({ input, syntax: { edge } }, i) => {
      const isOtherEdge = edge && Number(edge === 'posedge') !== model.level(state, bit);
      return input === bit && !isOtherEdge && conditions[i]?.(state) !== false;
    });
  const first = model.after(model.powerUp(), [], 0);
  const reached = new Map([[first.join(''), first]]);
  for (const state of reached.values()) {
    for (const bit of inputs) {
      const next = model.after(state, [bit], model.level(state, bit) ^ 1);
      if (model.level(next, early) !== model.level(state, early) && !hasPath(bit, next)) return false;
      if (reached.set(next.join(''), next).size > MOST_STATES) return false;
    }
  }
  return true;
}

function isRead({ gates, joins, connections, switches }: Body, bit: Bit): boolean {
  return (
    gates.some(({ inputs }) => inputs.includes(bit)) ||
    switches.some(({ data, enable }) => data === bit || enable === bit) ||
    joins.includes(bit) ||
    connections.includes(bit)
  );
}

/**
 * Whether every change of an output comes at once from an input that has a path to it. Only then is a delay that all
 * its paths share simply the delay of a gate. A path counts from its input, and so covers the delay of anything on
 * the way, another output included. A change with no path takes no time.
 */
export function pathsCover(body: Body, group: PathGroup): boolean {
  if (body.hasDelays || body.pathGroups.some((other) => other !== group && isRead(body, other.late))) return false;
  const inputs = body.ports
    .filter(({ data }) => data.direction !== 'output')
    .flatMap(({ data }) => bitRun(data.firstBit, data.shape.width))
    .filter((bit) => bit !== group.late);
  const plain = new Set(group.paths.flatMap(({ input, syntax }) => (syntax.condition || syntax.edge ? [] : [input])));
  if (inputs.every((bit) => plain.has(bit))) return true;
  const model = CellModel.of(body);
  try {
    return model !== undefined && coversEveryChange(body, model, inputs, group);
  } catch (error) {
    if (error !== NEEDS_INTERPRETER) throw error;
    return false;
  }
}
