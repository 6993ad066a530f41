import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { configFile, makeProject, runCli } from '../support/cli.js';
import { createDatabase } from '../support/databases.js';

describe('usage', () => {
  test('--version and --help succeed', async () => {
    const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
    expect(await runCli(['--version'])).toEqual({ code: 0, stdout: `${version}\n`, stderr: '' });
    expect(await runCli(['push', '--help'])).toEqual({
      code: 0,
      stdout: expect.stringMatching(/--dry-run.*--database/s),
      stderr: '',
    });
  });

  test.each([
    [[], {}, 'Usage: viewtide'],
    [['serv'], {}, 'Did you mean serve?'],
    [['serve', '--dry-run'], {}, "unknown option '--dry-run'"],
    [['serve', '--port', '80a'], {}, '--port must be a whole number from 0 to 65535.'],
    [['serve'], { PORT: '70000' }, 'PORT must be a whole number from 0 to 65535.'],
    [['push', '--database', ''], {}, '--database is empty.'],
    [['push'], { DATABASE_URL: 'mysql://me:hunter2@db/app' }, 'DATABASE_URL must be an address such as'],
    [['push', '--databse=postgres://me:hunter2@db/app'], {}, 'unknown option'],
    [['push', '--config', 'none.ts'], {}, 'There is no config at'],
    [['serve', '--host', '0.0.0.0'], {}, 'server.allowAnonymous'],
    [['serve', '--workers', '0'], {}, '--workers must be a whole number'],
    [['serve', '--workers', '2'], {}, 'Only one process can open the embedded database.'],
  ])('%j with %j exits with 2 and touches nothing', async (args, env, message) => {
    const cwd = makeProject();
    const result = await runCli(args, { cwd, env });
    expect(result).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(message) });
    expect(result.stderr).not.toContain('hunter2');
    expect(readdirSync(cwd)).toEqual([]);
  });

  test('--json reports a failure as JSON too', async () => {
    const { code, stdout } = await runCli(['--json', 'status'], {
      cwd: makeProject(configFile({ veiws: {} })),
    });
    const message = 'Invalid config: the top level has no setting "veiws". Did you mean "views"?';
    expect([code, JSON.parse(stdout)]).toEqual([2, { error: { message } }]);
  });

  test('init never overwrites a config, nor hides one behind another', async () => {
    const cwd = makeProject({ 'viewtide.config.js': 'mine' });
    expect(await runCli(['init'], { cwd })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('already exists'),
    });
    expect(readdirSync(cwd)).toEqual(['viewtide.config.js']);
    expect(readFileSync(join(cwd, 'viewtide.config.js'), 'utf8')).toBe('mine');
  });
});

describe('bad input', () => {
  let database;
  beforeAll(async () => void (database = await createDatabase('postgres')));
  afterAll(() => database.drop());

  const tables = { t: { columns: { a: 'int' } } };

  async function expectFailure(args, config, code, pattern) {
    const result = await runCli(args, { cwd: makeProject(configFile({ ...database.config, ...config })) });
    expect(result).toEqual({ code, stdout: '', stderr: expect.stringMatching(pattern) });
    expect(result.stderr).not.toMatch(/hunter2|^\s+at /m);
    expect(result.stderr.length).toBeLessThan(700);
    expect(await database.sql("SELECT FROM pg_tables WHERE schemaname = 'public'")).toEqual([]);
  }

  async function holdPort() {
    const holder = createServer();
    await once(holder.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void holder.close());
    return { holder, port: holder.address().port };
  }

  test('bad view SQL names the view, and nothing is applied', async () => {
    await expectFailure(
      ['push'],
      { tables, views: { totals: 'SELECT missing FROM t' } },
      2,
      /totals.*missing/s,
    );
    await expectFailure(
      ['dev', '--port', '0'],
      { tables, views: { totals: 'SELEC a FROM t' } },
      2,
      /totals.*SELEC/s,
    );
  });

  test('a port in use is found before anything is pushed', async () => {
    const { port } = await holdPort();
    await expectFailure(['dev', '--port', `${port}`], { tables }, 1, /already in use.*--port/);
  });

  test('an unreachable database is named without its password', async () => {
    const { holder, port } = await holdPort();
    await once(holder.close(), 'close');
    const config = { database: `postgres://me:hunter2@127.0.0.1:${port}/app`, pool: { startupWaitMs: 0 } };
    await expectFailure(['status'], config, 1, new RegExp(`127.0.0.1:${port}`));
  });

  test('a wrong password is not repeated', async () => {
    const url = Object.assign(new URL(database.url), { password: 'hunter2' });
    await expectFailure(['serve', '--port', '0'], { database: url.href }, 1, /password/);
  });

  test('a database with no tables gets advice', async () => {
    await expectFailure(['serve', '--port', '0'], {}, 1, /no tables.*viewtide init/s);
  });

  test('a jwt with no secret stops the start', async () => {
    await expectFailure(['dev', '--port', '0'], { tables, jwt: {} }, 2, /jwt.secret is missing/);
  });
});
