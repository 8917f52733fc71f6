import { fail, type Position } from '../../sources.ts';
import type { ExpressionBinder } from '../analyse/expressions.ts';
import { targetType } from '../analyse/names.ts';
import type { Context, Evaluate } from '../model/frame.ts';
import type { Node } from '../model/scope.ts';
import { TIME } from '../model/standard.ts';
import { elementOf, type Type } from '../model/types.ts';
import { Composite, checkSameLength, itemsOf, type Value } from '../model/values.ts';
import { refuse } from '../refuse.ts';
import { type Expression, lastName, type SignalAssignment } from '../syntax.ts';
import type { Usage } from './usage.ts';

/** The names that are assigned to, which are several in an aggregate, and the type of the whole. */
function bindTargets(binder: ExpressionBinder, target: Expression, value: Expression): { type: Type; parts: Node[] } {
  if (target.kind !== 'aggregate') {
    const node = binder.bind(target);
    return { type: targetType(node), parts: [node] };
  }
  if (target.items.some(({ choices }) => choices)) refuse(target.at, 'named choices in the target of an assignment');
  const { type } = binder.bind(value);
  if (!type.fields && !type.element) fail(value.at, `cannot assign ${type.name} to an aggregate`);
  return {
    type,
    parts: target.items.map((item, i) => binder.bind(item.value, type.fields?.[i]?.type ?? elementOf(type))),
  };
}

export function checkDrivable({ signal }: Node, target: Expression): void {
  if (!signal) fail(target.at, `cannot use <= on ${lastName(target)} because it is no signal`, 'a variable takes :=');
  if (signal.mode === 'in') fail(target.at, `cannot drive ${signal.name} because it is an input`);
}

function driveAll(context: Context, layout: Value, value: Value, delay: number, reject: number, at: Position): void {
  if (typeof layout === 'number') context.drive(layout, value as number, delay, reject, at);
  else {
    const [signals, values] = [itemsOf(layout), itemsOf(value)];
    checkSameLength(signals.length, values.length, at);
    for (let i = 0; i < signals.length; i++) driveAll(context, signals[i], values[i], delay, reject, at);
  }
}

export function signalAssignment(
  binder: ExpressionBinder,
  usage: Usage,
  guards: readonly Node[],
  statement: SignalAssignment,
): Evaluate<void> {
  const { at, target, isTransport } = statement;
  const { type, parts } = bindTargets(binder, target, statement.waveform[0].value);
  for (const part of parts) {
    checkDrivable(part, target);
    usage.drive(part);
  }
  const layouts = parts.map((part) => part.signal?.locate as Evaluate);
  const locate: Evaluate =
    target.kind === 'aggregate' ? (frame) => new Composite(layouts.map((each) => each(frame))) : layouts[0];
  if (target.kind === 'aggregate') usage.isTransparent = false;
  const reject = statement.reject && binder.bind(statement.reject, TIME);
  const waveform = statement.waveform.map((element) => {
    const [value, after] = [binder.bindTo(element.value, type), element.after && binder.bind(element.after, TIME)];
    const times = [after, reject].filter((time) => time !== undefined);
    usage.assign(value);
    for (const time of times) usage.read(time);
    usage.assignments.push({ target: parts[0], value, guards: [...guards, ...times] });
    return { value: value.evaluate, after: after?.evaluate };
  });
  return (frame) => {
    const layout = locate(frame);
    let previous = -1;
    for (const { value, after } of waveform) {
      const delay = after ? (after(frame) as number) : 0;
      if (delay <= previous)
        fail(at, delay < 0 ? 'cannot use a negative delay' : 'cannot use a waveform whose times do not rise');
      const limit = isTransport || previous >= 0 ? 0 : ((reject?.evaluate(frame) ?? delay) as number);
      if (limit < 0 || limit > delay) fail(at, 'cannot reject pulses that are longer than the delay');
      driveAll(frame.context, layout, value(frame), delay, limit, at);
      previous = delay;
    }
  };
}

export function variableAssignment(
  binder: ExpressionBinder,
  usage: Usage,
  target: Expression,
  source: Expression,
): Evaluate<void> {
  const { type, parts } = bindTargets(binder, target, source);
  const value = binder.bindTo(source, type);
  usage.assign(value);
  usage.isTransparent = false;
  const stores = parts.map(({ variable, signal, operands }) => {
    if (!variable)
      fail(target.at, `cannot use := on ${lastName(target)} because it is no variable`, signal && 'a signal takes <=');
    for (const operand of operands) usage.read(operand);
    if (operands.length === 0) usage.assigned.add(variable.root);
    return variable.store;
  });
  const { evaluate } = value;
  if (target.kind !== 'aggregate') return (frame) => stores[0](frame, evaluate(frame));
  return (frame) => {
    const items = [...itemsOf(evaluate(frame))];
    checkSameLength(stores.length, items.length, target.at);
    for (const [i, store] of stores.entries()) store(frame, items[i]);
  };
}
