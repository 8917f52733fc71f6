export const CLOCK_NAME = /^(i_)?(clk|clock)(_i)?$/i;
export const RESET_NAME = /^(i_)?(a?(rst|reset)(_?[nb])?(_?i)?|n(rst|reset)|init)$/i;
export const resetLevelOf = (name: string): 0 | 1 => (/^n|[nb](_?i)?$/i.test(name) ? 0 : 1);

/** Each way to name rail 0 and rail 1 of `*`. */
const RAIL_NAMES = [
  ...['*_0,*_1', '*_f,*_t', 'f_*,t_*', '*_F,*_T', '*.f,*.t', '*_false,*_true', '*_r0,*_r1'],
  ...['*_rail0,*_rail1', '*_RAIL0,*_RAIL1', '*.rail0,*.rail1', '*.RAIL0,*.RAIL1', '*r0d,*r1d', '*a0d,*a1d'],
  ...['*0,*1', '*F,*T', '*f,*t'],
];

/** The pairs of names that are the two rails of a bus. No name is in two pairs. */
export function railPairs(
  names: readonly string[],
  patterns: readonly string[] = RAIL_NAMES,
): { name: string; rails: [string, string] }[] {
  const free = new Set(names);
  const pairs = patterns.flatMap((pattern) => {
    const [[before, after], high] = [pattern.split(',')[0].split('*'), pattern.split(',')[1]];
    return names.flatMap((low) => {
      const name = low.slice(before.length, low.length - after.length);
      const twin = high.replace('*', () => name);
      if (!name || before + name + after !== low || !free.has(low) || !free.delete(twin)) return [];
      free.delete(low);
      return [{ name, rails: [low, twin] as [string, string] }];
    });
  });
  const order = new Map(names.map((name, index) => [name, index]));
  return pairs.sort((a, b) => (order.get(a.rails[0]) ?? 0) - (order.get(b.rails[0]) ?? 0));
}
