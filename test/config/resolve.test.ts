import { describe, expect, test } from 'vitest';
import { claim, sql } from '../../src/config/define.js';
import { defaultLimits } from '../../src/config/limits.js';
import { resolveSettings } from '../../src/config/resolve.js';
import { ConfigError } from '../../src/support/errors.js';

function problemOf(config: unknown) {
  try {
    resolveSettings(config);
  } catch (error) {
    expect(error).toBeInstanceOf(ConfigError);
    return (error as Error).message.replace('Invalid config: ', '');
  }
  return 'accepted';
}

const unset = 'If it comes from an environment variable, set that variable.';

describe('resolveSettings', () => {
  test('fills in every default', () => {
    expect(resolveSettings({}, { cwd: '/srv/app' })).toEqual({
      database: undefined,
      dataDir: '/srv/app/.viewtide',
      pool: { max: 10, idleTimeoutMs: 30_000, connectTimeoutMs: 10_000, startupWaitMs: 30_000 },
      schemas: ['public'],
      tables: {},
      views: {},
      sources: {},
      relations: {},
      jwt: undefined,
      webhooks: {},
      mcp: { http: false, writes: false, maxRows: 100, maxBytes: 100_000 },
      retentionMs: 3_600_000,
      limits: defaultLimits,
      server: { port: 4000, host: '127.0.0.1' },
    });
  });

  test('keeps rules as written, and gives views one form', () => {
    const relations = {
      posts: {
        access: {
          select: [{ where: { id: { _eq: claim('sub') } } }, { when: { role: 'admin' } }],
          insert: true,
        },
      },
      tags: { access: { select: 'public' } },
      notes: false,
    };
    const views = { a: 'SELECT 1', b: { query: 'SELECT 2', key: ['x'], refresh: '1.5s' } };
    const settings = resolveSettings({ relations, views });
    expect(settings.relations).toEqual(relations);
    expect(settings.views).toEqual({
      a: { query: 'SELECT 1', key: undefined, indexes: [], refreshMs: 60_000 },
      b: { query: 'SELECT 2', key: ['x'], indexes: [], refreshMs: 1500 },
    });
  });

  test.each([
    [{ relations: { t: { filterBy: undefined } } }, 'relations.t.filterBy'],
    [{ relations: { t: { omit: undefined } } }, 'relations.t.omit'],
    [{ jwt: { secret: 'x'.repeat(32), issuer: undefined } }, 'jwt.issuer'],
    [{ jwt: { secret: 'x'.repeat(32), audience: undefined } }, 'jwt.audience'],
  ])('refuses an undefined setting that would widen access (%#)', (config, path) => {
    expect(() => resolveSettings(config)).toThrow(`${path} is missing`);
  });

  test('takes an undefined setting as not given', () => {
    const { limits, server } = resolveSettings({ limits: { depth: undefined }, server: { port: undefined } });
    expect([limits.depth, server.port]).toEqual([defaultLimits.depth, 4000]);
  });

  test('lists all problems at once', () => {
    expect(problemOf({ tabels: {}, views: { a: { querry: 'x' } }, server: { port: '80' } })).toBe(
      [
        'Invalid config:',
        '  - views.a.query is missing. It must be a string.',
        '  - views.a has no setting "querry". Did you mean "query"?',
        '  - server.port must be a number.',
        '  - the top level has no setting "tabels". Did you mean "tables"?',
      ].join('\n'),
    );
  });

  test.each([
    [null, 'the top level must be an object.'],
    [{ retention: 60 }, "retention must be a duration above zero, such as '30s', '15m', '1h' or '7d'."],
    [{ retention: '1 week' }, "retention must be a duration above zero, such as '30s', '15m', '1h' or '7d'."],
    [{ schemas: [] }, 'schemas must not be empty.'],
    [{ limits: { depth: 0 } }, 'limits.depth must be at least 1.'],
    [{ limits: { maxDepth: 3 } }, 'limits has no setting "maxDepth". Did you mean "depth"?'],
    [
      { database: 'mysql://me:hunter2@db/app' },
      'database must be an address such as postgres://USER@HOST:5432/NAME.',
    ],
    [{ relations: { 'a.b': true } }, 'relations["a.b"] must be an object, or false to hide it.'],
    [
      { tables: { t: { columns: { a: 'int' } } }, views: { t: 'SELECT 1' } },
      'views.t is also a table. Rename one.',
    ],
    [{ relations: { t: false, 'public.t': {} } }, 'relations.t is also given as "public.t". Merge the two.'],
    [
      { relations: { t: { access: { select: [{ were: {} }] } } } },
      'relations.t.access.select[0] has no setting "were". Did you mean "where"?',
    ],
    [
      { relations: { t: { access: { select: { when: { role: undefined } } } } } },
      `relations.t.access.select.when holds an undefined value. ${unset}`,
    ],
    [
      { relations: { t: { access: { select: { where: undefined } } } } },
      'relations.t.access.select.where is missing. It must be an object.',
    ],
    [
      { server: { corsOrigins: ['https://app.example.com/page'] } },
      "server.corsOrigins[0] must be an origin with no path, such as 'https://app.example.com', or '*'.",
    ],
    [
      { webhooks: { w: { table: 't', column: 'c' } } },
      'webhooks.w.verify must be { hmac, header, secret } or { bearer }, so that strangers cannot write.',
    ],
    [
      { webhooks: { w: { table: 't', column: 'c', verify: { bearer: undefined } } } },
      `webhooks.w.verify.bearer is missing or empty. ${unset}`,
    ],
    [
      { webhooks: { w: { table: 't', column: 'c', verify: { hmac: 'sha256', header: 'h', secret: '' } } } },
      `webhooks.w.verify.secret is missing or empty. ${unset}`,
    ],
  ])('refuses %j', (config, problem) => {
    expect(problemOf(config)).toBe(problem);
  });

  test.each([
    [{}, `jwt.secret is missing or empty, and there is no jwksUrl. ${unset}`],
    [{ secret: undefined }, `jwt.secret is missing or empty, and there is no jwksUrl. ${unset}`],
    [{ secret: '', jwksUrl: '' }, `jwt.secret is missing or empty, and there is no jwksUrl. ${unset}`],
    [{ secret: 's'.repeat(31) }, 'jwt.secret must be at least 32 bytes. Make one with: openssl rand -hex 32'],
    [
      { secret: `-----BEGIN PUBLIC KEY-----\n${'A'.repeat(64)}` },
      'jwt.secret is a PEM key, not a shared secret. Publish the key as a JWKS and set jwksUrl.',
    ],
    [{ jwksUrl: 'keys.json' }, 'jwt.jwksUrl must be an https:// or http:// address.'],
    [null, 'jwt must be an object.'],
    [{ secret: 's'.repeat(32) }, 'accepted'],
    [{ secret: undefined, jwksUrl: 'https://example.com/keys' }, 'accepted'],
  ])('judges the jwt %j', (jwt, outcome) => {
    expect(problemOf({ jwt })).toBe(outcome);
  });
});

describe('sql', () => {
  test('keeps backslashes as typed', () => {
    expect(sql`SELECT '\d+\\', '\x00', '\u' LIMIT ${10}`).toBe("SELECT '\\d+\\\\', '\\x00', '\\u' LIMIT 10");
  });

  test('can hold a backtick and a dollar brace', () => {
    expect(sql`SELECT '\`', '\${a}'`).toBe("SELECT '`', '${a}'");
  });

  test('refuses an unset variable', () => {
    expect(() => sql`LIMIT ${undefined as never}`).toThrow(ConfigError);
  });
});
