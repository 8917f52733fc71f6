import { dirname, isAbsolute, join } from 'node:path';
import { isFile } from '../../../support/files.ts';
import { isConstant } from '../../processes/expressions/typed.ts';
import { textOf } from '../../processes/expressions/values.ts';
import { fail, type Position } from '../../sources.ts';
import { type Block, type Body, Instance } from '../elaborate/model/body.ts';
import { FIRST_BASE } from '../elaborate/model/nets.ts';
import { Binder } from '../elaborate/names/bind.ts';
import type { ParseOptions } from '../parse/cursor.ts';
import type { Statement, SystemCall } from '../syntax.ts';

/** The calls of `$sdf_annotate` that need no run to be understood, and the files that they ask for. */
export interface SdfCalls {
  places: Set<Position>;
  files: ({ path: string; scope: string } & Pick<ParseOptions, 'delaySelection'>)[];
}

const SELECTIONS: Record<string, ParseOptions['delaySelection']> = { MINIMUM: 'min', TYPICAL: 'typ', MAXIMUM: 'max' };

function fileOf(
  { at, args: [name, scope, , , selection] }: SystemCall,
  binder: Binder,
): SdfCalls['files'][number] | undefined {
  if (!name || !isConstant(binder.bind(name))) return undefined;
  const written = Buffer.from(textOf(binder.constant(name).value), 'latin1').toString();
  const beside = join(dirname(binder.block.body.elaboration.sources.fileAt(at).name), written);
  const path =
    [written, ...(isAbsolute(written) ? [] : [beside])].find(isFile) ??
    fail(name.at, `cannot find the SDF file ${written}`, 'give it with --sdf');
  const found = scope && binder.resolve(scope, true);
  const entry = found?.kind === 'found' ? found.entry : undefined;
  const instance = found
    ? entry?.kind === 'child'
      ? found.owner?.child(entry)
      : entry?.kind === 'block'
        ? found.owner
        : undefined
    : binder.instance;
  if (!instance) fail(scope?.at ?? at, 'cannot annotate this because it is not an instance of a module');
  return {
    path,
    scope: instance.path.join('.'),
    delaySelection: selection && SELECTIONS[textOf(binder.constant(selection).value)],
  };
}

/** Looks in `initial` blocks, under no condition but constant ones. Delays belong to the netlist, so they hold from time 0. */
export function findSdfCalls(top: Body): SdfCalls {
  const calls: SdfCalls = { places: new Set(), files: [] };
  const visit = (statement: Statement | undefined, block: Block, instance: Instance, isTaken: boolean): void => {
    const binder = new Binder(block, instance);
    if (statement?.kind === 'block') {
      for (const inner of statement.body)
        visit(inner, block.statementScopes?.get(statement) ?? block, instance, isTaken);
    } else if (statement?.kind === 'timed' && statement.control.kind === 'delay')
      visit(statement.body, block, instance, isTaken);
    else if (statement?.kind === 'if' && isConstant(binder.bind(statement.test))) {
      const holds = binder.number(statement.test) !== 0;
      visit(statement.yes, block, instance, isTaken && holds);
      visit(statement.no, block, instance, isTaken && !holds);
    } else if (statement?.kind === 'system' && statement.name === '$sdf_annotate') {
      const file = isTaken ? fileOf(statement, binder) : undefined;
      if (file) calls.files.push(file);
      if (file || !isTaken) calls.places.add(statement.at);
    }
  };
  const instances = [new Instance(top, FIRST_BASE)];
  for (const instance of instances) {
    const { processes, children } = instance.body;
    for (const { syntax, block } of processes)
      if (syntax.keyword === 'initial') visit(syntax.body, block, instance, true);
    for (const child of children) if (child.body.needsInterpreter) instances.push(instance.child(child));
  }
  return calls;
}
