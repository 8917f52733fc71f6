// Spreads flows over eight links by the Jenkins hash of their addresses. The packet's tag travels beside the hash.
//   nclsim run netlists/jenkins.mjs --tokens 12 --vcd waves/jenkins.vcd
import { design, withHash } from 'nclsim';

export default design('jenkins', (d) => {
  const packets = d.input({ source: 32, destination: 32, tag: 8 });
  const flow = ({ source, destination }) => source.xor(destination);
  d.output(withHash(packets, 'jenkins', flow, ({ tag }, hash) => ({ tag, link: hash.top(3) }), { seed: 42 }));
});
