import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { makeTempFolder, removeFolder } from '../support/temp-folders.js';

const root = fileURLToPath(new URL('../..', import.meta.url));

async function launch(example: string, env: Record<string, string>) {
  const child = spawn(process.execPath, ['node_modules/.bin/jiti', `examples/${example}/server.ts`], {
    cwd: root,
    env: { ...process.env, NODE_ENV: undefined, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  let output = '';
  const url = await new Promise<string>((resolve, reject) => {
    child.stdout.on('data', (text) => {
      const [, address] = /Page: +(\S+)\n/.exec((output += text)) ?? [];
      if (address) resolve(address);
    });
    exited.then(() => reject(new Error(`The example ended without an address:\n${output}`)));
  });
  return { url, stop: () => (child.kill(), exited) };
}

/** Runs an example and a browser around the tests of a file. The example's writer is off until a restart turns it on. */
export function useExample(example: string) {
  const dataDir = makeTempFolder();
  const problems: string[] = [];
  let server, browser;

  beforeAll(async () => {
    const executablePath = process.env.CHROMIUM ?? '/usr/bin/chromium';
    if (!existsSync(executablePath)) throw new Error('Install Chromium, or set CHROMIUM to its path.');
    browser = await chromium.launch({ executablePath });
    server = await launch(example, { DATA_DIR: dataDir, PORT: '0', WRITER: 'off' });
  });
  afterEach(async () => {
    await Promise.all(browser.contexts().map((context) => context.close()));
    expect(problems.splice(0)).toEqual([]);
  });
  afterAll(async () => {
    await Promise.all([browser?.close(), server?.stop()]);
    removeFolder(dataDir);
  });

  return {
    /** A tab that must load once, throw nothing, and ask no other host for anything. */
    async openTab(path = '', stored: Record<string, string> = {}) {
      const page = await browser.newPage();
      page.setDefaultTimeout(120_000);
      page.on('pageerror', (error) => problems.push(error.message));
      await page.route(
        (url) => url.protocol.startsWith('http') && !url.href.startsWith(server.url),
        (route) => (problems.push(`It asked for ${route.request().url()}`), route.abort()),
      );
      await page.addInitScript((items) => Object.assign(localStorage, items), stored);
      await page.goto(server.url + path);
      page.on('load', () => problems.push('It loaded again.'));
      return page;
    },
    async restart(whileDown: () => unknown, env = { WRITER: 'off' }) {
      expect(await server.stop()).toEqual([0, null]);
      await whileDown();
      server = await launch(example, { DATA_DIR: dataDir, PORT: new URL(server.url).port, ...env });
    },
  };
}

export const numberIn = async (locator) => Number((await locator.textContent()).replaceAll(',', ''));

export const untilConnection = (page, state) => page.locator(`.connection.${state}`).waitFor();
