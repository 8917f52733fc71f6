import { expect, test } from 'vitest';
import { DELAY_MODELS } from '../../src/kernel/index.ts';
import { Random } from '../../src/support/random.ts';
import { DrawnAhead, drawFactor, macroVariation } from '../../src/technology/variation.ts';

test("a normal draw is Box and Muller's, cut off at three deviations", () => {
  const [random, twin] = [new Random(1), new Random(1)];
  let worst = 0;
  for (let draw = 0; draw < 50_000; draw++) {
    const normal = Math.sqrt(-2 * Math.log(1 - twin.float())) * Math.cos(2 * Math.PI * twin.float());
    worst = Math.max(worst, Math.abs(drawFactor('normal', 1, random) - 1 - Math.max(-3, Math.min(3, normal))));
  }
  expect(worst).toBeLessThan(1e-13);
});

test.for(DELAY_MODELS)('factors drawn ahead are those drawn one by one: %s', (model) => {
  const ahead = new DrawnAhead(model, 0.05, 0.02, new Random(3));
  const vary = macroVariation(model, 0.05, 0.02, new Random(3));
  expect(Array.from({ length: 200 }, () => ahead.next())).toEqual(Array.from({ length: 200 }, vary));
});
