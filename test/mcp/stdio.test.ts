import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { secret, sign } from '../http/support.js';
import { configFile, makeProject, runCli, spawnCli, startCli } from '../support/cli.js';
import { createDatabase } from '../support/databases.js';
import { agentOverStdio } from './clients.js';

async function onPostgres(config = {}) {
  const database = await createDatabase(
    'postgres',
    "CREATE TABLE notes (org text); INSERT INTO notes VALUES ('a'), ('b')",
  );
  onTestFinished(() => database.drop());
  const text = `console.log('noise');\n${configFile({ ...database.config, ...config })['viewtide.config.mjs']}`;
  return makeProject({ 'viewtide.config.mjs': text });
}

test('acts as VIEWTIDE_TOKEN, and does not write', async () => {
  const cwd = await onPostgres({ jwt: { secret }, relations: { notes: { filterBy: 'org' } } });
  const { call } = await agentOverStdio(cwd, { VIEWTIDE_TOKEN: await sign({ org: 'b' }) });
  expect(await call('query', { relation: 'notes' })).toEqual({ rows: [{ org: 'b' }], more: false });
  expect(
    await call('graphql', { query: 'mutation { delete_notes(where: {}) { affected_rows } }' }),
  ).toMatchObject({
    errors: [{ message: expect.stringContaining('mcp.writes') }],
  });
});

test('prints only the protocol, outlives a bad line, and answers before it ends with its input', async () => {
  const cli = spawnCli(['mcp'], { cwd: await onPostgres() });
  const params = { name: 'query', arguments: { relation: 'notes' } };
  cli.child.stdin.end(
    `not json\n${JSON.stringify({ jsonrpc: '2.0', id: 7, method: 'tools/call', params })}\n`,
  );
  const { code, stdout, stderr } = await cli.exited;
  expect([code, stderr]).toEqual([0, expect.stringContaining('noise')]);
  expect(
    stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toMatchObject([
    { id: null, error: { code: -32_700 } },
    { id: 7, result: { structuredContent: { rows: [{ org: 'a' }, { org: 'b' }] } } },
  ]);
});

test('shares the embedded database with dev, through a reload, a kill and a new start', async () => {
  const database = await createDatabase('embedded');
  const config = {
    ...database.config,
    mcp: { writes: true },
    tables: { notes: { columns: { id: 'int' }, primaryKey: ['id'] } },
    views: { total: 'SELECT COUNT(*)::int AS n FROM notes' },
  };
  const cwd = makeProject(configFile(config));
  const startDev = async () => {
    const started = await startCli(['dev'], { cwd, env: { TMPDIR: makeProject() } });
    onTestFinished(() => started.stop());
    return started;
  };
  const uri = 'viewtide://views/total';
  const add = (server, id) => server.request(`mutation { insert_notes_one(object: { id: ${id} }) { id } }`);

  const dev = await startDev();
  const { client, call, read, updates } = await agentOverStdio(cwd);
  await client.subscribeResource({ uri });
  expect(await call('insert', { relation: 'notes', rows: { id: 1 } })).toMatchObject({ inserted: 1 });
  expect([await updates.next(), await dev.request('{ total { n } }')]).toEqual([
    uri,
    { data: { total: [{ n: 1 }] } },
  ]);
  const { cursor } = await call('wait_for_changes', { relation: 'notes', timeout_seconds: 0 });

  // After each new connection the subscription is renewed, and reports what it may have missed.
  const views = { ...config.views, ids: 'SELECT id FROM notes' };
  writeFileSync(join(cwd, 'viewtide.config.mjs'), configFile({ ...config, views })['viewtide.config.mjs']);
  expect(await updates.next()).toBe(uri);
  expect(await call('query', { relation: 'ids' })).toEqual({ rows: [{ id: 1 }], more: false });
  await add(dev, 2);
  expect(await updates.next()).toBe(uri);

  const where = { id: { _eq: 3 } };
  const start = await call('wait_for_changes', { relation: 'notes', where, timeout_seconds: 0 });
  const waiting = call('wait_for_changes', {
    relation: 'notes',
    where,
    after: start.cursor,
    timeout_seconds: 100,
  });
  await dev.stop('SIGKILL');
  expect(await updates.next()).toBe(uri);
  expect(await read(uri)).toEqual({ rows: [{ n: 2 }], more: false });

  const again = await startDev();
  // It outlived the kill, and was answered when the database was handed over.
  expect(await waiting).toMatchObject({ timed_out: true, cursor: expect.any(String) });
  await add(again, 3);
  const { inserted } = await call('wait_for_changes', { relation: 'notes', after: cursor });
  expect(inserted.map(({ id }) => id).sort()).toEqual([2, 3]);

  expect(await runCli(['status'], { cwd })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`process ${again.child.pid}`),
  });
  await client.close();
  expect(await again.stop()).toMatchObject({ code: 0 });
  expect(existsSync(join(database.config.dataDir, 'door'))).toBe(false);
}, 300_000);
