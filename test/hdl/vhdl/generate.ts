import { Random } from '../../../src/support/random.ts';
import { IEEE } from './harness.ts';

const INPUTS = 4;
const SIGNALS = 24;

/** Each writes a statement that drives `z` from `a`, `b` and `c`. `t` draws a delay, which may be none. */
const CELLS = [
  (z, a, b, _, t) => `${z} <= ${a} nand ${b}${t()};`,
  (z, a, b, c, t) => `${z} <= (${a} xor ${b}) or not ${c}${t()};`,
  (z, a, _, __, t) => `${z} <= ${a}${t()};`,
  (z, a, b, c, t) => `${z} <= ${a}${t(2)} when ${c} = '1' else ${b}${t(2)};`,
  (z, a, b, _, t) => `${z} <= '1'${t()} when ${a} = '1' and ${b} = '1' else '0'${t()} when (${a} or ${b}) = '0';`,
  (z, a, b, _, t) => `${z} <= (${a} and ${b}) or (${z} and (${a} or ${b}))${t()};`,
  (z, a, b, c, t) => `${z} <= '0'${t(1)} when ${c} = '1' else '1'${t(1)} when (${a} and ${b}) = '1' else '0'${t(1)};`,
  (z, a, b, c, t) =>
    `${z} <= '0'${t(1)} when ${c} = '1' else '1'${t(1)} when ${a} = '1' else '1'${t(1)} when ${b} = '1' else '0'${t(1)} when ${a} = ${b};`,
  (z, a, b, _, t) =>
    `${z} <= '0'${t(1)} when ${a} = '0' and ${b} = '0' else '1'${t(1)} when (${a} or ${b}) = '1' else ${a} or ${b};`,
  (z, a, b, c, t) =>
    `u${z.replace(/\D/g, '')} : entity work.sleepy generic map (${[1, 1, 0].map((least) => t(least).slice(7) || '0 ns')}) port map (${[a, b, c, z]});`,
  (z, a, b, _, t) => `${z} <= ${a}${t()} when rising_edge(${b});`,
  (z, a, b, c, t) =>
    `process (${b}, ${c}) begin if ${c} = '1' then ${z} <= '0'${t()}; elsif ${b}'event and ${b} = '1' then ${z} <= ${a} xor ${z}${t()}; end if; end process;`,
  (z, a, b, _, t) => `process (${a}) begin ${z} <= ${a} and ${b}${t()}; end process;`,
  (z, a, b, _, t) =>
    `process (${a}, ${b}) begin ${z} <= '0'; if ${a} = ${b} then ${z} <= '1'${t()}; end if; end process;`,
  (z, a, b, _, t) => `${z} <= transport ${a} or ${b}${t()};`,
  (z, a, _, __, t) => `${z} <= reject 1 ns inertial not ${a}${t(1)};`,
  (z, a, b, _, t) => `process begin wait until ${a} = '1' for 9 ns; ${z} <= ${b}${t()}; wait on ${a}; end process;`,
];

/** Its instances share variants although their delays differ. */
const SLEEPY = `${IEEE}entity sleepy is generic (rise, fall, sleep : time); port (a, b, s : in std_logic; z : out std_logic); end;
architecture a of sleepy is begin z <= '0' after sleep when s = '1' else '1' after rise when a = b else '0' after fall; end;
`;

const BUS = (z, a, b, c, t) => `${z} <= ${a}${t()} when ${b} = '1' else 'Z'; ${z} <= 'L' when ${c} = '1' else 'H';`;

/** A random circuit without loops, which reports every value of every signal in every delta cycle. */
function circuit(seed) {
  const random = new Random(seed, 'vhdl');
  const pick = (list) => list[random.int(list.length)];
  const delay = (least = 0) => {
    const ns = least + random.int(5);
    return ns > 1 || least > 0 ? ` after ${ns} ns` : '';
  };
  const values = seed % 3 === 0 ? '0101010101UX' : '01';
  const statements = Array.from({ length: SIGNALS }, (_, i) => {
    if (i < INPUTS) {
      const steps = Array.from(
        { length: 30 },
        () => `s(${i}) <= '${pick(values)}'${delay()}; wait for ${random.int(7)} ns;`,
      );
      return `process begin ${steps.join(' ')} wait; end process;`;
    }
    const input = () => `s(${random.int(i)})`;
    return (i === SIGNALS - 4 ? BUS : pick(CELLS))(`s(${i})`, input(), input(), input(), delay);
  });
  const start = Array.from({ length: SIGNALS }, () => pick('UU01')).join('');
  return `${IEEE}entity c${seed} is end; architecture a of c${seed} is
signal s : std_logic_vector(0 to ${SIGNALS - 1}) := "${start}";
begin
${statements.join('\n')}
process (s) begin report "${seed} " & to_string(s); end process;
end;
`;
}

/** One bench that holds a circuit for each seed. */
export function circuits(seeds) {
  const instances = seeds.map((seed) => `u${seed} : entity work.c${seed};`).join('\n');
  return `${SLEEPY}${seeds.map(circuit).join('')}entity tb is end; architecture a of tb is begin\n${instances}\nend;\n`;
}
