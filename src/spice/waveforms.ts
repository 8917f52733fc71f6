/** The voltages of one transient analysis, from ngspice's binary raw file. Times are in ps. */
export class Waveforms {
  readonly timesPs: Float64Array;
  private readonly nodes = new Map<string, Float64Array>();

  constructor(raw: Buffer) {
    const marker = 'Binary:\n';
    const start = raw.indexOf(marker) + marker.length;
    const header = raw.toString('latin1', 0, start);
    const names = [...header.matchAll(/^\t\d+\t(\S+)/gm)].map(([, name]) => name.replace(/^v\((.*)\)$/, '$1'));
    const points = names.length === 0 ? 0 : Math.floor((raw.length - start) / (8 * names.length));
    for (const [column, name] of names.entries()) {
      const read = (_: unknown, point: number) => raw.readDoubleLE(start + 8 * (point * names.length + column));
      this.nodes.set(name, Float64Array.from({ length: points }, read));
    }
    this.timesPs = this.nodes.get('time')?.map((seconds) => seconds * 1e12) ?? new Float64Array();
  }

  get endPs(): number {
    return this.timesPs.at(-1) ?? 0;
  }

  /** A node's voltage at a time. */
  at(node: string, timePs: number): number {
    return this.between(this.volts(node), this.stepAt(timePs), timePs);
  }

  /** A node's voltage at the last point up to a time. Unlike `at`, it owes nothing to an edge that follows. */
  until(node: string, timePs: number): number {
    return this.volts(node)[this.stepAt(timePs)];
  }

  /** How fast a node moves, in volts a picosecond, over the last two steps before a time. */
  slopeBefore(node: string, timePs: number): number {
    const [volts, last] = [this.volts(node), this.stepAt(timePs)];
    const first = Math.max(0, last - 2);
    return (volts[last] - volts[first]) / (this.timesPs[last] - this.timesPs[first]);
  }

  /** The times at which a node passes a voltage, either way. */
  crossings(node: string, level: number, fromPs = 0, toPs = this.endPs): number[] {
    const volts = this.volts(node);
    const found: number[] = [];
    for (let step = this.stepAt(fromPs), last = this.stepAt(toPs); step <= last; step++) {
      const startsAbove = volts[step] > level;
      if (startsAbove === volts[step + 1] > level) continue;
      let [early, late] = [this.timesPs[step], this.timesPs[step + 1]];
      for (let halving = 0; halving < 20; halving++) {
        const middle = (early + late) / 2;
        if (this.between(volts, step, middle) > level === startsAbove) early = middle;
        else late = middle;
      }
      if (early >= fromPs && early < toPs) found.push(early);
    }
    return found;
  }

  private volts(node: string): Float64Array {
    const volts = this.nodes.get(node.toLowerCase());
    if (!volts) throw new RangeError(`The deck did not save node ${node}`);
    return volts;
  }

  /** The step, from one point to the next, in which a time lies. */
  private stepAt(timePs: number): number {
    let [low, high] = [0, this.timesPs.length - 2];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.timesPs[middle] <= timePs) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** A cubic through a step's ends and their neighbours, which lets steps be long. */
  private between(volts: Float64Array, step: number, timePs: number): number {
    const times = this.timesPs;
    const slope = (from: number) => (volts[from + 1] - volts[from]) / (times[from + 1] - times[from]);
    const slopeAt = (point: number) => {
      if (point === 0 || point === times.length - 1) return slope(step);
      const [before, after] = [times[point] - times[point - 1], times[point + 1] - times[point]];
      return (slope(point - 1) * after + slope(point) * before) / (before + after);
    };
    const length = times[step + 1] - times[step];
    const x = (timePs - times[step]) / length;
    const [chord, first, second] = [slope(step), slopeAt(step), slopeAt(step + 1)];
    return volts[step] + length * x * (chord + (1 - x) * ((first - chord) * (1 - x) - (second - chord) * x));
  }
}
