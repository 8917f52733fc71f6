import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { buildCircuit } from '../../src/circuits/index.ts';
import { simulate } from '../../src/sim/index.ts';
import { recordRun, viewPage } from '../../src/view/index.ts';
import { closeBrowser, openPage } from '../browser.ts';
import { fromText } from '../check/support.ts';
import { nclsim, root, scratchFolder } from '../outside.ts';

afterAll(closeBrowser);

async function openRun(context, netlist, tokens) {
  const simulation = simulate(netlist);
  const recording = recordRun(simulation);
  const events = [];
  simulation.on('token', (event) => events.push(event));
  simulation.feed(tokens);
  const path = join(scratchFolder(), 'page.html');
  writeFileSync(path, await viewPage(netlist, { recording }));
  const opened = await openPage(context, path);
  await opened.page.waitForSelector('main[aria-busy=false]');
  return { ...opened, events, simulation };
}

const entry = (page, term) => page.locator(`#inspector dt:text-is("${term}") + dd`).textContent();

test('with the keyboard alone: step, read a value, open a stage and search', async (context) => {
  const tokens = [
    { a: 1000, b: 7 },
    { a: 3, b: 4 },
  ];
  const { page, faults, events, simulation } = await openRun(context, buildCircuit('mix', { width: 12 }), tokens);
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const first = events.find(({ direction }) => direction === 'out');
  const shownHash = () => page.locator('.wave:has([title="out.hash"]) span').nth(1).textContent();
  expect(await shownHash()).toBe('NULL');
  await press(...Array.from(new Set(events.map(({ timePs }) => timePs).filter((ps) => ps <= first.timePs)), () => ']'));
  expect(Number(await page.inputValue('#scrub'))).toBe(first.timePs);
  expect(BigInt(await shownHash())).toBe(first.token.hash);
  expect(await page.locator('.wire.bundle[data-edge][data-state=data]').count()).toBeGreaterThan(0);
  await press('ArrowLeft');
  expect(await shownHash()).toMatch(/^\d+ of 12$/);
  await press('Shift+ArrowRight');
  expect(await page.textContent('#event')).toContain('out is DATA');

  const focused = () => page.evaluate('document.activeElement.querySelector(":scope > title")?.textContent ?? ""');
  for (let i = 0; i < 20 && !(await focused()).startsWith('stage1: register'); i++) await press('Tab');
  await press('Enter');
  await page.waitForSelector('.node.gate');
  expect(await page.locator('.node.gate .inside:text-is("2N")').count()).toBe(2 * 24);
  await press('Escape');
  await expect.poll(focused).toMatch(/^stage1: register/);

  await press('/');
  await page.keyboard.type('out.done');
  await press('Enter');
  await expect.poll(focused).toContain('driving out.done');
  await press('End', 'v');
  expect(await entry(page, 'out.done')).toBe(String(simulation.get('out.done')));
  expect(await entry(page, 'Waits for')).toContain('to rise');
  expect(await page.locator('.wave [title="out.done"]').count()).toBe(1);
  await press('Home', ' ');
  await expect.poll(async () => Number(await page.inputValue('#scrub'))).toBeGreaterThan(0);
  expect(faults).toEqual([]);
});

test('the deadlock of check.md is one click away', async (context) => {
  const cwd = scratchFolder();
  const [, text] = /```verilog parity.v\n(.*?)```/s.exec(readFileSync(join(root, 'docs/guides/check.md'), 'utf8'));
  writeFileSync(join(cwd, 'parity.v'), text);
  const { status, stdout } = nclsim(['check', 'parity.v', '--no-vcd', '--json', '--report', 'out'], { cwd });
  const [finding] = JSON.parse(stdout).findings;
  expect([status, finding.kind, finding.replay.includes('--report')]).toEqual([1, 'deadlock', false]);
  const { page, faults } = await openPage(context, join(cwd, 'out/index.html'), { dark: true });
  await page.click('#findings li button');
  expect(await page.textContent('.culprit > title')).toBe('TH22N driving s_0');
  const marked = await page.locator('.marked > title').allTextContents();
  expect(marked.sort()).toEqual(finding.gates.map(({ cell, net }) => `${cell} driving ${net}`).sort());
  expect(Number(await page.inputValue('#scrub'))).toBe(finding.timePs);
  expect(await entry(page, 'Waits for')).toBe('ko to rise');
  expect(await entry(page, 'Source')).toContain('parity.v:3');
  await page.selectOption('#colour', 'energy');
  expect(await page.locator('.heated').count()).toBe(9);
  expect(faults).toEqual([]);
});

test("users' names stay text", async (context) => {
  const name = '</script><img/src=x/onerror=alert(1)>';
  const netlist = await fromText(`module \\${name} (input a_0, a_1, output z_0, z_1);
    BUF \\<b>'"& (\\${name} , a_0); BUF g1 (z_0, \\${name} ), g2 (z_1, a_1); endmodule`);
  const { page, faults } = await openRun(context, netlist, [{ a: 1 }]);
  await page.fill('#search', 'onerror');
  await page.click('#results button');
  expect(await page.title()).toContain(name);
  await expect.poll(() => page.textContent('#inspector')).toContain(name);
  expect(await page.locator('img, b').count()).toBe(0);
  expect(faults).toEqual([]);
});
