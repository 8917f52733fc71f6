import { Random } from '../../src/support/random.ts';

const BINARY = ['+', '-', '&', '|', '^', '~^', '==', '!=', '<', '>=', '&&', '||', '<<', '>>', '>>>', '*'];
const UNARY = ['~', '-', '!', '&', '|', '^'];

const STRUCT = `typedef struct packed { logic signed [2:0] x; logic [1:0] y; } inner_t;
typedef struct packed { inner_t [1:0] pair; inner_t one; logic flag; } outer_t;`;
/** Each path into that struct, with its lowest bit, width and sign. */
const MEMBERS = [
  ['flag', 0, 1, false],
  ['one', 1, 5, false],
  ['one.x', 3, 3, true],
  ['pair[0].y', 6, 2, false],
  ['pair[0].x', 8, 3, true],
  ['pair[1]', 11, 5, false],
  ['pair[1].x', 13, 3, true],
];

/**
 * A single-clock module whose every register and memory word is defined after reset. `plainText` is the same module for
 * Icarus 11: its struct is a vector, and its parameters have the values that `text` is to be given.
 */
export function randomRtl(seed) {
  const random = new Random(seed, 'rtl');
  const some = (least, most, make) => Array.from({ length: least + random.int(most - least + 1) }, (_, i) => make(i));
  const signal = (name) => ({ name, width: 1 + random.int(9), signed: random.chance(0.3) });
  const declared = ({ name, width, signed }) => `${signed ? 'signed ' : ''}[${width - 1}:0] ${name}`;
  const number = (width) => `${width}'d${random.bits(width)}`;
  const inputs = some(1, 4, (i) => signal(`i${i}`));
  const registers = some(1, 4, (i) => signal(`r${i}`));
  const outputs = some(2, 4, (i) => signal(`o${i}`));
  const memories = some(0, 2, (i) => ({ name: `m${i}`, width: 2 + random.int(6), bits: 1 + random.int(3) }));
  const known = [...inputs, ...registers];
  const lines = [];

  const expression = (depth) => {
    const below = () => expression(depth - 1);
    const { name, width } = random.pick(known);
    const low = random.int(width);
    if (depth === 0)
      return random.pick([name, name, name, `${name}[${low + random.int(width - low)}:${low}]`, number(width)]);
    const binary = () => `(${below()} ${random.pick(BINARY)} ${below()})`;
    return random.pick([
      binary,
      binary,
      binary,
      () => `(${random.pick(UNARY)}(${below()}))`,
      () => `(${below()} ? ${below()} : ${below()})`,
      () => `{${below()}, ${below()}}`,
      () => `$signed(${below()})`,
      () => expression(0),
    ])();
  };
  const wire = (width, value) => {
    const made = { name: `w${known.length}`, width, signed: false };
    lines.push(`wire ${declared(made)} = ${value};`);
    known.push(made);
    return made.name;
  };
  const statement = (assign, depth) => {
    const below = () => statement(assign, depth - 1);
    if (depth === 0) return assign();
    return random.pick([
      () => `begin if (${expression(1)}) ${below()} end`,
      () => `begin if (${wire(1, expression(1))}) ${below()} else ${below()} end`,
      () => `case (${wire(2, expression(1))}) 0: ${below()} 1, 2: ${below()} endcase`,
      () => `begin ${below()} ${below()} end`,
    ])();
  };

  const reset = random.pick(['rst', '~rst_n']);
  const [resetName, inReset] = [reset.replace('~', ''), reset.replace('~', '!')];
  for (const { name, width, bits } of memories) {
    const words = Array.from({ length: 2 ** bits }, (_, word) => `${name}[${word}] = ${number(width)};`);
    lines.push(`reg [${width - 1}:0] ${name} [0:${2 ** bits - 1}];`, `initial begin ${words.join(' ')} end`);
  }
  const parameters = Object.fromEntries(
    some(1, 2, (i) => [
      `P${i}`,
      random.pick([random.int(9), -random.int(9), `4'sd${random.int(16)}`, `3'd${random.int(8)}`]),
    ]),
  );
  for (const name of Object.keys(parameters)) {
    wire(2, `{${random.pick(known).name} < ${name}, $signed(${expression(1)}) >= ${name}}`);
    wire(9, `${name} ${random.pick(['+', '*', '>>>'])} ${random.pick(inputs).name}`);
  }
  some(1, 2, (i) => {
    const [variable, total] = [`k${i}`, { ...signal(`t${i}`), width: 6 }];
    const type = random.pick(['integer', 'reg signed [3:0]', 'reg [2:0]']);
    const [first, step] = [random.pick(['0', "3'd0", "2'sd1"]), random.pick(['1', "2'd1"])];
    const body = `if ($signed(${expression(1)}) < ${variable}) ${total.name} = ${total.name} + ${variable} + 1;`;
    lines.push(
      `${type} ${variable}; reg ${declared(total)};`,
      `always @* begin ${total.name} = ${inputs[0].name}; for (${variable} = ${first}; ${variable} < 3; ${variable} = ${variable} + ${step}) ${body} end`,
    );
    known.push(total);
  });
  lines.push(`outer_t s; assign s = {${wire(8, expression(1))}, ${wire(8, expression(1))}};`);
  some(2, 3, () =>
    wire(7, `s.${random.pick(MEMBERS)[0]} ${random.pick(['+', '<', '*'])} s.${random.pick(MEMBERS)[0]}`),
  );
  some(1, 4, () => {
    wire(1 + random.int(9), expression(2));
    for (const { name, width, bits } of memories)
      if (random.chance(0.6)) wire(width, `${name}[${wire(bits, expression(1))}]`);
  });
  for (const { name, width, bits } of memories) {
    const part = () => random.pick(['', '', '[0]', `[${width - 1}:1]`]);
    const body = statement(() => `${name}[${wire(bits, expression(1))}]${part()} <= ${expression(1)};`, random.int(2));
    lines.push(`always @(posedge clk) if (!(${inReset})) ${body}`);
  }
  for (const { name, width } of registers) {
    const edge = random.chance(0.5) ? ` or ${reset === 'rst' ? 'posedge' : 'negedge'} ${resetName}` : '';
    const body = statement(() => `${name} <= ${expression(2)};`, random.int(3));
    lines.push(`always @(posedge clk${edge}) if (${inReset}) ${name} <= ${number(width)}; else ${body}`);
  }
  const shown = outputs.map(({ name }) => `assign ${name} = ${expression(2)} ^ ${random.pick(known).name};`);
  const ports = [
    ...inputs.map((each) => `input ${declared(each)}`),
    ...outputs.map((each) => `output ${declared(each)}`),
  ];
  const body = [
    `(input clk, ${resetName}, ${ports.join(', ')}, output all);`,
    ...registers.map((each) => `reg ${declared(each)};`),
    ...lines,
    ...shown,
    `assign all = ^{${known.map(({ name }) => name).join(', ')}};`,
    'endmodule',
  ].join('\n');
  const header = (given) =>
    `module random${seed} #(parameter ${Object.keys(parameters)
      .map((name) => `${name} = ${given(name)}`)
      .join(', ')})`;
  const plainBody = body.replace('outer_t s;', 'wire [15:0] s;').replace(/\bs\.([\w.[\]]+)/g, (_, path) => {
    const [, low, width, signed] = MEMBERS.find(([name]) => name === path);
    return `${signed ? '$signed' : ''}(s[${low} +: ${width}])`;
  });
  const [text, plainText] = [
    `${STRUCT}\n${header(() => 0)} ${body}`,
    `${header((name) => parameters[name])} ${plainBody}`,
  ];
  return {
    text,
    plainText,
    parameters,
    reset,
    stages: 1 + random.int(3),
    memories: random.chance(0.2) ? 'registers' : 'ram',
  };
}
