import { expect, onTestFinished, test } from 'vitest';
import { startApp } from '../support/app.js';
import { openSocket } from './support.js';

test('event streams count against the sockets that may open', async () => {
  const app = await startApp('postgres', {
    sql: 'CREATE TABLE beat (n int)',
    config: { limits: { sockets: 1 } },
  });
  onTestFinished(() => app.stop());
  const stream = await fetch(`${app.url}?query=subscription{beat{n}}`, {
    headers: { accept: 'text/event-stream' },
  });
  expect(stream.status).toBe(200);
  expect(await (await openSocket(app.url)).closed).toBe(1013);
  await stream.body!.cancel();
});
