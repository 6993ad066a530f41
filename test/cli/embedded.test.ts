import { expect, onTestFinished, test } from 'vitest';
import { configFile, makeProject, startCli } from '../support/cli.js';
import { createDatabase } from '../support/databases.js';

test('every acknowledged write is there after kill -9, in the table and in its view', async () => {
  const database = await createDatabase('embedded');
  const cwd = makeProject(
    configFile({
      ...database.config,
      tables: { events: { columns: { id: 'int' }, primaryKey: ['id'] } },
      views: { total: 'SELECT COUNT(*)::int AS n FROM events' },
    }),
  );
  const options = { cwd, env: { TMPDIR: makeProject() } };
  const dev = await startCli(['dev'], options);
  const acknowledged = [];
  let lastId = 0;
  async function writeUntilKilled() {
    for (;;) {
      const { data } = await dev.request(
        `mutation { row: insert_events_one(object: { id: ${++lastId} }) { id } }`,
      );
      if (acknowledged.push(data.row) === 40) dev.child.kill('SIGKILL');
    }
  }
  await Promise.allSettled([1, 2, 3].map(writeUntilKilled));
  await dev.stop('SIGKILL');
  expect(acknowledged.length).toBeGreaterThanOrEqual(40);

  const server = await startCli(['serve'], options);
  onTestFinished(() => server.stop());
  const { events } = (await server.request('{ events { id } }')).data;
  expect(events).toEqual(expect.arrayContaining(acknowledged));
  await expect
    .poll(() => server.request('{ total { n } }'))
    .toEqual({ data: { total: [{ n: events.length }] } });
});
