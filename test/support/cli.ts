import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, inject } from 'vitest';
import { makeTempFolder, removeFolder } from './temp-folders.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const builds = join(root, 'node_modules/.cache/viewtide-cli');

// A test that fails or times out does not get to stop its server.
const children: ChildProcess[] = [];
afterAll(() => children.forEach((child) => child.kill('SIGKILL')));

/** The built `viewtide` bin. It is built once for each run, apart from `dist/`. */
export function cliPath(): string {
  const runFolder = inject('runFolder');
  const build = join(builds, basename(runFolder));
  if (!existsSync(build)) {
    mkdirSync(builds, { recursive: true });
    for (const name of readdirSync(builds)) {
      const run = name.split('.')[0]!;
      if (!existsSync(join(dirname(runFolder), run))) removeFolder(join(builds, name));
    }
    const draft = mkdtempSync(`${build}.`);
    const flags = ['--outDir', join(draft, 'dist'), '--noCheck', '--declaration', 'false'];
    const tsc = spawnSync(join(root, 'node_modules/.bin/tsc'), flags, { cwd: root, encoding: 'utf8' });
    if (!existsSync(join(draft, 'dist/cli/main.js')))
      throw new Error(`tsc failed: ${tsc.error ?? tsc.stdout}`);
    cpSync(join(root, 'package.json'), join(draft, 'package.json'));
    try {
      renameSync(draft, build);
    } catch {
      // Another worker finished first.
      removeFolder(draft);
    }
  }
  return join(build, 'dist/cli/main.js');
}

/** A new folder with these files, removed after the run. */
export function makeProject(files: Record<string, string | Buffer> = {}): string {
  const folder = makeTempFolder(inject('runFolder'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function configFile(config: object): Record<string, string> {
  return { 'viewtide.config.mjs': `export default ${JSON.stringify(config, null, 2)};\n` };
}

export interface CliOptions {
  cwd?: string;
  env?: Record<string, string>;
  nodeFlags?: string[];
}

export function spawnCli(args: string[], { cwd = makeProject(), env, nodeFlags = [] }: CliOptions = {}) {
  const unset = { DATABASE_URL: undefined, PORT: undefined, HOST: undefined };
  const child = spawn(process.execPath, [...nodeFlags, cliPath(), ...args], {
    cwd,
    env: { ...process.env, ...unset, ...env },
  });
  children.push(child);
  const output = { stdout: '', stderr: '' };
  let ended = false;
  let waiting: (() => void)[] = [];
  const wakeAll = () => {
    for (const wake of waiting) wake();
    waiting = [];
  };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
      wakeAll();
    });
  }
  const exited = once(child, 'close').then(([code]) => {
    ended = true;
    wakeAll();
    return { code: code as number | null, ...output };
  });

  return {
    child,
    output,
    exited,
    /** Waits until all that the stream has printed matches. */
    async printed(stream: 'stdout' | 'stderr', pattern: RegExp) {
      while (!pattern.test(output[stream])) {
        if (ended) throw new Error(`It ended without printing ${pattern}:\n${output.stdout}${output.stderr}`);
        await new Promise<void>((resolve) => waiting.push(resolve));
      }
      return pattern.exec(output[stream])!;
    },
    stop(signal: NodeJS.Signals = 'SIGTERM') {
      child.kill(signal);
      return exited;
    },
  };
}

/** Runs a command to its end. */
export function runCli(args: string[], options?: CliOptions) {
  return spawnCli(args, options).exited;
}

/** Starts `dev` or `serve`, on a free port unless `args` names one, and waits for its address. */
export async function startCli(args: string[], options?: CliOptions) {
  const cli = spawnCli(args.includes('--port') ? args : [...args, '--port', '0'], options);
  const [url] = await cli.printed('stdout', /http:\/\/[^\s"]+\/graphql/);
  return {
    ...cli,
    url,
    async request(query: string, variables?: object) {
      const body = JSON.stringify({ query, variables });
      const response = await fetch(url, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body,
      });
      return response.json();
    },
  };
}
