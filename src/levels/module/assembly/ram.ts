// The times of a RAM port, by the rules of the gate level's model in src/kernel/rams/ncl-port.ts.

@unmanaged
export class Cost {
  latencyPs: f64;
  cyclePs: f64;
  nullLatencyPs: f64;
  energyPj: f64;
}

/** A data read, a Null read, and a write for each lane. */
export const COSTS = 2 + 32;

@unmanaged
export class Ram {
  next: Ram | null;
  /** Addresses of the times at which the reply changes, and `ko` does. */
  reply: usize;
  ko: usize;
  /** The lanes that ask, that write, and that read Null. */
  asking: u32;
  writing: u32;
  nulls: u32;
  costs: usize;
  /** Factors on its delays, used in turn. */
  factors: usize;
  factorCount: u32;
  drawn: u32;
  acknowledgePs: f64;
  idleAtPs: f64;
  finishedAtPs: f64;
  readyAtPs: f64;
  emptyPs: f64;
}

/** One instruction and no branch, which `max` is not. No time is NaN. */
export function later(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(a), f64x2.splat(b)), 0);
}

function wholePs(delayPs: f64): f64 {
  return later(1, floor(delayPs + 0.5));
}

function vary(ram: Ram): f64 {
  if (++ram.drawn === ram.factorCount) ram.drawn = 0;
  return load<f64>(ram.factors + 8 * ram.drawn);
}

export function costAt(ram: Ram, index: u32): Cost {
  return changetype<Cost>(ram.costs + index * offsetof<Cost>());
}

/** The request is whole at `askedPs`, and the reply is wanted from `wantedPs` on. Returns the energy. */
export function take(ram: Ram, lane: u32, askedPs: f64, wantedPs: f64): f64 {
  const writes = ((ram.writing >> lane) & 1) !== 0;
  const cost = costAt(ram, writes ? 2 + lane : (ram.nulls >> lane) & 1);
  const takenPs = later(askedPs, ram.idleAtPs);
  const factor = vary(ram);
  const latencyPs = wholePs(cost.latencyPs * factor);
  const acknowledgePs = min(latencyPs, wholePs(ram.acknowledgePs * vary(ram)));
  ram.finishedAtPs = !writes && wantedPs > takenPs + latencyPs ? wantedPs + acknowledgePs : takenPs + latencyPs;
  ram.readyAtPs = takenPs + wholePs(cost.cyclePs * factor);
  ram.emptyPs = writes ? acknowledgePs : wholePs(cost.nullLatencyPs * factor);
  store<f64>(ram.reply, ram.finishedAtPs);
  store<f64>(ram.ko, takenPs + (writes ? latencyPs : acknowledgePs));
  return cost.energyPj;
}

/** The request is NULL at `askedPs`, and NULL is wanted from `wantedPs` on. */
export function release(ram: Ram, lane: u32, askedPs: f64, wantedPs: f64): void {
  const startPs = later(later(askedPs, ram.finishedAtPs), (ram.writing >> lane) & 1 ? 0 : wantedPs);
  ram.idleAtPs = later(startPs + ram.emptyPs, ram.readyAtPs);
  store<f64>(ram.reply, startPs + ram.emptyPs);
  store<f64>(ram.ko, ram.idleAtPs);
}
