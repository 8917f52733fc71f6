import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** The min, typ and max of each edge of each IOPATH, in picoseconds. Entries with one key are merged to their worst. */
export function arcsOf(sdf) {
  const arcs = new Map();
  const unitPs = /TIMESCALE 1ps/.test(sdf) ? 1 : 1000;
  for (const cell of sdf.split('(CELLTYPE').slice(1)) {
    const instance = /\(INSTANCE ?([^)]*)\)/.exec(cell)[1].replaceAll('\\', '');
    for (const [, from, to, values] of cell.matchAll(/\(IOPATH (?:\(\w+ )?(\w+)\)? (\w+)((?: \([^()]*\))+)/g)) {
      const edges = [...values.matchAll(/\(([^()]*)\)/g)].slice(0, 2);
      for (const [index, [, value]] of edges.entries()) {
        if (!value) continue;
        const [min, typ, max] = value.split(':').map((part) => Number(part) * unitPs);
        const key = `${instance} ${from} ${to} ${index ? 'fall' : 'rise'}`;
        if (!(arcs.get(key)?.max > max)) arcs.set(key, { min, typ, max });
      }
    }
  }
  return arcs;
}

/** OpenSTA's arcs for a netlist, and the arrival and the period of its worst path between registers. */
export function runOpenSta(folder, { libraries, netlist, top, spef = undefined }) {
  const script = [
    ...libraries.map((library) => `read_liberty {${library}}`),
    `read_verilog {${netlist}}`,
    `link_design ${top}`,
    ...(spef ? [`read_spef -coupling_reduction_factor 1 {${spef}}`] : []),
    'create_clock -name clk -period 100 [get_ports clk*]',
    'set_propagated_clock clk',
    'write_sdf -digits 5 opensta.sdf',
    'report_checks -digits 5',
    'exit',
  ];
  writeFileSync(join(folder, 'script.tcl'), script.join('\n'));
  const report = execFileSync('sta', ['-no_splash', 'script.tcl'], { cwd: folder, encoding: 'utf8', timeout: 120_000 });
  const figure = (label) => Number(new RegExp(`([\\d.]+) +${label}`).exec(report)?.[1]);
  const arcs = arcsOf(readFileSync(join(folder, 'opensta.sdf'), 'utf8'));
  return { arcs, arrival: figure('data arrival time'), period: 100 - figure('slack'), report };
}

/** For each of OpenSTA's arcs that has a delay, our error as a fraction of it. An arc that we lack is wholly wrong. */
export function errorsAgainst(theirs, ours, own, their = own) {
  const timed = [...theirs].filter(([, arc]) => arc.max !== 0);
  return timed.map(([key, arc]) => Math.abs((ours.get(key)?.[own] ?? 0) / arc[their] - 1));
}

export const shareWithin = (errors, bound) => errors.filter((error) => error <= bound).length / errors.length;
