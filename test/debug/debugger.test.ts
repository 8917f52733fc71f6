import { describe, expect, test } from 'vitest';
import { buildCircuit } from '../../src/circuits/index.ts';
import { RUN_LIMIT } from '../../src/debug/debugger.ts';
import { debug } from '../../src/debug/index.ts';
import { NetlistBuilder } from '../../src/netlist/builder.ts';
import { simulate } from '../../src/sim/index.ts';
import { block, consoleOn, pipeline, ring } from '../check/support.ts';

const mix = buildCircuit('mix', { width: 8 });
const TOKENS = [1, 200, 77, 5].map((a) => ({ a, b: 255 - 2 * (a % 100) }));

function noticesOf(session) {
  const notices = [];
  session.on('notice', (notice) => notices.push(notice));
  return notices;
}
const outputsIn = (notices) =>
  notices.filter(({ token }) => token?.direction === 'out').map(({ token }) => token.token);

describe('the library', () => {
  test.for(['ncl', 'sync'])('sent tokens come out as from a feed: %s', (style) => {
    const netlist = buildCircuit('mix', { width: 8 }, { style });
    const session = debug(netlist);
    const notices = noticesOf(session);
    session.send(TOKENS.slice(0, 3));
    session.run(session.nowPs + 900);
    session.send(TOKENS.slice(3));
    expect(session.run().reason).toBe('quiet');
    expect(outputsIn(notices)).toEqual(simulate(netlist).feed(TOKENS).outputs);
    expect(notices.filter(({ type }) => type === 'finding')).toEqual([]);
  });

  test('a restored state goes on exactly as it did, under random delays too', () => {
    const session = debug(mix, { delays: 'adversarial', seed: 3 });
    const notices = noticesOf(session);
    session.send(TOKENS);
    session.breakOn('out.hash', 'DATA');
    expect(session.run()).toMatchObject({ reason: 'break', breaks: ['out.hash'] });
    session.clear();
    for (let i = 0; i < 7; i++) session.step();
    const saved = session.save();
    const finish = () => {
      notices.length = 0;
      const from = session.nowPs;
      session.run();
      return { from, notices: [...notices], counts: session.simulation.kernel.transitionCounts() };
    };
    const first = finish();
    session.restore(saved);
    expect(finish()).toEqual(first);
    expect(outputsIn(first.notices)).toHaveLength(3);
  });

  test('why follows the cause that came last, back to the input', async () => {
    const session = debug(await block('xor_minterms'));
    session.set('a', 1);
    session.run(500);
    session.set('b', 0);
    session.run();
    expect(session.get('z')).toBe(1n);
    const causes = session.why('z');
    expect(causes.map(({ name }) => name)).toEqual(['z_1', 'p10', 'b_0']);
    expect(causes[2].timePs).toBe(500);
  });

  test('why-not ends at the input that is missing', async () => {
    const session = debug(await block('xor_minterms'));
    session.set('a', 1);
    session.run();
    expect(session.whyNot('z').waits.at(-1).text).toMatch(/^b_. is to rise: the source at in/);
  });

  test('a stuck rail deadlocks a ring, and its release frees it', async () => {
    const session = debug(await ring('ring_of_three'));
    const notices = noticesOf(session);
    session.stuck('b_1', 0);
    expect(session.run().reason).toBe('quiet');
    expect(notices.at(-1).finding.message).toMatch(/b_1 is stuck at 0/);
    session.release('b_1');
    expect(session.run(session.nowPs + 5000).reason).toBe('time');
  });

  test('an input can be stuck too', async () => {
    const { say } = consoleOn(await pipeline(0));
    expect(say('stuck ki 1; send a=1 b=1; send a=0 b=1; send a=0 b=0; run')).toMatch(/deadlock: .* ki is stuck at 1/);
    expect(say('release ki; run').match(/out gives/g)).toHaveLength(2);
  });

  test('an upset lasts in a gate whose inputs hold it, and passes in one whose inputs do not', async () => {
    const { say } = consoleOn(await pipeline(0));
    expect(say('upset r_1; run 1ps; get r_1')).toContain('r_1 = 1');
    expect(say('restore start; upset p_0; run; get p')).toContain('p = 0');
    expect(say('set a 1; run')).toContain('illegal-code: both rails of p are high');
    expect(say('restore start; upset kp; run; get kp')).toContain('kp = 1');
  });

  test('a run with no end pauses', async () => {
    const session = debug(await ring('ring_of_three'));
    expect(session.run().reason).toBe('limit');
    expect(session.simulation.work).toBeGreaterThan(RUN_LIMIT);
    expect(session.why('a_0', 5)).toHaveLength(5);
  });
});

describe('the console', () => {
  test('get decodes buses', async () => {
    const { say } = consoleOn(mix);
    expect(say('get in.a')).toBe('in.a = NULL');
    say('set in.a 0xa5; set in.b_1[7] 1; run');
    expect(say('get in.a in.a[2] in.b in.a_0')).toBe(
      'in.a = 165 (0xa5)\nin.a[2] = 1\nin.b = 1NNNNNNN (partial)\nin.a_0 = 90 (0x5a)',
    );
    say('set in.b_0[7]=1; run');
    expect(say('get in.b')).toBe('in.b = XNNNNNNN (illegal)');
  });

  test('watch tells of whole wavefronts, and break stops at a value', async () => {
    const { say } = consoleOn(await pipeline(0));
    const printed = say('watch z; break z == 1; send a=0 b=1; send a=1 b=1; send a=0 b=0; run');
    expect(printed.match(/ {2}z = \w+/g)).toEqual(['  z = 0', '  z = NULL', '  z = 1']);
    expect(printed).toMatch(/at a breakpoint: z = 1$/);
    expect(say('break')).toBe('watch z\nbreak z 1');
    expect(say('stages')).toMatch(/^genblk3.r +DATA +NULL\np\+q +DATA +DATA$/m);
    expect(say('clear z; run')).not.toContain('z = ');
  });

  test('commands, names and labels complete', async () => {
    const { desk } = consoleOn(await pipeline(0));
    expect(desk.complete('run; wh')).toEqual([['why ', 'why-not '], 'wh']);
    expect(desk.complete('get p')[0]).toEqual(expect.arrayContaining(['p.', 'p_0', 'p']));
    expect(desk.complete('get p.y')[0].sort()).toEqual(['p.y', 'p.y_0', 'p.y_1']);
    expect(desk.complete('restore s')[0]).toEqual(['start']);
  });

  test.for([
    ['stepp', 'did you mean step?'],
    ['get z_2', 'cannot find net z_2'],
    ['get', 'too few words; give get NAME...'],
    ['set z 1', 'because it is the output of'],
    ['set a 2', 'does not fit in 1 bit'],
    ['set ki NULL', 'not dual-rail'],
    ['send a=1', 'has no field b'],
    ['send a=1 b=1 c=1', 'cannot find field c'],
    ['send out a=1 b=1', 'cannot find input port out'],
    ['run 5', 'cannot read "5" as a time'],
    ['run to 0ps', 'restore an earlier state'],
    ['step 0', 'cannot use 0 as a count'],
    ['stuck z 1', 'it is 2 nets'],
    ['stuck rst 1', 'use set'],
    ['release z_0', 'it is not stuck'],
    ['upset ki', 'no gate drives it'],
    ['slow a_0 1ns to z_0', 'does not read a_0'],
    ['restore other', 'cannot find a saved state named other'],
    ['list nowhere', 'cannot find scope nowhere'],
  ])('%s is refused', async ([line, message]) => {
    const { say } = consoleOn(await pipeline(0));
    expect(() => say(line)).toThrow(message);
  });
});

test('why forgets old causes past its limit, and goes on with new ones', () => {
  const builder = new NetlistBuilder('oscillators');
  for (let i = 0; i < 1000; i++) {
    const output = builder.net(`z${i}`);
    builder.gate('INV', [output], { output, riseTicks: 10 });
  }
  const session = debug(builder.build());
  const causesAfter = (changes) => {
    while (session.nowPs < changes / 100) session.run(changes / 100);
    return session.why('z0', Infinity).length;
  };
  expect(causesAfter(3_900_000)).toBeGreaterThan(3800);
  const later = causesAfter(5_500_000);
  expect([later > 0, later < 1600]).toEqual([true, true]);
});
