import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { Session } from 'node:inspector/promises';
import { dirname, join } from 'node:path';
import { json } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import { getHeapStatistics } from 'node:v8';
import { answerCalls } from '../harness/answer-calls.mjs';
import { sharedClockMs } from '../harness/waiting.mjs';
import { listen } from './listen.mjs';

const profiler = new Session();
let app;
let driver;
let hasRestartedProfile = false;
let peakHeap = 0;

answerCalls({
  async start({ dist, config, push, profile }) {
    const load = (path) => import(pathToFileURL(join(dist, path)));
    const { openApp } = await load('app/open-app.js');
    const { resolveSettings } = await load('config/resolve.js');
    if (profile) {
      profiler.connect();
      await profiler.post('Profiler.enable');
      await profiler.post('Profiler.start');
    }
    const loadedAtMs = sharedClockMs();
    const onDriver = (opened) => (driver = opened);
    app = await openApp(resolveSettings(config), { mode: 'serve', push, onDriver });
    return { url: (await app.listen({ port: 0 })).url, loadedAtMs };
  },
  close: () => app.close(),
  stats: () => app.gateway.stats(),

  /** Runs statements in one transaction, and gives the last one's rows. */
  sql: (statements) =>
    driver.transaction({ mode: 'write', unlimited: true }, async (transaction) => {
      let result;
      for (const [text, ...values] of statements) result = await transaction.query(text, values);
      return result.rows;
    }),

  /** A bare HTTP route for each statement, to the same connection that GraphQL requests use. */
  serveSql: (statements) =>
    listen(
      createServer(async (request, response) => {
        const { name, values } = await json(request);
        const { text, recurring } = statements[name];
        const startedMs = performance.now();
        const { rows } = await driver.query(text, values, { recurring });
        response.end(JSON.stringify({ rows, driverMs: performance.now() - startedMs }));
      }),
    ),

  watchHeap() {
    setInterval(() => (peakHeap = Math.max(peakHeap, getHeapStatistics().used_heap_size)), 10);
  },
  peaks: () => ({ heap: peakHeap, resident: process.resourceUsage().maxRSS * 1024 }),

  async restartProfile() {
    if (hasRestartedProfile) return;
    hasRestartedProfile = true;
    await profiler.post('Profiler.stop');
    await profiler.post('Profiler.start');
  },
  async saveProfile(path) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, JSON.stringify((await profiler.post('Profiler.stop')).profile));
    return path;
  },
});
