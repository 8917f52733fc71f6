import { Random } from '../../src/support/random.ts';

const BINARY = ['+', '-', '&', '|', '^', '~^', '==', '!=', '<', '>=', '&&', '||', '<<', '>>', '>>>', '*'];
const UNARY = ['~', '-', '!', '&', '|', '^'];

/** A single-clock module whose every register and memory word is defined after reset. */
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
  some(1, 4, () => {
    wire(1 + random.int(9), expression(2));
    for (const { name, width, bits } of memories)
      if (random.chance(0.6)) wire(width, `${name}[${wire(bits, expression(1))}]`);
  });
  for (const { name, width, bits } of memories) {
    // Yosys does not widen what is written to part of a word, so the value goes through a wire.
    const part = () => random.pick(['', '', '[0]', `[${width - 1}:1]`]);
    const body = statement(
      () => `${name}[${wire(bits, expression(1))}]${part()} <= ${wire(width, expression(1))};`,
      random.int(2),
    );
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
  const text = [
    `module random${seed} (input clk, ${resetName}, ${ports.join(', ')}, output all);`,
    ...registers.map((each) => `reg ${declared(each)};`),
    ...lines,
    ...shown,
    `assign all = ^{${known.map(({ name }) => name).join(', ')}};`,
    'endmodule',
  ].join('\n');
  return { text, reset, stages: 1 + random.int(3), memories: random.chance(0.2) ? 'registers' : 'ram' };
}
