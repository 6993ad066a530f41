import { fork } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { within } from './waiting.mjs';

const callTimeoutMs = 300_000;

/** Starts a file of processes/, whose functions `call` then runs. */
export function startChild(name, { env, execArgv = [] } = {}) {
  const child = fork(fileURLToPath(new URL(`../processes/${name}.mjs`, import.meta.url)), {
    env: { ...process.env, NODE_ENV: 'production', ...env },
    execArgv: ['--expose-gc', ...execArgv],
  });
  const calls = new Map();
  let nextId = 0;
  const ended = new Promise((resolve) => {
    child.on('exit', (code, signal) => {
      for (const { reject } of calls.values()) reject(new Error(`${name} ended with ${signal ?? code}.`));
      resolve();
    });
  });
  child.on('message', ({ id, value, error }) => {
    const { resolve, reject } = calls.get(id);
    calls.delete(id);
    if (error === undefined) resolve(value);
    else reject(new Error(`${name}: ${error}`));
  });

  return {
    get isRunning() {
      return child.connected;
    },
    call(method, argument) {
      const answer = new Promise((resolve, reject) => {
        calls.set(++nextId, { resolve, reject });
        child.send({ id: nextId, method, argument }, (error) => error && reject(error));
      });
      return within(answer, `${method} in ${name}`, callTimeoutMs);
    },
    async kill() {
      child.kill('SIGKILL');
      await ended;
    },
  };
}
