import { basename } from 'node:path';
import { NetlistBuilder } from '../../netlist/builder.ts';
import type { Net } from '../../netlist/netlist.ts';
import { InputError } from '../../support/diagnostic.ts';
import { recognisePorts } from '../ports/index.ts';
import { bareName, listOf } from '../ports/top-port.ts';
import { Sources } from '../sources.ts';
import type { VerilogDesign, VerilogOptions } from '../verilog/index.ts';
import type { SourceInput } from '../verilog/parse/index.ts';
import { placeArbiters } from './arbiters.ts';
import { GatePlacer, MOST_INPUTS } from './gates.ts';
import { nodesOf, renamed } from './guard.ts';
import { parseRules, type Rule, RuleSet } from './parse.ts';
import { type Node, portsOf } from './ports.ts';

export interface RuleOptions extends Pick<VerilogOptions, 'ports' | 'variedDelays' | 'warn'> {
  /** The nodes that are outputs; `*` stands for any text. By default they are guessed. */
  outputs?: readonly string[];
}

const LEAST_VARIED_PS = 10;

/** Gives each set of connected names a net. Dots in a name make scopes. */
function nameNodes(set: RuleSet, builder: NetlistBuilder): { nodes: Node[]; netOf: (node: number) => Net } {
  const byRoot = new Map<number, Node>();
  const nets = set.names.map((name, index) => {
    const node = byRoot.get(set.find(index)) ?? { net: builder.net(), names: [], isDriven: false, isRead: false };
    byRoot.set(set.find(index), node);
    node.names.push(name);
    return node.net;
  });
  const nodes = [...byRoot.values()];
  for (const { net, names } of nodes) {
    if (names.length > 1) names.sort((a, b) => a.split('.').length - b.split('.').length || a.length - b.length);
    for (const name of names) {
      const parts = /^\.|\.\.|\.$/.test(name) ? [name] : name.split('.');
      const scope = parts.slice(0, -1).reduce((parent, part) => builder.childScope(part, parent), 0);
      builder.within(scope, () => builder.signal(parts[parts.length - 1], [net]));
    }
  }
  return { nodes, netOf: (node) => nets[node] };
}

function tieSupplies(nodes: readonly Node[], builder: NetlistBuilder): Node[] {
  return nodes.filter(({ net, names, isDriven }) => {
    const supply = isDriven ? undefined : names.find((name) => /^(vdd|gnd)$/i.test(name));
    const level = Number(supply?.toLowerCase() === 'vdd');
    if (supply) builder.gate(`TIE${level}`, [], { output: net, initial: level });
    return !supply;
  });
}

/** Reads flat production rules, as ACT's `aflat` writes them for `prsim`. A unit of delay is a picosecond. */
export function readRules(files: readonly SourceInput[], options: RuleOptions = {}): VerilogDesign {
  const sources = new Sources(options.warn);
  const set = new RuleSet();
  for (const { name, text } of files) sources.guard(() => parseRules(name, text, set, sources));
  if (set.rules.length === 0) throw new InputError(`cannot find a rule in ${sources.fileNames.join(', ')}`);
  const builder = new NetlistBuilder(basename(files[files.length - 1].name).replace(/(?<=.)\..*/, ''));
  const needsFineTicks = ({ delayPs }: Rule) => delayPs % 1 > 0 || (options.variedDelays && delayPs < LEAST_VARIED_PS);
  if (set.rules.some(needsFineTicks)) builder.tickFs = 10;

  const { nodes, netOf } = nameNodes(set, builder);
  const rulesOf = nodes.map((): Rule[] => []);
  const kiNames = listOf(options.ports?.ki).map(bareName);
  const isKi = (name: string) => (kiNames.length > 0 ? kiNames.includes(name) : /^ki$/i.test(name));
  const kis = new Set(nodes.flatMap(({ net, names }) => (names.some(isKi) ? net : [])));
  for (const rule of set.rules) {
    rule.guard = renamed(rule.guard, netOf);
    const node = nodes[netOf(rule.node)];
    rulesOf[node.net].push(rule);
    node.isDriven = true;
    for (const net of nodesOf([rule.guard])) {
      nodes[net].isRead ||= net !== node.net;
      node.readsKi ||= kis.has(net);
    }
  }
  const placer = new GatePlacer(builder, sources);
  const exclusions = set.exclusions.map((exclusion) => ({ ...exclusion, nodes: exclusion.nodes.map(netOf) }));
  const granted = sources.guard(() => placeArbiters(exclusions, nodes, rulesOf, builder, placer));
  // Each side of an arbiter reads the other, and may be an output all the same.
  for (const net of granted) {
    nodes[net].isRead = set.rules.some((rule) => !granted.has(netOf(rule.node)) && nodesOf([rule.guard]).has(net));
  }
  for (const { net, names, isDriven } of nodes)
    if (isDriven && !granted.has(net)) placer.place(net, names[0], rulesOf[net]);
  if (options.variedDelays && placer.wide.length > 0) {
    const message = `a node with more than ${MOST_INPUTS} inputs, such as this one, is several gates`;
    sources.warn(placer.wide[0].at, message, 'nclsim check may find fault with the inner ones, which take no time');
  }

  const topPorts = portsOf(tieSupplies(nodes, builder), options.ports, options.outputs);
  const loosePorts = recognisePorts(builder, topPorts, options.ports);
  const netlist = { ...builder.build(), fights: placer.fights, mayGlitch: new Set(set.unstable.map(netOf)) };
  return { netlist, topPorts, loosePorts, files: sources.fileNames };
}
