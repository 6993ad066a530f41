import { setImmediate as nextTurn } from 'node:timers/promises';

const gauges = {
  /** User and system time of all threads, in microseconds. */
  cpu() {
    const { user, system } = process.cpuUsage();
    return user + system;
  },
  /** Bytes after garbage collection. `heap` counts buffers too. */
  async memory() {
    for (let pass = 0; pass < 3; pass++) {
      globalThis.gc();
      await nextTurn();
    }
    const { heapUsed, external, rss } = process.memoryUsage();
    return { heap: heapUsed + external, resident: rss };
  },
};

/** The child's side of `startChild`. The process ends with its parent. */
export function answerCalls(methods) {
  const all = { ...gauges, ...methods };
  process.on('disconnect', () => process.exit());
  process.on('message', async ({ id, method, argument }) => {
    try {
      process.send({ id, value: await all[method](argument) });
    } catch (error) {
      process.send({ id, error: error.stack });
    }
  });
}
