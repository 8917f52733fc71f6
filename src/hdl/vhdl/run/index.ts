import type { Network } from '../../processes/nets/network.ts';
import { Deltas } from '../../processes/signals/deltas.ts';
import { Driver, Signal } from '../../processes/signals/signal.ts';
import type { World } from '../../processes/system/call-site.ts';
import type { Position } from '../../sources.ts';
import type { Context, Frame } from '../model/frame.ts';
import { imageOf } from '../model/image.ts';
import { Logic, resolveLogic, STD_ULOGIC } from '../model/standard.ts';
import { netValueOf, scalarOfNets } from '../netlist/encoding.ts';
import type { Instance } from '../netlist/flatten.ts';
import { type Placement, Role, type Wiring } from '../netlist/wiring.ts';
import { type InstanceState, printReport, type Run, RunningProcess } from './process.ts';

const runs = new WeakMap<World, Run>();

/** `reports` are those that were made as the design was elaborated. */
export function runOf(world: World, reports: readonly Parameters<Context['report']>[]): Run {
  const known = runs.get(world);
  if (known) return known;
  const run = { world, deltas: new Deltas(world.scheduler), globals: new Map(), waitCount: 0 };
  runs.set(world, run);
  for (const report of reports) printReport(world, ...report);
  return run;
}

/** The signals and processes of one instance of an island. */
export class RunningIsland {
  private readonly signals: (Signal | undefined)[] = [];
  private readonly instances = new Map<Instance, InstanceState>();

  constructor(
    private readonly wiring: Wiring,
    private readonly placement: Placement,
    private readonly run: Run,
    private readonly network: Network,
  ) {}

  private signal(scalar: number): Signal {
    this.signals[scalar] ??= new Signal(this.wiring.flat.initial[scalar]);
    return this.signals[scalar];
  }

  private stateOf(instance: Instance): InstanceState {
    const { flat } = this.wiring;
    const state = this.instances.get(instance) ?? {
      signalOf: (local: number) => this.signal(flat.scalarOf(instance, local)),
      objects: new Map(),
      times: instance.site?.times,
    };
    this.instances.set(instance, state);
    return state;
  }

  start(): void {
    const { flat, roles, interpreted } = this.wiring;
    const places = new Map<number, Position>();
    const processes = interpreted.map(({ process, instance }) => {
      const running = new RunningProcess(process.steps, process.hasList, this.stateOf(instance), this.run);
      for (const local of process.usage.drives) {
        const scalar = flat.scalarOf(instance, local);
        const start = flat.sourceCounts[scalar] > 1 ? flat.defaultIn(instance.variant, local) : flat.initial[scalar];
        running.drivers.set(local, new Driver(this.signal(scalar), start));
        places.set(scalar, process.at);
      }
      return running;
    });
    for (const { scalar, value } of flat.idleSources)
      if (roles[scalar] & Role.processDrives) new Driver(this.signal(scalar), value);
    for (const [scalar, role] of roles.entries()) {
      if (role & Role.processDrives) this.connectDrivers(scalar, processes[0]?.frame, places.get(scalar) ?? 0);
      if (role & Role.processReads && role & (Role.gateDrives | Role.outsideDrives)) this.followNets(scalar);
    }
    this.run.deltas.atStart(() => {
      for (const process of processes) process.resume();
    });
  }

  private connectDrivers(scalar: number, frame: Frame, at: Position): void {
    const { flat, roles } = this.wiring;
    const { scheduler, files } = this.run.world;
    const [signal, type, role] = [this.signal(scalar), flat.types[scalar], roles[scalar]];
    const nets = this.placement.outlets.get(scalar) ?? [];
    const { resolve } = type;
    if (resolve && (signal.drivers.length > 1 || resolve !== resolveLogic))
      signal.resolve = (values) => resolve(values, frame);
    signal.isPrompt = !signal.resolve && (role & (Role.gateReads | Role.outsideReads)) !== 0;
    const meetsGates = type.base === STD_ULOGIC && role & Role.gateReads && role & Role.zIsX;
    signal.outlet = (value, ticks) => {
      if (meetsGates && value >= Logic.Z)
        files.warn(
          at,
          `this process drives ${imageOf(type, value)} into gates, which know only '0', '1', 'U' and 'X'`,
          '--interpret keeps all nine values',
        );
      for (let bit = 0; bit < nets.length; bit++)
        scheduler.kernel.driveValue(nets[bit], netValueOf(type, value, bit, (role & Role.zIsX) !== 0), ticks);
    };
    if (!signal.resolve) return;
    signal.value = signal.lastValue = signal.drivingValue;
    signal.outlet(signal.value, 0);
  }

  private followNets(scalar: number): void {
    const { flat, roles } = this.wiring;
    const nets = this.placement.netsOf(scalar);
    const source = nets.some((net) => this.network.has(net)) ? this.network : this.run.world.scheduler.kernel;
    const [zIsX, isForeign] = [Role.zIsX, Role.outsideDrives].map((role) => (roles[scalar] & role) !== 0);
    const read = () =>
      scalarOfNets(
        flat.types[scalar],
        nets.map((net) => source.value(net)),
        zIsX,
        isForeign,
      );
    const signal = this.signal(scalar);
    signal.value = signal.lastValue = read();
    this.run.deltas.follow(signal, nets, read);
  }
}
