// Multiply and add, with a register after each of Booth encoder, Wallace tree and adder. Try 'none' and 'fine'.
//   nclsim run netlists/multiplier.mjs --vectors netlists/multiplier.csv --vcd waves/multiplier.vcd
import { design, koggeStoneAdd, withProduct } from 'nclsim';

export default design('multiplier', (d) => {
  const operands = d.input({ a: 16, b: 16, c: 32 });
  const result = ({ c }, product) => ({ result: koggeStoneAdd(product, c) });
  d.output(withProduct(operands, ({ a, b }) => [a, b], result, { width: 32, pipelining: 'coarse' }));
});
