const RADIX_PREFIXES: Record<string, string> = { b: '0b', o: '0o', d: '', h: '0x' };

/** A whole number in decimal, as 0x1f or 0b101, or as Verilog's 8'h1f. */
export function parseWord(text: string): bigint | undefined {
  const plain = text
    .toLowerCase()
    .replace(/(?<=\w)_(?=\w)/g, '')
    .replace(/^\d*'s?([bodh])/, (_, radix) => RADIX_PREFIXES[radix])
    .replace(/^\+?(-?\d+)(\.00?)?$/, '$1');
  if (plain === 'true' || plain === 'false') return BigInt(plain === 'true');
  return /^(-?\d+|0x[\da-f]+|0b[01]+|0o[0-7]+)$/.test(plain) ? BigInt(plain) : undefined;
}
