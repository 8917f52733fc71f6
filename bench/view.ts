import { execFileSync } from 'node:child_process';
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { launchChromium } from './chromium.ts';
import { measure, nclsim, needProgram, needShared, type Result, seconds } from './measure.ts';

const MILLION_GATES = `module chain (input a, b, output z);
  wire [1000000:0] n;
  assign n[0] = a, z = n[1000000];
  genvar i;
  for (i = 0; i < 1000000; i = i + 1) TH22 g (n[i + 1], n[i], b);
endmodule
`;

/** From asking for the page until a frame shows its first sheet. */
async function drawingSeconds(path: string): Promise<number> {
  const browser = await launchChromium(execFileSync('which', [needProgram('chromium')], { encoding: 'utf8' }).trim());
  try {
    const page = await browser.newPage();
    const start = performance.now();
    await page.goto(pathToFileURL(path).href);
    await page.waitForSelector('main[aria-busy=false] .node');
    await page.evaluate('new Promise((done) => requestAnimationFrame(() => setTimeout(done)))');
    return (performance.now() - start) / 1000;
  } finally {
    await browser.close();
  }
}

export async function run(folder: string): Promise<Result[]> {
  const path = join(folder, 'trie.html');
  const table = needShared('tables/routeviews-jinx-peers-20140530.txt.gz');
  const written = measure({ argv: nclsim('view', 'ectrie', '--table', table, '-o', path) });
  writeFileSync(join(folder, 'chain.v'), MILLION_GATES);
  const refused = measure({ argv: nclsim('view', 'chain.v'), cwd: folder, status: 2 });
  return [
    { name: '24-stage trie: size of the page', value: statSync(path).size / 1e6, unit: 'MB', atMost: 10 },
    { name: '24-stage trie: writing it', value: seconds(written), unit: 's', atMost: 10 },
    { name: '24-stage trie: drawing it', value: await drawingSeconds(path), unit: 's', atMost: 2 },
    { name: 'a million gates: loading and refusing', value: seconds(refused), unit: 's', atMost: 10 },
  ];
}
