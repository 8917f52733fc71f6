// The distance between two numbers, on Kogge-Stone adders. Add --style sync for the clocked twin of any .mjs example.
//   nclsim run netlists/kogge_stone.mjs --vectors netlists/kogge_stone.csv --vcd waves/kogge_stone.vcd
import { design, koggeStoneSub, mux } from 'nclsim';

export default design('kogge_stone', (d) => {
  const both = d.input({ a: 16, b: 16 }).stage(
    ({ a, b }) => ({
      forward: koggeStoneSub(a.resize(17), b),
      backward: koggeStoneSub(b, a),
    }),
    'subtract',
  );
  d.output(both.map(({ forward, backward }) => ({ distance: mux(forward.top(), backward, forward.slice(0, 16)) })));
});
