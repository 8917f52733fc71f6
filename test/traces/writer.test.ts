import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { buildCircuit } from '../../src/circuits/index.ts';
import { withTrace } from '../../src/cli/flags/trace.ts';
import { NetlistBuilder } from '../../src/netlist/builder.ts';
import { simulate } from '../../src/sim/index.ts';
import { compareTraces, writeVcd } from '../../src/traces/index.ts';
import { commandLine, needProgram, scratchFolder } from '../outside.ts';

const tokens = Array.from({ length: 40 }, (_, i) => ({ a: BigInt(i * 2654435), b: BigInt(i * 97) }));

/** Reads a trace through vcd-stream's own stream interface: for each path, its changes as "time:value". */
async function withVcdStream(path) {
  const require = createRequire(import.meta.url);
  const wasmBinary = readFileSync(require.resolve('vcd-stream/out/vcd.wasm'));
  const parser = await require('vcd-stream/lib/web-vcd-parser.js')(
    await require('vcd-stream/out/vcd.js')({ wasmBinary }),
  );
  const byId = new Map();
  parser.change.any((id, time, command, value, mask) => {
    const shown =
      command < 30
        ? { 14: 0, 15: 1, 16: 'x', 18: 'z', 20: 'u' }[command]
        : mask === 0n
          ? value
          : value === 0n
            ? 'x'
            : 'z';
    if (!byId.has(id)) byId.set(id, []);
    byId.get(id).push(`${time}:${shown}`);
  });
  for (const piece of readFileSync(path, 'utf8').match(/(.*\n){1,100}/g)) parser.write(piece);
  const flatten = (scope, prefix) =>
    scope.body.flatMap((item) =>
      item.kind === 'var' ? [[prefix + item.name, byId.get(item.link) ?? []]] : flatten(item, `${prefix}${item.name}.`),
    );
  return Object.fromEntries(flatten(parser.info.wires, ''));
}

/** A two-bit bus and a net `a` that are driven by hand, with one gate in each of two nested scopes. */
function small({ kernel = 'wasm', tickFs = 1000 } = {}) {
  const builder = new NetlistBuilder('top');
  builder.tickFs = tickFs;
  const { rail0, rail1 } = builder.bus('x', builder.nets(2), builder.nets(2));
  const a = builder.net('a');
  builder.within('stage 1', () => {
    const hidden = builder.gate('BUF', [a], { riseTicks: 1 });
    builder.within('inner', () => builder.gate('BUF', [hidden], { name: 'y', riseTicks: 1 }));
  });
  const simulation = simulate(builder.build(), { kernel });
  const drive = (net, ...times) => {
    for (const [i, time] of times.entries()) simulation.kernel.drive(net, 1 - (i % 2), time);
  };
  return { simulation, rail0, rail1, a, drive, path: join(scratchFolder(), 'run.vcd') };
}

async function traced(options, setup = {}) {
  const { simulation, a, drive, path } = small(setup);
  const trace = writeVcd(simulation, path, options);
  drive(a, 10, 20, 30, 40);
  simulation.kernel.run();
  trace.close();
  return withVcdStream(path);
}

test.for(['wasm', 'reference'])(
  'a bus shows NULL, partial, DATA and an illegal code apart on the %s kernel',
  async (kernel) => {
    const { simulation, rail0, rail1, drive, path } = small({ kernel });
    const trace = writeVcd(simulation, path);
    drive(rail0[0], 10, 30, 50, 70);
    drive(rail1[1], 20, 40, 50, 70);
    drive(rail1[0], 60, 70);
    simulation.kernel.run();
    trace.close();
    const changes = await withVcdStream(path);
    expect(changes['top.x'].slice(0, 6)).toEqual(['0:z', '10:x', '20:2', '30:x', '40:z', '50:2']);
    expect(readFileSync(path, 'utf8')).toMatch(/#60\n1.\nbu .\n#70\n(0.\n){3}bz .\n$/);
    expect(changes['top.x_1[1]']).toEqual(['0:0', '20:1', '40:0', '50:1', '70:0']);
  },
);

describe('filters', () => {
  test.for([
    [{ scopes: ['stage 1'] }, ['top.stage_1._n5', 'top.stage_1.inner.y']],
    [{ scopes: ['top.stage*'], depth: 1 }, ['top.stage_1._n5']],
    [{ scopes: ['stage 1'], namedOnly: true }, ['top.stage_1.inner.y']],
    [{ scopes: ['x', { path: '*.inner', depth: 1 }] }, ['top.x', 'top.stage_1.inner.y']],
    [{ depth: 1 }, ['top.x', 'top.x_0[1]', 'top.x_0[0]', 'top.x_1[1]', 'top.x_1[0]', 'top.a']],
  ])('%j', async ([options, names]) => {
    expect(Object.keys(await traced(options))).toEqual(names);
  });

  test('a window opens with the levels at its start, and holds both ends', async () => {
    expect((await traced({ fromPs: 15, toPs: 30 }))['top.a']).toEqual(['15:1', '20:0', '30:1']);
    expect((await traced({ fromPs: 500 }))['top.a']).toEqual([]);
  });

  test('a tick that is no power of ten is written in a finer unit', async () => {
    expect((await traced({ toPs: 50 }, { tickFs: 2500 }))['top.a']).toEqual(['0:0', '250:1', '500:0']);
  });

  test('a mistyped scope gets a suggestion, and the earlier trace stays', () => {
    const { simulation, path } = small();
    writeFileSync(path, 'earlier');
    expect(() => writeVcd(simulation, path, { scopes: ['stage 1.iner'] })).toThrow('did you mean stage 1.inner?');
    expect(() => writeVcd(simulation, path, { fromPs: 2, toPs: 1 })).toThrow('a start before the end');
    expect(readFileSync(path, 'utf8')).toBe('earlier');
  });
});

test.for(['wasm', 'reference'])('a bench can start, pause, resume and close it mid-run on the %s kernel', (kind) => {
  const { simulation, a, drive, path } = small({ kernel: kind });
  const { kernel } = simulation;
  let trace;
  drive(a, 10, 20, 30, 40, 5_000_000_050, 5_000_000_060);
  kernel.after(15, () => (trace = writeVcd(simulation, path, { scopes: ['a'], saveFile: false })));
  kernel.after(20, () => trace.pause());
  kernel.after(35, () => trace.resume());
  kernel.after(5_000_000_050, () => trace.close());
  kernel.run();
  const body = readFileSync(path, 'utf8').split('$enddefinitions $end\n')[1].replaceAll('\n', ' ');
  expect(body).toBe('#15 $dumpvars 1! $end #20 0! $dumpoff x! $end #35 $dumpon 1! $end #40 0! #5000000050 1! ');
  expect(existsSync(path.replace('.vcd', '.gtkw'))).toBe(false);
});

describe('the trace of a pipeline', () => {
  function run(style = 'ncl') {
    const path = join(scratchFolder(), 'mix.vcd');
    const simulation = simulate(buildCircuit('mix', {}, { style }), { delays: 'normal' });
    const trace = writeVcd(simulation, path);
    const result = simulation.feed(tokens);
    trace.close();
    return { path, simulation, result, trace };
  }

  test('is read by vcd-stream, with the results on the output bus', async () => {
    const { path, result, trace } = run();
    const changes = await withVcdStream(path);
    const values = changes['mix.out.hash'].map((change) => change.split(':')[1]).filter((value) => /\d/.test(value));
    expect(values).toEqual(result.outputs.map(({ hash }) => String(hash)));
    expect(trace.bytes).toBe(readFileSync(path).length);
    expect(trace.bytes).toBeGreaterThan(2 ** 18);
  });

  test.for(['ncl', 'sync'])(
    'comes back from vcd2fst with every transition, in the %s style',
    async (style, context) => {
      const { path, simulation } = run(style);
      execFileSync(needProgram(context, 'vcd2fst'), [path, `${path}.fst`]);
      execFileSync(needProgram(context, 'fst2vcd'), ['-o', `${path}.back`, `${path}.fst`]);
      const { equal, edges, onlyIn } = await compareTraces(path, `${path}.back`, { edges: true });
      expect([equal, onlyIn.a.count, onlyIn.b.count]).toEqual([true, 0, 0]);
      expect(edges).toBeGreaterThan(simulation.kernel.transitions * 0.95);
    },
  );

  test("has a save file that names no folder, and that does not replace a user's own", () => {
    const { path, simulation, trace } = run();
    const text = readFileSync(trace.saveFilePath, 'utf8');
    expect(text).toContain('[dumpfile] "./mix.vcd"');
    expect(text).toMatch(/mix\.rst\n.*mix\.in\.a\[31:0\]\n.*\+\{out: hash\} mix\.out\.hash\[31:0\]\n/s);
    writeFileSync(trace.saveFilePath, '[*] GTKWave Analyzer\n');
    writeVcd(simulation, path).close();
    expect(readFileSync(trace.saveFilePath, 'utf8')).toBe('[*] GTKWave Analyzer\n');
  });
});

describe('the flags', () => {
  test('close the trace when the run throws', async () => {
    const { simulation, a, drive, path } = small();
    const work = () => {
      drive(a, 10);
      simulation.kernel.run();
      throw new Error('broken');
    };
    await expect(withTrace(simulation, { vcd: path }, work)).rejects.toThrow('broken');
    expect((await withVcdStream(path))['top.stage_1.inner.y']).toEqual(['0:0', '12:1']);
  });

  test('refuse to overwrite an input, to filter nothing, and to pass VCD off as FST', async () => {
    const { simulation, path } = small();
    writeFileSync(path, 'input');
    const attempt = (flags) => expect(withTrace(simulation, flags, () => {}, [path])).rejects;
    await attempt({ vcd: path }).toThrow('overwrite the input');
    await attempt({ vcdDepth: 1 }).toThrow('add --vcd');
    await attempt({ vcd: '-' }).toThrow('standard output');
    await attempt({ vcd: `${path}.fst` }).toThrow('plain VCD');
  });
});

test.for(['SIGINT', 'SIGKILL'])('a trace can be read after %s', async (signal) => {
  const path = join(scratchFolder(), 'run.vcd');
  const run = spawn(
    process.execPath,
    [...commandLine, 'lookup', '--lookups', '20000', '--vcd', path, '--vcd-scope', 'in,stage0'],
    { stdio: 'ignore' },
  );
  onTestFinished(() => void run.kill('SIGKILL'));
  const ended = once(run, 'exit');
  await vi.waitUntil(() => existsSync(path) && statSync(path).size > 300_000, { timeout: 120_000, interval: 10 });
  run.kill(signal);
  expect(await ended).toEqual(signal === 'SIGINT' ? [130, null] : [null, signal]);
  const warnings = [];
  const { edges } = await compareTraces(path, path, { edges: true, warn: (warning) => warnings.push(warning) });
  expect(edges).toBeGreaterThan(10_000);
  if (signal === 'SIGINT') expect(warnings).toEqual([]);
});
