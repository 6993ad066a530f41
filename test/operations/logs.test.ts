import { expect, onTestFinished, test } from 'vitest';
import { post, secret, sign } from '../http/support.js';
import { agentOverHttp } from '../mcp/clients.js';
import { configFile, makeProject, runCli, startCli } from '../support/cli.js';
import { clientsOf } from '../support/clients.js';
import { createDatabase } from '../support/databases.js';
import { deliver, signature, signedLikeGithub, webhookSecret } from '../webhooks/deliveries.js';

const value = 'Kestrel';
const anyone = { select: true, insert: true };

test.each(['serve', 'dev'])(
  'the most detailed log of %s holds no token, password or row value',
  async (command) => {
    const database = await createDatabase(
      'postgres',
      `CREATE TABLE notes (body text PRIMARY KEY, n int); CREATE TABLE numbers (spelt text); CREATE TABLE events (data jsonb);
     CREATE FUNCTION crash() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE internal_error USING MESSAGE = NEW::text, DETAIL = NEW::text; END $$;
     CREATE TRIGGER crash BEFORE INSERT ON notes FOR EACH ROW WHEN (NEW.n = 0) EXECUTE FUNCTION crash();
     CREATE TRIGGER crash BEFORE INSERT ON events FOR EACH ROW EXECUTE FUNCTION crash()`,
    );
    onTestFinished(() => database.drop());
    const config = {
      ...database.config,
      jwt: { secret },
      mcp: { http: true, writes: true },
      server: { logLevel: 'debug', metricsToken: 'scraper-token' },
      views: { parsed: 'SELECT spelt::int AS n FROM numbers' },
      relations: { notes: { access: anyone } },
      webhooks: { hook: { table: 'events', column: 'data', verify: signedLikeGithub } },
    };
    const cwd = makeProject(configFile(config));
    if (command === 'serve') await runCli(['push'], { cwd });
    const server = await startCli([command], { cwd });
    const token = await sign({ sub: value });
    const headers = { authorization: `Bearer ${token}` };
    const insert = (n, more = {}) =>
      post(
        server.url,
        `mutation ($n: Int) { insert_notes_one(object: { body: "${value}", n: $n }) { body } }`,
        { ...headers, ...more },
        { n },
      );

    const codes = [];
    for (const n of [1, 1, value]) codes.push((await insert(n)).body.errors?.[0].extensions.code);
    codes.push((await insert(0, { 'x-request-id': 'traced' })).body.errors[0].extensions.code);
    expect(codes).toEqual([undefined, 'CONSTRAINT_VIOLATION', 'BAD_USER_INPUT', 'INTERNAL_SERVER_ERROR']);
    await post(server.url, `{ ${value}`, { authorization: `Bearer ${token}x` });
    await fetch(`${server.url}?query={notes(where:{body:{_eq:"${value}"}}){n}}`, { headers });
    await fetch(new URL('/metrics', server.url), { headers: { authorization: 'Bearer scraper-token' } });
    const sockets = clientsOf(server.url);
    await sockets.subscribe('subscription { notes { body } }', {}, { token }).next();
    expect(await deliver(server.url, 'hook', `"${value}"`)).toMatchObject({ status: 500 });
    await deliver(server.url, 'hook', value);
    await (
      await agentOverHttp(server.url, token)
    ).call('insert', { relation: 'notes', rows: { body: value, n: 0 } });
    await database.sql(`INSERT INTO numbers VALUES ('${value}')`);
    await server.printed('stderr', /parsed.*22P02|22P02.*parsed/s);
    await database.sql(
      'SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()',
    );
    await insert(2);
    await sockets.closeSockets();
    const { stdout, stderr } = await server.stop();

    const { password } = new URL(database.url);
    const secrets = [
      value,
      ...token.split('.'),
      secret,
      webhookSecret,
      signature(`"${value}"`),
      'scraper-token',
      `:${password}@`,
    ];
    expect(secrets.filter((text) => (stdout + stderr).includes(text))).toEqual([]);
    expect(stderr).toMatch(/traced/);
    if (command === 'dev') return;
    expect(
      stderr
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    ).toContainEqual(
      expect.objectContaining({
        level: 'error',
        requestId: 'traced',
        err: expect.objectContaining({ sqlState: 'XX000' }),
      }),
    );
  },
);
