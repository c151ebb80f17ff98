import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { delimiter, extname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { chromium } from 'playwright-core';

const TYPES = { '.html': 'text/html', '.js': 'text/javascript' };
const PATIENCE_MS = 60_000;

/** Added to every page, so that reading it needs no driver. */
const FORWARD = `
  const send = (path, body) => fetch(path, { method: 'POST', body });
  console.log = (message) => send('/log', message);
  addEventListener('error', ({ message }) => send('/error', message ?? 'a script did not load'), true);`;

function findBrowser(variable, ...names) {
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  const path = process.env[variable] ?? onPath.find(existsSync);
  if (!path) throw new Error(`These tests need ${names[0]} on the PATH, or its path in ${variable}.`);
  return path;
}

// In Chromium and Firefox no name resolves, so neither a page nor the browser itself can reach past this machine.

export function launchChromium() {
  const args = ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'];
  return chromium.launch({ executablePath: findBrowser('CHROMIUM', 'chromium'), args });
}

/** Returns what closes the browser. */
export async function openInChromium(url) {
  const browser = await launchChromium();
  await (await browser.newPage()).goto(url, { waitUntil: 'commit' });
  return () => browser.close();
}

const FIREFOX_PREFERENCES = {
  'network.dns.disabled': true,
  'network.proxy.type': 0,
  'network.trr.mode': 5,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'browser.aboutwelcome.enabled': false,
  'browser.newtabpage.enabled': false,
};

/** Without a driver: under WebDriver BiDi, `new Worker` inside a Worker hangs about once in 40 times. */
export function openInFirefox(url) {
  const profile = mkdtempSync(join(tmpdir(), 'boxmin-firefox-'));
  const lines = Object.entries(FIREFOX_PREFERENCES).map(([name, value]) => `user_pref("${name}", ${value});\n`);
  writeFileSync(join(profile, 'user.js'), lines.join(''));
  const args = ['--headless', '--no-remote', '--profile', profile, url];
  const firefox = spawn(findBrowser('FIREFOX', 'firefox', 'firefox-esr'), args, { stdio: 'ignore' });
  const exited = once(firefox, 'exit');
  return async () => {
    firefox.kill();
    await exited;
    rmSync(profile, { recursive: true, maxRetries: 10 });
  };
}

/** WebKitGTK's own browser, on a display of its own. It has shared memory only with this option. */
export function openInWebKit(url) {
  const home = mkdtempSync(join(tmpdir(), 'boxmin-webkit-'));
  const env = { PATH: process.env.PATH, HOME: home, JSC_useSharedArrayBuffer: '1' };
  const args = ['--auto-servernum', '--auth-file', join(home, 'Xauthority'), process.env.MINIBROWSER, url];
  // In a process group of its own, so that the display and the browser's helpers end with it.
  const group = spawn('xvfb-run', args, {
    env: { ...env, TMPDIR: home },
    detached: true,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const closed = once(group, 'close');
  group.stdout.resume();
  return async () => {
    process.kill(-group.pid);
    await closed;
    rmSync(home, { recursive: true, maxRetries: 10 });
  };
}

/** The first thing that a page logs, when its folder is served on the loopback address with these headers. */
export async function firstLog(open, folder, page, headers = {}) {
  const server = createServer(async (request, response) => {
    const [file, type] = [join(folder, request.url), extname(request.url)];
    const send = (body) => response.writeHead(200, { ...headers, 'Content-Type': TYPES[type] }).end(body);
    if (request.url === '/log') server.emit('log', await text(request));
    else if (request.url === '/error') server.emit('error', new Error(await text(request)));
    else if (request.url === '/forward.js') send(FORWARD);
    else if (!TYPES[type] || !existsSync(file)) response.writeHead(404).end();
    else send(readFileSync(file, 'utf8') + (type === '.html' ? '<script src="/forward.js"></script>' : ''));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const logged = once(server, 'log', { signal: AbortSignal.timeout(PATIENCE_MS) });
  const opened = open(`http://127.0.0.1:${server.address().port}/${page}`);
  try {
    const [[message]] = await Promise.all([logged, opened]);
    return message;
  } finally {
    server.close().closeAllConnections();
    await (await opened)();
  }
}
