import { Random } from '../../../src/support/random.ts';
import { PS } from './harness.ts';

const INPUTS = ['a', 'b', 'c'];

/**
 * A bench of random library cells that prints when each output changes. One input changes at a time, and all is at rest
 * before the next. Paths often share a delay, and may be missing, conditional, or lead through another output.
 */
export function cellBench(seed, count = 30) {
  const random = new Random(seed, 'cells');
  const pick = (items) => items[random.int(items.length)];
  const delays = (length) => `(${Array.from({ length }, () => 1 + random.int(40))})`;
  const logic = () => pick(['and', 'or', 'nand', 'nor']);
  const paths = (output, lengths) => {
    const shared = delays(pick(lengths));
    const delay = random.int(3) ? () => shared : () => delays(pick(lengths));
    return INPUTS.flatMap((input) => {
      const other = pick(INPUTS.filter((each) => each !== input));
      const path = (start = '') => `${start} (${input} => ${output}) = ${delay()};`;
      return pick([
        [],
        [path(`if (${other})`)],
        [path(`if (${other})`), path(`if (!${other})`)],
        ...Array(5).fill([path()]),
      ]);
    }).join(' ');
  };
  const cells = [
    () => `${logic()} (n, a, b); ${logic()} (y, n, c); not (z, n); specify ${paths('y', [1, 2])} endspecify`,
    () => `${logic()} (y, a, b); ${logic()} (z, y, c); specify ${paths('y', [1, 2])} ${paths('z', [1, 2])} endspecify`,
    () => `c_element (y, a, b, c); not (z, y); specify ${paths('y', [1, 2])} endspecify`,
    () => `flop (s, a, b, c); buf (y, s); not (z, ${pick(['s', 'y'])}); specify (posedge a => (y +: b)) = 7;
      ${pick(['', '(posedge c => (y +: 0)) = 7;'])} ${paths('z', [1])} endspecify`,
    () => `${pick(['bufif1', 'notif0', 'nmos'])} #${delays(1 + random.int(3))} (y, a, b); pullup (y);
      ${pick(['bufif0', 'notif1', 'pmos'])} #${delays(1 + random.int(3))} (z, b, c); pulldown (z);`,
    () => `${logic()} (n, a, c); ${pick(['bufif1', 'notif0'])} (y, n, b); buf (z, a);
      specify (a, c *> y) = ${delays(2)}; (b => y) = ${delays(pick([1, 2, 3, 6]))}; endspecify`,
    () => `supply0 gnd; supply1 vdd; pullup (y); nmos (y, n, a); nmos (n, m, b); nmos (m, gnd, c);
      pulldown (z); pmos (z, p, a); pmos (p, vdd, b);`,
    () => `supply0 gnd; supply1 vdd; pmos (p, vdd, a); pmos (y, p, b); nmos (y, n, a); nmos (n, gnd, b);
      not #${delays(1)} (z, y); rpmos (y, vdd, z); rnmos (y, gnd, z);`,
  ];
  const each = Array.from({ length: count }, (_, i) => {
    const kind = random.int(cells.length);
    return {
      // Out of x, Icarus takes a path whose edge never came, and other delays than ours on a three-state output.
      shown: kind === 3 || kind === 5 ? `y${i} & late, z${i} & late` : `y${i}, z${i}`,
      module: `module cell${i} (output y, z, input a, b, c); ${cells[kind]()} endmodule`,
      use: `${kind === 5 ? pick(['tri0', 'tri1']) : 'wire'} y${i}; cell${i} u${i} (y${i}, z${i}, in[0], in[1], in[2]);`,
    };
  });
  return `${PS}primitive c_element (z, a, b, r); output z; reg z; input a, b, r;
  table ? ? 1 : ? : 0; 0 0 0 : ? : 0; 1 1 0 : ? : 1; 0 1 0 : ? : -; 1 0 0 : ? : -; endtable
endprimitive
primitive flop (q, ck, d, r); output q; reg q; input ck, d, r;
  table ? ? 1 : ? : 0; r 0 0 : ? : 0; r 1 0 : ? : 1; f ? 0 : ? : -; ? * 0 : ? : -; ? ? f : ? : -; endtable
endprimitive
${each.map(({ module }) => module).join('\n')}
module tb;
  reg [2:0] in = 4;
  reg late = 0;
  integer seed = ${seed};
  ${each.map(({ use }) => use).join('\n  ')}
  wire [${2 * count - 1}:0] outputs = {${each.map(({ shown }) => shown)}};
  initial begin
    $monitor("%0d %b", $time, outputs);
    #1000 late = 1;
    repeat (80) #1000 in = in ^ 1 << {$random(seed)} % 3;
  end
endmodule
`;
}
