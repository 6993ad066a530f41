import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { onTestFinished } from 'vitest';

export const root = fileURLToPath(new URL('../..', import.meta.url));

// What `npm run` and vitest set for this package must not reach the user's.
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_|NODE_ENV$|NODE_PATH$|DATABASE_URL$|HOST$|INIT_CWD$)/.test(name),
    ),
  ),
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  PORT: '0',
};

export async function run(cwd: string, command: string, ...args: string[]): Promise<string> {
  const done = promisify(execFile)(command, args, { cwd, env, maxBuffer: 1e8 });
  const { stdout } = await done.catch((error) =>
    Promise.reject(new Error(`${error.message}\n${error.stdout}`)),
  );
  return stdout;
}

export const tool = (name: string) => join(root, 'node_modules/.bin', name);

/** A repository of what would be committed now, so that the tests see the working tree and no build. */
export async function copyRepository(folder: string): Promise<string> {
  const files = await run(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of files.split('\0').filter((name) => name && existsSync(join(root, name))))
    cpSync(join(root, file), join(folder, file));
  const git = (...args: string[]) =>
    run(folder, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.com', ...args);
  await git('init');
  await git('add', '.');
  await git('commit', '--quiet', '--no-gpg-sign', '--message', 'Copy');
  return folder;
}

export function makeUserProject(folder: string): string {
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  return folder;
}

/** Starts a server, which ends with the test, and waits for it to print its GraphQL address. */
export async function serve(cwd: string, command: string, ...args: string[]) {
  // npm passes signals on only sometimes, so its whole group is ended.
  const child = spawn(command, args, { cwd, env, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
  const closed = once(child, 'close');
  let [output, ended] = ['', false];
  onTestFinished(async () => {
    if (!ended) process.kill(-child.pid!, 'SIGTERM');
    await closed;
  });
  child.stderr.on('data', (text) => (output += text));
  return new Promise<string>((resolve, reject) => {
    child.stdout.on('data', (text) => {
      const [url] = /http:\/\/\S+\/graphql/.exec((output += text)) ?? [];
      if (url) resolve(url);
    });
    closed.then(() => ((ended = true), reject(new Error(`It ended without an address:\n${output}`))));
  });
}
