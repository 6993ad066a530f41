import { expect, inject, it, onTestFinished, vi } from 'vitest';
import { postgresDialect } from '../../src/engine/drivers/server/postgres-dialect.js';
import { silentTelemetry } from '../../src/support/telemetry.js';
import { createDatabase } from '../support/databases.js';
import { openTestDriver } from '../support/drivers.js';
import { password } from '../support/postgres-files.js';
import { startPostgres } from '../support/postgres-server.js';
import { startProxy } from '../support/proxy.js';

const url = inject('postgresUrl');
const place = new URL(url).host;
// Longer than a test may run, so that a failure that waited would not pass.
const patient = { startupWaitMs: 600_000 };
const failure = (database, pool = patient) =>
  openTestDriver({ database, pool }).then(
    (driver) => driver.close(),
    (error) => `${error.name}: ${error.message}`,
  );

it('describes the database without its password', async () => {
  const driver = await openTestDriver({ database: url });
  await driver.close();
  expect(driver.product).toEqual({
    name: 'postgres',
    description: expect.stringMatching(new RegExp(`^PostgreSQL \\d+\\.\\d+ at ${place}/postgres$`)),
  });
});

it('fails at once on a wrong password, a missing one, or a missing database', async () => {
  expect(await failure(url.replace(password, 'hunter2'))).toBe(
    `SetupError: The database at ${place} refused the password of user "postgres". Check both in the database address.`,
  );
  expect(await failure(url.replace(`:${password}`, ''))).toMatch(/^SetupError: .*password/);
  expect(await failure(`${url}_shop`)).toBe(
    `SetupError: There is no database "postgres_shop" at ${place}. Create it, or correct the address.`,
  );
});

it.each([
  '',
  place,
  url.replace('postgres:', 'mysql:'),
  `postgres://me:hunter2@127.0.0.1:port/shop`,
  `postgres://me:hun/ter2@${place}/shop`,
  `postgres://me:12/hunter2@${place}/shop`,
  `postgres://me:12?hunter2@${place}/shop`,
  `postgres://me:12#hunter2@${place}/shop`,
])('refuses a malformed address without repeating it (%#)', async (address) => {
  expect(await failure(address)).toBe(
    'ConfigError: The database address is not a valid URL. Write it as postgres://user:password@host:5432/database, and percent-encode any of @ / ? # in the password.',
  );
});

it('reads a percent-encoded password', async () => {
  const database = await createDatabase('postgres');
  const role = `${new URL(database.url).pathname.slice(1)}_user`;
  await database.sql(`CREATE ROLE ${role} LOGIN PASSWORD 'p@ss/w?r#d %'`);
  onTestFinished(database.drop);
  const address = database.url.replace(
    `postgres:${password}`,
    `${role}:${encodeURIComponent('p@ss/w?r#d %')}`,
  );
  expect(await failure(address)).toBeUndefined();
});

it('says that a database does not answer', async () => {
  const proxy = await startProxy(url);
  onTestFinished(proxy.stop);
  proxy.stall();
  expect(await failure(proxy.url, { connectTimeoutMs: 200 })).toBe(
    `SetupError: Cannot reach the database at 127.0.0.1:${proxy.port}: it did not answer. Check that it is running, and the host and port.`,
  );
});

it('waits for a database that is still starting, but not for ever', async () => {
  const postgres = await startPostgres();
  onTestFinished(postgres.stop);
  await postgres.shutDown();
  expect(await failure(postgres.url, { startupWaitMs: 600 })).toBe(
    `SetupError: Cannot reach the database at 127.0.0.1:${postgres.port}: nothing is listening there. Check that it is running, and the host and port.`,
  );

  const warn = vi.fn();
  const telemetry = { ...silentTelemetry, log: { ...silentTelemetry.log, warn } };
  const opening = openTestDriver({ database: postgres.url, pool: patient }, telemetry);
  await expect.poll(() => warn.mock.calls.length).toBe(1);
  await postgres.start();
  const driver = await opening;
  expect((await driver.query('SELECT 1')).rows).toEqual([['1']]);
  await driver.close();
});

it("overrides the database's text styles, but keeps its time zone", async () => {
  const database = await createDatabase('postgres');
  onTestFinished(database.drop);
  const settings = [
    "DateStyle = 'German'",
    "TimeZone = 'America/Chicago'",
    'extra_float_digits = -5',
    "bytea_output = 'escape'",
  ];
  const name = new URL(database.url).pathname.slice(1);
  for (const setting of settings) await database.sql(`ALTER DATABASE ${name} SET ${setting}`);
  expect(
    await database.sql("SELECT '2026-01-02 12:00Z'::timestamptz AS at, pi(), 'a'::bytea AS bytes"),
  ).toEqual([{ at: '2026-01-02 06:00:00-06', pi: '3.141592653589793', bytes: '\\x61' }]);
});

it('refuses a PostgreSQL older than 14, and other products', () => {
  expect(postgresDialect('PostgreSQL 14.0 on x86_64-pc-linux-gnu').title).toBe('PostgreSQL 14.0');
  expect(() => postgresDialect('PostgreSQL 13.22 on x86_64-pc-linux-gnu')).toThrow(
    'The database is PostgreSQL 13.22. Upgrade it to 14 or later.',
  );
  expect(() => postgresDialect('CockroachDB CCL v25.1.0')).toThrow('Viewtide needs PostgreSQL 14 or later.');
});
