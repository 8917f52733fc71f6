import { macroPins, type NclRamPort } from '../../netlist/macros.ts';
import { netName, pathOf } from '../../netlist/names.ts';
import type { Bus, Channel, Net, Netlist } from '../../netlist/netlist.ts';
import { railsOf } from '../../sim/tokens/words.ts';
import { NEVER, Operations, type Plane } from './operations.ts';
import { type NclPorts, Rules, refusal } from './rules.ts';

export interface Program {
  readonly operands: readonly Plane[];
  readonly planeOf: Int32Array;
  /** In order. Each is served once the planes before `firstReply` are computed. */
  readonly rams: readonly { port: NclRamPort; firstReply: Plane }[];
  /** For each output port, the tokens that come out whole. */
  readonly outputs: readonly Plane[];
  /** Tokens for which a channel shows DATA, and those for which its receiver acknowledges. */
  readonly handshakes: readonly { name: string; offered: Plane; taken: Plane }[];
  readonly clashes: readonly { name: string; plane: Plane }[];
}

const [UNSEEN, OPEN] = [-1, -2];

const requestOf = ({ address, write, dataIn }: NclRamPort) => [address, write ?? [], dataIn ?? []].flat();

/** Orders the gates so that each comes after those that make it switch, and turns them into operations. */
class Compiler {
  private readonly operations = new Operations();
  private readonly planeOf: Int32Array;
  private readonly rules: Rules;
  private readonly rams: Program['rams'][number][] = [];
  /** What drives the nets that follow other nets and have no gate. */
  private readonly drivers = new Map<Net, NclRamPort | Channel>();
  private readonly products = new Map<Net, Net[][]>();

  constructor(
    private readonly netlist: Netlist,
    private readonly ports: NclPorts,
    restingLevel: (net: Net) => number,
  ) {
    this.planeOf = new Int32Array(netlist.netCount).fill(UNSEEN);
    const sent = ports.inputs.flatMap(({ buses }) => railsOf(buses));
    for (const rail of sent) this.planeOf[rail] = this.operations.external();
    for (const macro of netlist.macros) {
      if (macro.kind === 'ncl-ram') for (const net of macroPins(macro).outputs) this.drivers.set(net, macro);
    }
    for (const port of ports.outputs) if (port.request !== undefined) this.drivers.set(port.request, port);
    this.rules = new Rules(netlist, restingLevel, new Set([...sent, ...this.drivers.keys()]));
  }

  compile(): Program {
    const { netlist, ports, planeOf, operations } = this;
    for (let net = 0; net < netlist.netCount; net++) this.visit(net);
    const outputs = ports.outputs.map(({ buses }) => this.whole(buses));
    const handshakes = [...new Set([...ports.inputs, ...netlist.channels])].flatMap(({ name, buses, request }) => {
      const first = buses.map(({ rail0, rail1 }) => [...rail0.slice(0, 1), ...rail1.slice(0, 1)]);
      return request === undefined ? [] : [{ name, offered: this.any(first.flat()), taken: planeOf[request] }];
    });
    const clashes = netlist.buses.map(({ scope, name, rail0, rail1 }) => ({
      name: pathOf(netlist, scope, name),
      plane: operations.sumOfProducts(rail0.map((rail, bit) => [planeOf[rail], planeOf[rail1[bit]]])),
    }));
    return { operands: operations.operands, planeOf, rams: this.rams, outputs, handshakes, clashes };
  }

  /** Depth first, on a stack of its own, as a long pipeline is deeper than the call stack. */
  private visit(root: Net): void {
    const { planeOf, netlist } = this;
    for (const waiting = [root]; waiting.length > 0; ) {
      const net = waiting[waiting.length - 1];
      if (planeOf[net] !== UNSEEN) {
        if (planeOf[net] === OPEN) this.place(net);
        waiting.pop();
        continue;
      }
      planeOf[net] = OPEN;
      for (const cause of this.causesOf(net)) {
        if (planeOf[cause] === OPEN) throw refusal(netlist, `${netName(netlist, cause)} is on a loop`);
        if (planeOf[cause] === UNSEEN) waiting.push(cause);
      }
    }
  }

  private causesOf(net: Net): Net[] {
    const driver = this.drivers.get(net);
    if (driver) return railsOf('kind' in driver ? requestOf(driver) : driver.buses);
    const products = this.rules.productsOf(net);
    this.products.set(net, products);
    return products.flat();
  }

  private place(net: Net): void {
    const { planeOf, operations } = this;
    const driver = this.drivers.get(net);
    if (!driver) {
      const products = this.products.get(net) ?? [];
      this.products.delete(net);
      planeOf[net] = operations.sumOfProducts(products.map((nets) => nets.map((cause) => planeOf[cause])));
    } else if ('kind' in driver) {
      planeOf[driver.ko] = this.whole([driver.address, driver.write ?? []].flat());
      this.rams.push({ port: driver, firstReply: operations.planeCount });
      for (const rail of railsOf([driver.dataOut, driver.isNull ?? []].flat())) planeOf[rail] = operations.external();
    } else planeOf[net] = this.whole(driver.buses);
  }

  private any(nets: readonly Net[]): Plane {
    return this.operations.sumOfProducts(nets.map((net) => [this.planeOf[net]]));
  }

  /** The tokens for which the buses are DATA. Conditional ones count only where there is no other. */
  private whole(buses: readonly Bus[]): Plane {
    const always = buses.filter(({ conditional }) => !conditional);
    const bits = always.flatMap(({ rail0, rail1 }) => rail0.map((rail, bit) => this.any([rail, rail1[bit]])));
    if (bits.length > 0) return this.operations.sumOfProducts([bits]);
    return buses.length > 0 ? this.any(railsOf(buses)) : NEVER;
  }
}

export function compileProgram(netlist: Netlist, ports: NclPorts, restingLevel: (net: Net) => number): Program {
  return new Compiler(netlist, ports, restingLevel).compile();
}
