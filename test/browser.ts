import { pathToFileURL } from 'node:url';
import { onTestFinished } from 'vitest';
import { launchChromium } from '../bench/chromium.ts';
import { needProgram } from './outside.ts';

let launched;

/** A file's tests share one Chromium, so a file that opens pages calls this after them all. */
export async function closeBrowser() {
  const browser = await launched?.catch(() => undefined);
  launched = undefined;
  await browser?.close();
}

/**
 * Opens a file in Chromium. Throws if the page logs an error or a warning, or asks for anything but itself; `faults`
 * goes on collecting those. `evaluate` runs a function in the page and gives its result, and `page` is Playwright's.
 */
export async function openPage(context, path, { dark = false, width = 1280 } = {}) {
  const url = pathToFileURL(path).href;
  launched ??= launchChromium(needProgram(context, 'chromium'));
  const browser = await launched;
  const page = await browser.newPage({ colorScheme: dark ? 'dark' : 'light', viewport: { width, height: 800 } });
  onTestFinished(() => page.close());
  const faults = [];
  page.on('pageerror', (error) => faults.push(`exception: ${error.stack}`));
  page.on('console', (message) => {
    if (['error', 'warning'].includes(message.type())) faults.push(`console: ${message.text()}`);
  });
  page.on('request', (request) => request.url() !== url && faults.push(`request: ${request.url()}`));
  await page.goto(url);
  await page.waitForTimeout(50);
  if (faults.length > 0) throw new Error(`${path} is not clean:\n${faults.join('\n')}`);
  return { page, faults, evaluate: (script) => page.evaluate(`(${script})()`) };
}
