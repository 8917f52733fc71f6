import type { Netlist } from '../../netlist/netlist.ts';
import {
  type Field,
  fieldsOf,
  queueTokens,
  type Token,
  type Tokens,
  valueCount,
  withinRange,
} from '../../sim/tokens/tokens.ts';
import type { Random } from '../../support/random.ts';
import type { Sent } from './testbed.ts';

/** Gives the next tokens for each input port. It may run short. */
export type Supply = (countPerPort: number) => Sent[];

const inputsOf = ({ ports }: Netlist) =>
  (ports?.inputs ?? []).map((port) => ({ port: port.name, fields: fieldsOf(port) }));

/** Even bits seldom carry far or compare equal, so some words are sparse, dense, or next to an earlier one. */
function drawWord(random: Random, width: number, earlier = 0n): bigint {
  const bits = () => random.bits(width);
  switch (width > 2 ? random.int(10) : -1) {
    case 0:
      return bits() & bits() & bits();
    case 1:
      return bits() | bits() | bits();
    case 2:
      return BigInt.asUintN(width, random.pick([0n, -1n]) ^ random.bits(random.int(width)));
    case 3:
      return BigInt.asUintN(width, random.pick([earlier, ~earlier]) ^ BigInt(random.int(2)));
    default:
      return bits();
  }
}

function drawToken(random: Random, fields: readonly Field[]): Token {
  const token: Token = {};
  let earlier: bigint | undefined;
  for (const field of fields) token[field.name] = earlier = withinRange(field, drawWord(random, field.width, earlier));
  // As at a RAM's port, conditional words come only with a write.
  if (token.write === 0n) for (const { name, optional } of fields) if (optional) delete token[name];
  return token;
}

export function randomSupply(netlist: Netlist, random: Random): Supply {
  const inputs = inputsOf(netlist);
  const row = () => inputs.map(({ port, fields }) => ({ port, token: drawToken(random, fields) }));
  return (count) => Array.from({ length: count }, row).flat();
}

export function givenSupply({ ports }: Netlist, tokens: Tokens): Supply {
  const inputs = ports?.inputs ?? [];
  const queues = queueTokens(inputs, tokens);
  return (count) => {
    const sent: Sent[] = [];
    for (let row = 0; row < count && queues.some(({ head }) => head); row++) {
      for (const [i, queue] of queues.entries()) {
        if (!queue.head) continue;
        sent.push({ port: inputs[i].name, token: queue.head });
        queue.advance();
      }
    }
    return sent;
  };
}

export const inputBits = (netlist: Netlist): number =>
  inputsOf(netlist).reduce((sum, { fields }) => fields.reduce((bits, { width }) => bits + width, sum), 0);

/** How many different rows of input tokens there are. */
export const inputCount = (netlist: Netlist): bigint =>
  inputsOf(netlist).reduce((all, { fields }) => fields.reduce((count, field) => count * valueCount(field), all), 1n);

/** Every combination of the inputs, counting up. */
export function exhaustiveSupply(netlist: Netlist): Supply {
  const inputs = inputsOf(netlist);
  const end = inputCount(netlist);
  let next = 0n;
  return (count) => {
    const sent: Sent[] = [];
    for (let row = 0; row < count && next < end; row++) {
      let rest = next++;
      for (const { port, fields } of inputs) {
        const token: Token = {};
        for (const field of fields) {
          token[field.name] = rest % valueCount(field);
          rest /= valueCount(field);
        }
        sent.push({ port, token });
      }
    }
    return sent;
  };
}
