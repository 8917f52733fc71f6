import { Random } from '../../../src/support/random.ts';
import { PS } from './harness.ts';

function tools(seed, purpose) {
  const random = new Random(seed, purpose);
  const pick = (items) => items[random.int(items.length)];
  const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
  return { random, pick, times };
}

const BINARY = '+ - * & | ^ ~^ == != === !== < <= > >= && ||'.split(' ');
const UNARY = '- ~ ! & | ^ ~& ~| ~^ +'.split(' ');

/** A bench that prints random expressions, in later rounds with x and z, each worked out both by a process and by a continuous assignment. */
export function expressionBench(seed, count = 40) {
  const { random, pick, times } = tools(seed, 'expressions');
  const variables = times(8, (i) => {
    const [width, low, rising] = [pick([2, 3, 4, 5, 8, 13, 33, 70]), random.int(3), random.chance(0.25)];
    const index = (position) => (rising ? low + width - 1 - position : low + position);
    return { name: `v${i}`, width, low, index, type: `${pick(['', 'signed'])} [${index(width - 1)}:${index(0)}]` };
  });
  const leaf = () => {
    const { name, width, low, index } = pick(variables);
    const [from, size] = [random.int(width), 1 + random.int(9)];
    return pick([
      name,
      name,
      `${name}[${index(from)}]`,
      `${name}[${index(from + random.int(width - from))}:${index(from)}]`,
      `${name}[${low} + (^${pick(variables).name})]`,
      `${name}[${low + 1} -: 2]`,
      `${size}'${pick(['', 's'])}d${random.bits(size)}`,
      random.int(3) ? name : `${size}'b${times(size, () => pick([...'0011xz'])).join('')}`,
    ]);
  };
  const expression = (depth) => {
    if (depth === 0) return leaf();
    const inner = () => expression(random.int(depth));
    return pick([
      () => `(${inner()} ${pick(BINARY)} ${inner()})`,
      () => `(${inner()} ${pick(BINARY)} ${inner()} ${pick(BINARY)} ${inner()})`,
      () => `(${pick(UNARY)}${inner()})`,
      () => `(${inner()} ${pick(['<<', '>>', '>>>', '<<<'])} ${pick(['1', '3', 'few'])})`,
      () => `(${inner()} ${pick(['/', '%'])} ${pick(["3'd5", "-4'sd3", "{few, 1'b1}"])})`,
      () => `(${inner()} ? ${inner()} : ${inner()})`,
      () => `{${inner()}, ${inner()}}`,
      () => `{${1 + random.int(2)}{${inner()}}}`,
      () => `${pick(['$signed', '$unsigned'])}(${inner()})`,
    ])();
  };
  const cases = times(count, (i) => ({ i, range: `[${pick([0, 3, 7, 15, 40])}:0]`, text: expression(3) }));
  return `${PS}module tb;
  reg [2:0] few;
  integer round = 0;
${variables.map(({ name, type }) => `  reg ${type} ${name};`).join('\n')}
${cases.map(({ i, range, text }) => `  reg ${range} r${i}; wire ${range} w${i} = ${text};`).join('\n')}
  initial repeat (6) begin
    few = $random;
${variables.map(({ name }) => `    ${name} = {$random, $random, $random};`).join('\n')}
    round = round + 1;
    if (round == 6) few[0] = 1'bx;
${variables.map(({ name, low }) => `    if (round > 2) if ($random % 2) ${name}[${low} + ($random & 1)] = $random % 2 ? 1'bx : 1'bz;`).join('\n')}
    #1;
${cases.map(({ i, text }) => `    r${i} = ${text}; $display("${i}: %h %h %d", r${i}, w${i}, ${text});`).join('\n')}
  end
endmodule
`;
}

const CELLS = `
primitive c_element (output reg z, input a, input b, input rst);
  table ? ? 1 : ? : 0;  1 1 0 : ? : 1;  0 0 0 : ? : 0;  0 1 0 : ? : -;  1 0 0 : ? : -; endtable
endprimitive
primitive flop (q, d, ck, rst);
  output q; reg q; input d, ck, rst;
  table
    ? ? 1 : ? : 0;  0 r 0 : ? : 0;  1 (01) 0 : ? : 1;  ? n 0 : ? : -;  * ? 0 : ? : -;  ? ? f : ? : -;
  endtable
endprimitive
primitive mux (z, s, a, b);
  output z; input s, a, b;
  table 0 0 ? : 0;  0 1 ? : 1;  1 ? 0 : 0;  1 ? 1 : 1; endtable
endprimitive
module held (input rst, a, b, output reg z);
  always @* if (rst) z <= #1 0; else if (a == b) z <= #1 a;
endmodule
module toggler (z, rst, ck, en);
  output z; input rst, ck, en; reg z;
  parameter D = 1;
  always @(negedge ck or posedge rst) if (rst) z <= #D 1; else if (en) z <= #D ~z;
endmodule
module nand2 #(parameter D = 1) (output z, input a, b);
  nand #(D, 2 * D) (z, a, b);
endmodule
module pathed (output z, input a, b, c);
  parameter D = 100;
  assign z = a ^ b ^ c;
  specify (a => z) = (D, D + 3); (b => z) = (D + 1); (c => z) = (D + 2, D); endspecify
endmodule
`;

/** Time by which a random circuit has left every unknown behind. */
const SETTLED_PS = 5_000_000;

/** A hierarchy of gates, primitives, assignments and behavioural cells, with a bench that writes `dump.vcd`. */
export function circuitBench(seed, size = 12) {
  const { random, pick, times } = tools(seed, 'circuit');
  // Delays are long and varied, so that two changes rarely fall in one tick, where the language fixes no order.
  const ticks = () => 10 * (100 + random.int(3000));
  const delay = () => pick([`#${ticks()}`, `#(${ticks()}, ${ticks()})`, `#(SLOW + ${ticks()})`]);
  const module = (level) => {
    const nets = times(4, (i) => `in[${i}]`);
    const distinct = (count) => random.shuffle(nets.slice(-7)).slice(0, count);
    const lines = times(size, (i) => {
      const [z, g, [a, b, c, d]] = [`n${i}`, `g${i}`, distinct(4)];
      const kinds = [
        () =>
          `${pick(['and', 'nand', 'or', 'nor', 'xor', 'xnor'])} ${delay()} ${g} (${z}, ${distinct(2 + random.int(3))});`,
        () => `${pick(['not', 'buf'])} ${delay()} (${z}, ${a});`,
        () => `c_element ${delay()} ${g} (${z}, ${a}, ${b}, rst);`,
        () => `flop ${delay()} ${g} (${z}, ${a}, ${b}, rst);`,
        () => `mux ${delay()} (${z}, ${a}, ${b}, ${c});`,
        () => `held ${g} (.a(${a}), .z(${z}_), .rst(rst), .b(${b})); buf ${delay()} (${z}, ${z}_);`,
        () => `toggler #(.D(2)) ${g} (${z}_, rst, ${a}, ${b}); not ${delay()} (${z}, ${z}_);`,
        () => `pathed #(${1 + random.int(3)}) ${g} (${z}_, ${a}, ${b}, ${c}); buf ${delay()} (${z}, ${z}_);`,
        () =>
          `assign #(1:${ticks()}:99999, ${ticks()}) ${z} = ${a} ${pick(['&', '|', '^'])} ~${b} ${pick(['&', '|', '^'])} ${c};`,
        () => `wire [1:0] p${i}; assign #${ticks()} p${i} = {${a}, ${b}}; xor ${delay()} (${z}, p${i}[0], p${i}[1]);`,
        () =>
          `wire [1:0] p${i}; nand2 #(${ticks()}) ${g} [1:0] (p${i}, {${a}, ${b}}, {${c}, ${d}}); buf ${delay()} (${z}, p${i}[1]);`,
        () => `wire [0:3] p${i}; assign p${i}[0] = ${a}; buf ${delay()} (${z}, p${i}[3]);
  for (k = 1; k < 4; k = k + 1) begin : chain${i} xnor #(${ticks()} * k) (p${i}[k], p${i}[k - 1], in[k]); end`,
        ...times(
          level && 2,
          () => () =>
            `wire [1:0] p${i}; level${level - 1} #(${ticks()}) ${g} (rst, {${[a, b, c, d]}}, p${i});
  xor ${delay()} (${z}, p${i}[0], p${i}[1]);`,
        ),
      ];
      const line = pick(kinds)();
      nets.push(z);
      return `  ${line}`;
    });
    return `module level${level} #(parameter SLOW = 0) (input rst, input [3:0] in, output [1:0] out);
  genvar k;
${lines.join('\n')}
  assign out = {n${size - 1}, n${size - 2}};
endmodule`;
  };
  return `${PS}${CELLS}${times(3, module).join('\n')}
module tb;
  reg rst = 1;
  reg [3:0] in = 0;
  wire [1:0] out;
  integer seed = ${seed};
  level2 dut (rst, in, out);
  initial begin
    $dumpfile("dump.vcd");
    $dumpvars;
    #${SETTLED_PS + 10} rst = 0;
    repeat (60) #(10 * $dist_uniform(seed, 50, 9000)) in = in ^ 1 << ($random(seed) & 3);
    repeat (6) #(10 * $dist_uniform(seed, 5000, 9000)) in[$random(seed) & 3] = $random(seed) % 2 ? 1'bx : 1'bz;
    #1000000 $finish;
  end
endmodule
`;
}

/**
 * A flat module as synthesis writes one, with `size` gates that feed forward, in a bench that prints every net.
 * Its assignments repeat a few forms, on operands that are sometimes the same bit, signed, or picked by a loop.
 */
export function flatBench(seed, size) {
  const { random, pick, times } = tools(seed, 'flat');
  const form = (depth) => {
    if (depth === 0 || random.int(4) === 0) return '@';
    const inner = () => form(depth - 1);
    return pick([
      () => `${pick(UNARY)}(${inner()})`,
      () => `(${inner()} ? ${inner()} : ${inner()})`,
      ...times(3, () => () => `(${inner()} ${pick(BINARY)} ${inner()})`),
    ])();
  };
  const forms = ['@ < @', '(@ + @) == @', ...times(12, () => form(2))];
  const nets = [...times(8, (i) => `in[${i}]`), ...times(8, (i) => `mixed[${i}]`)];
  const declarations = [];
  const gates = times(size, (i) => {
    const z = pick([`n${i}`, `s${i}`, `\\u${i};/q[0] `, `up[${i + 3}]`, `down[${i}]`]);
    if (!/^(up|down)/.test(z)) declarations.push(`wire ${z[0] === 's' ? 'signed ' : ''}${z};`);
    const near = times(3, () => pick(random.int(2) ? nets : nets.slice(0, 16)));
    const [a, b] = times(2, () => pick(near));
    nets.push(z);
    return pick([
      ...times(3, () => () => `assign ${pick(['', '#1 '])}${z} = ${pick(forms).replaceAll('@', () => pick(near))};`),
      () => `pick g${i} (${random.shuffle([`.A(${a})`, `.B(${b})`, `.Z(${z})`])});`,
      () => `pick #(1) g${i} (${z}, ${a}, ${b}), h${i} (, ${b}, ${a});`,
      () => `xor #(1, 2) (${z}, ${a}, ${b});`,
    ])();
  });
  return `${PS}module pick #(parameter K = 0) (output Z, input A, B); assign #1 Z = K ? A | ~B : A & ~B; endmodule
module tb;
  parameter THREE = 3;
  reg [7:0] in;
  wire [7:0] mixed;
  wire [3:${size + 3}] up;
  wire [${size}:0] down;
  genvar k;
  for (k = -3; k < 5; k = k + 1) xor (mixed[k + THREE], in[k / 2 + 1], in[(k * THREE) % 4 + 4]);
${[...declarations, ...gates].join('\n')}
  initial repeat (12) begin in = $random; #1000 $display("%b", {${nets}}); end
endmodule
`;
}

/** A network of drivers with strengths, transistors and two-way switches, whose inputs take all four values. */
export function switchBench(seed, size = 24) {
  const { random, pick, times } = tools(seed, 'switches');
  const input = () => `in[${random.int(6)}]`;
  const nets = times(size, (i) => {
    const [net, earlier] = [
      `n${i}`,
      () => (i > 0 && random.int(3) ? `n${random.int(i)}` : pick([input(), 'vdd', 'gnd'])),
    ];
    // Icarus 11 misjudges a driver that may be off against another, so only a lone driver can be such.
    const isLone = random.int(3) === 0;
    const control = () => (isLone ? input() : `known[${random.int(3)}]`);
    const strengths = () => {
      const [low, high] = times(2, () => pick(['supply', 'strong', 'pull', 'weak']));
      return pick(['', `(${low}0, ${high}1)`, ...(isLone ? [`(highz0, ${high}1)`, `(${low}0, highz1)`] : [])]);
    };
    const driver = () =>
      pick([
        () => `assign ${strengths()} ${net} = ${input()};`,
        () => `${pick(['nand', 'xor'])} ${strengths()} (${net}, ${input()}, ${earlier()});`,
        () => `${pick(['bufif0', 'notif1'])} ${pick(['', '(weak0, pull1)'])} (${net}, ${earlier()}, ${control()});`,
        () => `${pick(['pullup', 'pulldown', 'pullup (weak1)'])} (${net});`,
        () => `assign ${net} = ${input()} ? ${earlier()} : 1'bz;`,
        ...times(2, () => () => `${pick(['nmos', 'pmos'])} (${net}, ${earlier()}, ${control()});`),
      ])();
    // Icarus 11 takes no strength away in a resistive transistor that conducts one way, so there are none.
    const link = `${pick(['tranif0', 'tranif1', 'rtranif1'])} (${net}, far${i}, known[${random.int(3)}]);`;
    return `  wire ${net}, far${i}; ${times(isLone ? 1 : 2, driver).join(' ')} ${random.int(3) ? '' : link}`;
  });
  return `module tb;
  reg [5:0] in; reg [2:0] known = 0; integer i, seed = ${seed};
  supply1 vdd; supply0 gnd;
${nets.join('\n')}
  initial repeat (30) begin
    #1 $display("${times(size, () => '%b%b').join(' ')}", ${times(size, (i) => `n${i}, far${i}`)});
    if (^in !== 1'bx) $display("${times(size, () => '%v').join(' ')}", ${times(size, (i) => `n${i}`)});
    {known, in} = $random(seed);
    if ($random(seed) & 256) for (i = 0; i < 2; i = i + 1) in[{$random(seed)} % 6] = i ? 1'bx : 1'bz;
  end
endmodule
`;
}
