import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSchema } from 'graphql';
import { describe, expect, onTestFinished, test } from 'vitest';
import { secret } from '../http/support.js';
import { configFile, makeProject, runCli, startCli } from '../support/cli.js';
import { createDatabase } from '../support/databases.js';

async function project(setupSql, config = {}) {
  const database = await createDatabase('postgres', setupSql);
  onTestFinished(() => database.drop());
  const cwd = makeProject();
  const configure = (next) =>
    writeFileSync(
      join(cwd, 'viewtide.config.mjs'),
      configFile({ ...database.config, ...next })['viewtide.config.mjs'],
    );
  configure(config);
  const run = (...args) => runCli(args, { cwd });
  const json = async (...args) => {
    const { code, stdout, stderr } = await run(...args, '--json');
    expect(code, stderr).toBe(0);
    return JSON.parse(stdout);
  };
  const tables = async () =>
    (
      await database.sql(
        "SELECT tablename FROM pg_tables WHERE schemaname !~ '^(pg_|information_schema)' ORDER BY 1",
      )
    ).map(({ tablename }) => tablename);
  return { database, cwd, configure, run, json, tables };
}

const docs = { columns: { id: 'int', title: 'text' }, primaryKey: ['id'] };

describe('a config that does not fit the database', () => {
  const secrets = 'CREATE TABLE secrets (id int PRIMARY KEY)';

  test.each([
    ['a misspelt table', { relations: { secrts: false } }, 'Did you mean "secrets"?'],
    ['a misspelt column', { relations: { secrets: { omit: ['di'] } } }, 'has no column "di"'],
    ['a misspelt declared table', { tables: { docs }, relations: { dosc: {} } }, 'Did you mean "docs"?'],
  ])('with %s changes nothing', async (_, config, message) => {
    const { run, tables } = await project(secrets, config);
    for (const command of [['push'], ['dev', '--port', '0']])
      expect(await run(...command)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
    expect(await tables()).toEqual(['secrets']);
  });

  test('with a misspelt column of a declared table fails the push, and says that it went through', async () => {
    const { run } = await project('', { tables: { docs }, relations: { docs: { omit: ['titel'] } } });
    expect(await run('push')).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/was pushed.*Did you mean "title"/),
    });
  });

  test('dev adds nothing to a database with no tables', async () => {
    const { run, tables } = await project('');
    expect(await run('dev', '--port', '0')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('no tables'),
    });
    expect(await tables()).toEqual([]);
  });

  test('a misspelt second schema gets a warning', async () => {
    const { cwd } = await project(secrets, { schemas: ['public', 'slaes'] });
    const { stderr } = await (await startCli(['serve'], { cwd })).stop();
    expect(stderr).toMatch(/slaes.*no table or view to serve/);
  });
});

test('a file that cannot be written is named', async () => {
  const cwd = makeProject({ taken: '' });
  expect(await runCli(['init', '--config', 'taken/a.ts'], { cwd })).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^Cannot write .*a\.ts .*taken is a folder/),
  });
});

describe('push and uninstall', () => {
  test('plan, apply, guard data, and leave only what the user owns', async () => {
    const { database, configure, run, json, tables } = await project('', { tables: { docs } });
    const plan = await run('push', '--dry-run');
    expect(plan).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/Nothing was changed.*CREATE TABLE/s),
    });
    expect(await tables()).toEqual([]);

    expect((await json('push')).steps).toContainEqual(
      expect.objectContaining({ description: expect.stringContaining('docs') }),
    );
    expect(await run('push')).toEqual({
      code: 0,
      stdout: 'The database already matches the config.\n',
      stderr: '',
    });

    await database.sql("INSERT INTO docs VALUES (1, 'kept')");
    configure({ tables: { docs: { ...docs, columns: { id: 'int' } } } });
    expect(await run('push')).toMatchObject({ code: 2, stderr: expect.stringContaining('--allow-drop') });
    expect((await run('push', '--dry-run')).stdout).toContain('(loses data)');
    expect(await database.sql('SELECT * FROM docs')).toEqual([{ id: '1', title: 'kept' }]);
    expect(await run('push', '--allow-drop')).toMatchObject({ code: 0 });

    expect(await run('uninstall')).toMatchObject({ code: 0 });
    expect(await tables()).toEqual(['docs']);
    expect(await database.sql('SELECT * FROM docs')).toEqual([{ id: '1' }]);
  });
});

describe('status', () => {
  test('shows keys, liveness, access, pending steps, and what was skipped or renamed', async () => {
    const { run, json, tables } = await project(
      'CREATE TABLE posts (org text, id int, "2nd\u001b[2J" text, PRIMARY KEY (org, id)); CREATE TABLE hidden (a int)',
      { jwt: { secret }, relations: { posts: { filterBy: 'org' }, hidden: false } },
    );
    expect((await run('status')).stdout).toContain('Waiting for "viewtide push"');
    expect(await tables()).toEqual(['hidden', 'posts']);

    await json('push');
    expect(await json('status')).toEqual({
      engine: { name: 'postgres', description: expect.stringContaining('PostgreSQL') },
      open: false,
      relations: [
        {
          name: 'posts',
          relation: 'public.posts',
          kind: 'table',
          key: ['org', 'id'],
          live: { kind: 'log', detail: expect.any(String) },
          access: {
            select: expect.stringContaining('org'),
            insert: expect.stringMatching(/nobody/i),
            update: expect.stringMatching(/nobody/i),
            delete: expect.stringMatching(/nobody/i),
          },
        },
      ],
      pending: [],
      notes: [
        { kind: 'skipped', subject: 'hidden', message: 'The config hides it.' },
        { kind: 'renamed', subject: 'posts.2nd\u001b[2J', message: expect.stringContaining('columnNames') },
      ],
    });
    const { stdout } = await run('status');
    expect(stdout).toMatch(
      /posts \(table public.posts\)\n +key +org, id\n.*Skipped\n.*Renamed\n {2}posts.2nd\\x1b/s,
    );
  });

  test('lists the steps before a first push', async () => {
    const { json } = await project('', { tables: { docs } });
    const { relations, pending } = await json('status');
    expect(relations).toEqual([]);
    expect(pending).toContainEqual({ description: expect.stringContaining('docs'), losesData: false });
  });

  test('takes a flag over the environment, and that over .env and the config', async () => {
    const [a, b] = await Promise.all([
      project('CREATE TABLE in_config (n int); CREATE SCHEMA other; CREATE TABLE other.t (n int)'),
      project('CREATE TABLE in_env (n int)'),
    ]);
    const names = async (args, env = {}) =>
      JSON.parse((await runCli(['status', '--json', ...args], { cwd: a.cwd, env })).stdout).relations.map(
        ({ name }) => name,
      );
    expect(await names([])).toEqual(['in_config']);
    writeFileSync(join(a.cwd, '.env'), `DATABASE_URL=${b.database.url}\n`);
    expect(await names([])).toEqual(['in_env']);
    expect(await names([], { DATABASE_URL: a.database.url })).toEqual(['in_config']);
    const flags = ['--database', a.database.url, '--schema', 'other', '--schema', 'public'];
    expect(await names(flags, { DATABASE_URL: b.database.url })).toEqual(['other_t', 'in_config']);
  });
});

describe('generate', () => {
  test('writes stable files from a database that it leaves alone, and --check notices a change', async () => {
    const { database, cwd, run, json, tables } = await project(`
      CREATE TABLE members (org text, id int, big bigint, data jsonb, seen timestamptz, PRIMARY KEY (org, id));
      CREATE VIEW ids AS SELECT id FROM members`);
    const out = (name) => join(cwd, 'api types', name);
    const generate = (...args) => run('generate', '--out', 'api types', ...args);
    expect(await generate('--check')).toMatchObject({ code: 1 });
    expect(readdirSync(cwd)).toEqual(['viewtide.config.mjs']);
    expect(await generate()).toMatchObject({ code: 0 });
    expect(await tables()).toEqual(['members']);

    const sdl = readFileSync(out('schema.graphql'), 'utf8');
    expect(Object.keys(buildSchema(sdl).getType('members').getFields())).toEqual([
      'big',
      'data',
      'id',
      'org',
      'seen',
    ]);
    expect(JSON.parse(readFileSync(out('scalars.json'), 'utf8'))).toEqual({
      bigint: { input: 'string | number', output: 'string' },
      numeric: { input: 'string | number', output: 'string' },
      jsonb: 'unknown',
      timestamptz: 'string',
    });

    const { typePolicies, keys } = await import(out('cache.ts'));
    expect([{ org: 'a', id: 1 }, { id: 1 }].map(typePolicies.members.keyFields)).toEqual([
      ['org', 'id'],
      false,
    ]);
    expect([{ org: 'a', id: 1 }, { org: 'b', id: 1 }, { id: 1 }].map(keys.members)).toEqual([
      '["a",1]',
      '["b",1]',
      null,
    ]);
    for (const type of ['ids', 'members_max_fields', 'members_edge', 'members_changes_batch']) {
      expect([typePolicies[type].keyFields, keys[type]({ id: 1 })]).toEqual([false, null]);
    }

    await json('push');
    writeFileSync(out('schema.graphql'), sdl.replaceAll('\n', '\r\n'));
    expect(await generate('--check')).toMatchObject({ code: 0 });
    await database.sql('ALTER TABLE members ADD name text');
    expect(await generate('--check')).toMatchObject({
      code: 1,
      stderr: 'Out of date: api types/schema.graphql. Run "viewtide generate".\n',
    });
  });

  test('does not describe a database that lags behind the config', async () => {
    const { run, tables } = await project('CREATE TABLE other (n int)', { tables: { docs } });
    expect(await run('generate')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('"viewtide push"'),
    });
    expect(await tables()).toEqual(['other']);
  });
});

describe('serve', () => {
  test('runs no DDL, and names what is not installed', async () => {
    const { cwd, tables } = await project('CREATE TABLE t (n int)');
    const server = await startCli(['serve', '--json'], { cwd });
    expect(await server.request('{ t { n } }')).toEqual({ data: { t: [] } });
    const { code, stdout, stderr } = await server.stop();
    expect([code, JSON.parse(stdout)]).toEqual([
      0,
      { url: server.url, port: expect.any(Number), engine: 'postgres', relations: 1 },
    ]);
    expect(JSON.parse(stderr.split('\n')[0])).toMatchObject({
      level: 'warn',
      msg: expect.stringContaining('viewtide push'),
    });
    expect(await tables()).toEqual(['t']);
  });

  test.each(['SIGTERM', 'SIGINT'])('finishes a request in flight on %s', async (signal) => {
    const { database, cwd } = await project('CREATE TABLE t (n int); INSERT INTO t VALUES (1)');
    const server = await startCli(['serve'], { cwd });
    const blocker = await database.connect();
    await blocker.query('BEGIN; SELECT FROM t FOR UPDATE');
    const slow = server.request('mutation { update_t(where: {}, _inc: { n: 1 }) { returning { n } } }');
    const waiting =
      "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
    await expect.poll(() => database.sql(waiting)).toHaveLength(1);
    const exited = server.stop(signal);
    await expect
      .poll(async () => (await server.request('{ __typename }')).errors?.[0].extensions.code)
      .toBe('UNAVAILABLE');
    await blocker.query('COMMIT');
    expect(await slow).toEqual({ data: { update_t: { returning: [{ n: 2 }] } } });
    expect(await exited).toMatchObject({ code: 0 });
  });
});

describe('dev', () => {
  test('follows edits to the config, and outlives broken ones', async () => {
    const { cwd, configure } = await project('', { tables: { docs } });
    const dev = await startCli(['dev'], { cwd });
    onTestFinished(() => dev.stop());
    await dev.request('mutation { insert_docs_one(object: { id: 1, title: "kept" }) { id } }');

    const brokenEdits = [
      [() => writeFileSync(join(cwd, 'viewtide.config.mjs'), 'export default {'), /Cannot load/],
      [() => configure({ tabels: {} }), /Did you mean "tables"/],
      [() => configure({ tables: { docs }, views: { v: 'SELECT missing FROM docs' } }), /missing/],
      [() => configure({ tables: { docs: { ...docs, columns: { id: 'int' } } } }), /--allow-drop/],
      [() => configure({ tables: { docs }, relations: { docs: { omit: ['titel'] } } }), /titel/],
    ];
    for (const [edit, problem] of brokenEdits) {
      edit();
      await dev.printed('stderr', new RegExp(`${problem.source}.*Still serving`, 's'));
      expect(await dev.request('{ docs { title } }')).toEqual({ data: { docs: [{ title: 'kept' }] } });
    }

    configure({ tables: { docs }, views: { total: 'SELECT COUNT(*)::int AS n FROM docs' } });
    await dev.printed('stdout', /2 relations.*graphql/s);
    expect(await dev.request('{ total { n } }')).toEqual({ data: { total: [{ n: 1 }] } });
    expect(await dev.stop('SIGINT')).toMatchObject({ code: 0 });
  });

  test('runs the starter config on the embedded database, beside generate, and reloads', async () => {
    const cwd = makeProject();
    expect(await runCli(['init'], { cwd })).toMatchObject({ code: 0 });
    const dev = await startCli(['dev'], { cwd });
    onTestFinished(() => dev.stop());
    const file = join(cwd, 'viewtide.config.ts');
    const starter = readFileSync(file, 'utf8');
    expect(await dev.request(/mutation .*/.exec(starter)[0])).toEqual({
      data: { insert_game_events_one: { id: 1 } },
    });

    const temp = makeProject();
    expect(await runCli(['generate'], { cwd, env: { TMPDIR: temp } })).toMatchObject({ code: 0 });
    expect(readFileSync(join(cwd, 'schema/schema.graphql'), 'utf8')).toContain('leaderboard_by_pk');
    expect(readdirSync(temp)).toEqual([]);

    writeFileSync(file, starter.replace('AS total', 'AS total, COUNT(*) AS games'));
    await dev.printed('stdout', /graphql\n.*graphql\n/s);
    expect(await dev.request('{ leaderboard { player_id total games } }')).toEqual({
      data: { leaderboard: [{ player_id: 'ada', total: '10', games: '1' }] },
    });
  }, 400_000);
});
