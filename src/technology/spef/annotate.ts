// Finds a SPEF file's nets and pins in a netlist.
import { bitIndex, netName, pathOf } from '../../netlist/names.ts';
import { type Net, type Netlist, NO_CELL, type ScopeId } from '../../netlist/netlist.ts';
import { amended, readSignals } from '../../netlist/signals.ts';
import type { Wire } from '../../netlist/wires.ts';
import { InputError, type Warn } from '../../support/diagnostic.ts';
import { Groups } from '../../support/lists.ts';
import { readSourceFile, type SourceFile } from '../source-file.ts';
import { parseSpef, type SpefNet, type Terminal } from './parse.ts';

/** So many of a file's nets are tried in each scope, to find the ones that it describes. */
const SAMPLED_NETS = 32;

/** Looks names up below any scope. A flattened netlist keeps the dividers of a path in one name. */
class Names {
  private readonly scopes = new Map<string, ScopeId>();
  private readonly nets = new Map<string, Net>();
  /** Gates that are instances themselves, and have no scope of their own. */
  private readonly named = new Map<string, Net>();
  private readonly gatesIn: Groups;

  constructor(private readonly netlist: Netlist) {
    const { scopes, scopeOf, instanceNames, netCount } = netlist;
    for (const [id, { parent, name }] of scopes.entries()) this.scopes.set(`${parent} ${name}`, id);
    const signals = readSignals(netlist);
    for (let i = 0; i < signals.length; i++) {
      const signal = signals.get(i);
      const { scope, name, nets, range } = signal;
      if (nets.length === 1) this.nets.set(`${scope} ${name}`, nets[0]);
      if (nets.length === 1 && !range) continue;
      for (const [bit, net] of nets.entries()) this.nets.set(`${scope} ${name}[${bitIndex(signal, bit)}]`, net);
    }
    for (const [gate, name] of instanceNames.entries()) if (name) this.named.set(`${scopeOf[gate]} ${name}`, gate);
    this.gatesIn = new Groups(scopes.length, netCount, (net) => scopeOf[net]);
  }

  private find(table: ReadonlyMap<string, number>, scope: ScopeId, path: readonly string[]): number | undefined {
    const inner = path.length > 1 ? this.scopes.get(`${scope} ${path[0]}`) : undefined;
    const nested = inner === undefined ? undefined : this.find(table, inner, path.slice(1));
    return nested ?? table.get(`${scope} ${path.join('/')}`) ?? table.get(`${scope} ${path.join('.')}`);
  }

  /** By its name, or else by a pin on it, since tools rename the nets that assignments join. */
  net(root: ScopeId, { path, terminals }: SpefNet): Net | undefined {
    let net = this.find(this.nets, root, path);
    for (const { instance, pin } of terminals) {
      if (net === undefined && instance) net = this.nets.get(`${this.find(this.scopes, root, instance)} ${pin}`);
    }
    return net;
  }

  gates(root: ScopeId, { instance }: Terminal): Net[] {
    if (!instance) return [];
    const scope = this.find(this.scopes, root, instance);
    if (scope !== undefined) return this.gatesIn.of(scope).filter((net) => this.netlist.cellOf[net] !== NO_CELL);
    const gate = this.find(this.named, root, instance);
    return gate === undefined ? [] : [gate];
  }
}

/** The resistors as a tree from the driver, with each loop cut. A node that none joins to it is taken to be at the driver. */
function treeOf(net: SpefNet, gatesAt: (terminal: Terminal) => Net[], includesPins: boolean): Wire {
  const { terminals, capacitors, resistors, totalFf } = net;
  const links = new Map<string, [other: string, resistanceKohm: number][]>();
  const link = (from: string, to: string, kohm: number) =>
    links.get(from)?.push([to, kohm]) ?? links.set(from, [[to, kohm]]);
  for (const { from, to, resistanceKohm } of resistors) {
    link(from, to, resistanceKohm);
    link(to, from, resistanceKohm);
  }
  const driver = terminals.find(({ drives }) => drives) ?? terminals[0];
  const indices = new Map([[driver?.node, 0]]);
  const [parents, resistancesKohm] = [[0], [0]];
  for (const [node, index] of indices) {
    for (const [other, resistanceKohm] of links.get(node) ?? []) {
      if (indices.has(other)) continue;
      indices.set(other, parents.push(index) - 1);
      resistancesKohm.push(resistanceKohm);
    }
  }
  const capacitancesFf = parents.map(() => 0);
  for (const { nodes, capacitanceFf } of capacitors) {
    capacitancesFf[indices.get(nodes[0]) ?? indices.get(nodes[1] ?? nodes[0]) ?? 0] += capacitanceFf;
  }
  if (capacitors.length === 0) capacitancesFf[0] = totalFf;
  const readers = terminals.filter((terminal) => terminal !== driver);
  const nodeOf = new Map(readers.flatMap((each) => gatesAt(each).map((gate) => [gate, indices.get(each.node) ?? 0])));
  return { parents, resistancesKohm, capacitancesFf, nodeOf, includesPins };
}

/** The scope that is named, or else every one in which the file's nets are found best. */
function rootsOf(netlist: Netlist, names: Names, nets: readonly SpefNet[], scope: string | undefined): ScopeId[] {
  const { scopes, scopeOf, instanceNames } = netlist;
  const withGates = scopeOf.filter((_, gate) => instanceNames[gate] !== undefined);
  const blocks = [...new Set([0, ...scopes.slice(1).map(({ parent }) => parent), ...withGates])];
  if (scope !== undefined) {
    const isNamed = (id: ScopeId) => [pathOf(netlist, id), `${netlist.name}.${pathOf(netlist, id)}`].includes(scope);
    return blocks.filter((id) => (id === 0 ? scope === netlist.name : isNamed(id)));
  }
  const stride = Math.ceil(nets.length / SAMPLED_NETS);
  const sample = nets.filter((_, index) => index % stride === 0);
  // A bench often names its nets as the ports that they meet, so instances count too.
  const scoreOf = (root: ScopeId, net: SpefNet) =>
    Number(names.net(root, net) !== undefined) +
    Number(net.terminals.some((each) => names.gates(root, each).length > 0));
  const scores = blocks.map((root) => sample.reduce((total, net) => total + scoreOf(root, net), 0));
  const best = scores.reduce((most, score) => Math.max(most, score), 1);
  return blocks.filter((_, index) => scores[index] === best);
}

/** The netlist with the wires of a SPEF file. `warn` hears of the nets that only one of the two has. */
export function withSpef(netlist: Netlist, file: SourceFile, scope?: string, warn?: Warn): Netlist {
  const { nets, includesPins } = parseSpef(file);
  if (nets.length === 0) throw new InputError(`cannot use ${file.name} because it describes no net`);
  const names = new Names(netlist);
  const roots = rootsOf(netlist, names, nets, scope);
  const wires = new Map(netlist.wires);
  const found = new Set<SpefNet>();
  const here = new Set<Net>();
  for (const root of roots) {
    for (const written of nets) {
      const net = names.net(root, written);
      if (net === undefined) continue;
      const wire = treeOf(written, (terminal) => names.gates(root, terminal), includesPins);
      wires.set(net, here.has(net) ? joined(wires.get(net) as Wire, wire) : wire);
      here.add(net);
      found.add(written);
    }
  }
  if (found.size === 0) {
    const where = scope === undefined ? netlist.name : `the instance ${scope}`;
    throw file.error(
      nets[0].at,
      `cannot find any net of this file in ${where}`,
      'see that it was extracted from this netlist',
    );
  }
  const stray = nets.filter((net) => !found.has(net));
  if (stray.length > 0) {
    const message = `the design lacks ${stray.length} of the ${nets.length} nets in this file, such as ${stray[0].path.join('/')}`;
    warn?.({ severity: 'warning', message, place: file.place(stray[0].at) });
  }
  return amended(netlist, { wires });
}

/** Two nets that an assignment makes one, as two branches from the driver. */
function joined(first: Wire, second: Wire): Wire {
  const offset = first.parents.length;
  return {
    ...first,
    parents: [...first.parents, ...second.parents.map((parent, node) => (node === 0 ? 0 : parent + offset))],
    resistancesKohm: [...first.resistancesKohm, ...second.resistancesKohm],
    capacitancesFf: [...first.capacitancesFf, ...second.capacitancesFf],
    nodeOf: new Map([
      ...first.nodeOf,
      ...[...second.nodeOf].map(([gate, node]): [Net, number] => [gate, node + offset]),
    ]),
  };
}

/** Warns of the nets between a library's cells that have no wire. */
function warnOfBareNets(netlist: Netlist, warn?: Warn): void {
  const { pins, pinStart, cells, cellOf, wires } = netlist;
  const isCell = (net: Net) => cells[cellOf[net]]?.liberty !== undefined;
  const bare = new Set<Net>();
  for (let gate = 0; gate < netlist.netCount; gate++) {
    if (!isCell(gate)) continue;
    for (let pin = pinStart[gate]; pin < pinStart[gate + 1]; pin++)
      if (isCell(pins[pin]) && !wires?.has(pins[pin])) bare.add(pins[pin]);
  }
  const [first] = bare;
  if (first === undefined) return;
  warn?.({
    severity: 'warning',
    message: `no SPEF file gives a wire to ${bare.size} of the nets between cells, such as ${netName(netlist, first)}`,
  });
}

/** Reads SPEF files, plain or gzipped, over a netlist. A later file replaces the wires of an earlier one. */
export function withWires(netlist: Netlist, files: readonly { path: string; scope?: string }[], warn?: Warn): Netlist {
  const routed = files.reduce(
    (sofar, { path, scope }) => withSpef(sofar, readSourceFile(path, warn), scope, warn),
    netlist,
  );
  warnOfBareNets(routed, warn);
  return routed;
}
