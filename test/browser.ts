import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { onTestFinished } from 'vitest';
import { needProgram, scratchFolder } from './outside.ts';

const FLAGS = [
  '--headless',
  '--no-sandbox',
  '--disable-gpu',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--host-resolver-rules=MAP * ~NOTFOUND',
  '--remote-debugging-pipe',
];

/** Starts Chromium, and returns a function that sends it a DevTools command and awaits the answer. */
function startChromium(context, onEvent) {
  const program = needProgram(context, 'chromium');
  const browser = spawn(program, [...FLAGS, `--user-data-dir=${join(scratchFolder(), 'profile')}`], {
    stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'],
  });
  const waiting = new Map();
  let [lastId, unread] = [0, ''];
  browser.stdio[4].setEncoding('utf8').on('data', (text) => {
    const messages = (unread + text).split('\0');
    unread = messages.pop();
    for (const message of messages.map((json) => JSON.parse(json))) (waiting.get(message.id) ?? onEvent)(message);
  });
  const closed = once(browser, 'close');
  const send = (method, params = {}, sessionId = undefined) =>
    new Promise((resolve, reject) => {
      waiting.set(++lastId, ({ error, result }) => (error ? reject(new Error(error.message)) : resolve(result)));
      closed.then(() => reject(new Error('Chromium has ended')));
      browser.stdio[3].write(`${JSON.stringify({ id: lastId, method, params, sessionId })}\0`);
    });
  onTestFinished(() => Promise.all([send('Browser.close').catch(() => {}), closed]).then(() => {}));
  return send;
}

/**
 * Opens a file in Chromium. Throws if the page logs an error or a warning, or asks for anything but itself.
 * `evaluate` runs a function in the page and gives its result.
 */
export async function openPage(context, path, { dark = false } = {}) {
  const url = pathToFileURL(path).href;
  const faults = [];
  let onLoad;
  const loaded = new Promise((resolve) => {
    onLoad = resolve;
  });
  const toBrowser = startChromium(context, ({ method, params }) => {
    const isBad = (level) => level === 'error' || level === 'warning';
    if (method === 'Page.loadEventFired') onLoad();
    if (method === 'Runtime.exceptionThrown')
      faults.push(`exception: ${params.exceptionDetails.exception?.description}`);
    if (method === 'Runtime.consoleAPICalled' && isBad(params.type)) faults.push(`console: ${params.args[0]?.value}`);
    if (method === 'Log.entryAdded' && isBad(params.entry.level)) faults.push(`console: ${params.entry.text}`);
    const asked = method === 'Network.requestWillBeSent' && params.request.url;
    if (asked && asked !== url && !asked.startsWith('data:')) faults.push(`request: ${asked}`);
  });
  const { targetId } = await toBrowser('Target.createTarget', { url: 'about:blank' });
  const { sessionId } = await toBrowser('Target.attachToTarget', { targetId, flatten: true });
  const send = (method, params = {}) => toBrowser(method, params, sessionId);
  const evaluate = async (script) => {
    const { result, exceptionDetails } = await send('Runtime.evaluate', {
      expression: `(${script})()`,
      returnByValue: true,
      awaitPromise: true,
    });
    if (exceptionDetails) throw new Error(exceptionDetails.exception?.description);
    return result.value;
  };
  await evaluate(
    '() => new Promise((done) => (document.readyState === "complete" ? done() : (onload = () => done())))',
  );
  for (const domain of ['Page', 'Runtime', 'Log', 'Network']) await send(`${domain}.enable`);
  const features = [{ name: 'prefers-color-scheme', value: dark ? 'dark' : 'light' }];
  await send('Emulation.setEmulatedMedia', { features });
  const { errorText } = await send('Page.navigate', { url });
  if (errorText) throw new Error(`cannot open ${path} because of ${errorText}`);
  await loaded;
  await evaluate('() => new Promise((done) => setTimeout(done, 50))');
  if (faults.length > 0) throw new Error(`${path} is not clean:\n${faults.join('\n')}`);
  return { evaluate };
}
