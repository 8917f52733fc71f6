import { design } from '../../src/design/index.ts';
import { Random } from '../../src/support/random.ts';

/** Each case is a design, its tokens, and the answers that a plain loop over an array gives. */
export function tcamCase(keyWidth = 70, count = 40) {
  const random = new Random(keyWidth, 'tcam');
  const randomRow = () => ({ value: random.bits(keyWidth), mask: random.bits(keyWidth) & random.bits(keyWidth) & ~7n });
  const first = randomRow();
  const rows = [first, undefined, { ...first, mask: first.mask & random.bits(keyWidth) }, first, randomRow()];
  const circuit = design('cam', (d) => {
    const cam = d.tcam('rows', { keyWidth, rows, depth: 6, writable: true });
    const requests = d.input({ key: keyWidth, mask: keyWidth, row: 3, write: 1, inUse: 1 });
    const hits = requests.stage(({ key, mask, row, write, inUse }) => ({
      hit: cam.search(key, { write: { when: write, row, mask, inUse } }),
    }));
    d.output(hits.map(({ hit }) => ({ found: hit.found, row: hit.word.row })));
  });
  const held = [...rows];
  const [tokens, expected] = [[], []];
  for (let i = 0; i < count; i++) {
    const near = random.pick(held) ?? first;
    const key = near.value ^ (random.bits(keyWidth) & (i % 5 === 4 ? -1n : ~near.mask));
    const token = { key, mask: near.mask, row: random.int(7), write: Number(i % 4 === 3), inUse: Number(i % 3 > 0) };
    if (token.write && token.row < 6) held[token.row] = token.inUse ? { value: key, mask: token.mask } : undefined;
    const row = token.write ? -1 : held.findIndex((each) => each && ((each.value ^ key) & each.mask) === 0n);
    tokens.push(token);
    expected.push({ found: BigInt(row >= 0), row: BigInt(Math.max(0, row)) });
  }
  return { circuit, tokens, expected };
}

export function offChipCase(kind, stages?, { count = 24, skips = true } = {}) {
  const contents = [3, 0, 250, 77];
  const circuit = design('far', (d) => {
    const far = d.offChip('far', { kind, stages, shape: 8, contents });
    const replies = far.access(d.input({ address: 2, when: 1, write: 1, data: 8 }), (token) => token);
    d.output(replies.map(({ token, reply }) => ({ address: token.address, word: reply.word })));
  });
  const held = [...contents];
  const tokens = Array.from({ length: count }, (_, i) => ({
    address: (i * 3) % 4,
    when: Number(!skips || i % 5 > 0),
    write: Number(skips && i % 3 === 1),
    data: i,
  }));
  const expected = tokens.map(({ address, when, write, data }) => {
    if (when && write) held[address] = data;
    return { address: BigInt(address), word: BigInt(when && !write ? held[address] : 0) };
  });
  return { circuit, tokens, expected };
}
