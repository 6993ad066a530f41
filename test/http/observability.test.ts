import { GraphQLError } from 'graphql';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { resolveSettings } from '../../src/config/resolve.js';
import { DatabaseError } from '../../src/engine/driver.js';
import { createObservability } from '../../src/server/observability/observability.js';
import { RequestError } from '../../src/support/errors.js';
import { serveDatabase } from '../support/app.js';
import { createDatabase } from '../support/databases.js';
import { call, notes, secret, sign } from './support.js';

describe('/metrics', () => {
  let database;
  beforeAll(async () => void (database = await createDatabase('postgres', notes)));
  afterAll(() => database.drop());

  async function serve(config = {}) {
    const app = await serveDatabase(database, { config });
    onTestFinished(() => app.stop());
    return { ...app, scrape: (headers = {}) => call(new URL('/metrics', app.url), { headers }) };
  }

  test('counts what the server does', async () => {
    const app = await serve();
    await Promise.all([1, 2].map(() => app.subscribe('subscription { notes { id } }').next()));
    await app.request('{ notes { id } }');
    await app.request('{ nothing }');
    const { body } = await app.scrape();
    expect(body.match(/(?<=^# TYPE viewtide_)\w+/gm).sort()).toEqual([
      'cohorts',
      'cursors',
      'errors_total',
      'feed_lag_seconds',
      'log_size_bytes',
      'messages_total',
      'request_duration_seconds',
      'resets_total',
      'slow_readers_total',
      'sockets',
      'sql_duration_seconds',
      'subscribers',
      'view_lag_seconds',
    ]);
    expect(body.split('\n')).toEqual(
      expect.arrayContaining([
        'viewtide_sockets 2',
        'viewtide_subscribers 2',
        'viewtide_cohorts 1',
        'viewtide_cursors 1',
        'viewtide_messages_total 2',
        'viewtide_errors_total{code="GRAPHQL_VALIDATION_FAILED"} 1',
        'viewtide_request_duration_seconds_count{operation="query"} 1',
      ]),
    );
    expect(body).toMatch(/^viewtide_sql_duration_seconds_count [1-9]/m);
  });

  test.each([
    [{}, [403, 403, 403]],
    [{ publicMetrics: true }, [200, 200, 200]],
    [{ metricsToken: 'scraper' }, [401, 401, 200]],
  ])('with jwt and %j, answers nobody, a user and the scraper with %j', async (server, statuses) => {
    const app = await serve({ jwt: { secret }, server });
    const callers = [{}, { authorization: `Bearer ${await sign()}` }, { authorization: 'Bearer scraper' }];
    expect(await Promise.all(callers.map(async (headers) => (await app.scrape(headers)).status))).toEqual(
      statuses,
    );
  });

  test('keeps the values of a label few', async () => {
    const { telemetry, metrics } = createObservability(resolveSettings({}), 'serve');
    for (let index = 0; index < 1000; index++) telemetry.errorSent(`CODE_${index}`);
    expect((await metrics.render()).match(/^viewtide_errors_total/gm)).toHaveLength(33);
  });
});

describe('the log', () => {
  function logged(err, mode = 'serve') {
    const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
    createObservability(resolveSettings({}), mode).telemetry.log.error({ err, requestId: 'r1' }, 'It failed');
    const text = write.mock.calls.map(([line]) => line).join('');
    write.mockRestore();
    return text;
  }

  test('has the request id and the chain of causes', () => {
    const cause = new DatabaseError('duplicate', '23505', { constraint: 'notes_pkey' });
    expect(JSON.parse(logged(new Error('outer', { cause })))).toMatchObject({
      level: 'error',
      msg: 'It failed',
      requestId: 'r1',
      err: {
        message: 'outer',
        stack: expect.stringContaining('observability.test.ts'),
        cause: { type: 'DatabaseError', sqlState: '23505', constraint: 'notes_pkey' },
      },
    });
  });

  test('is plain text under dev', () => {
    expect(logged(new Error('outer'), 'dev')).toMatch(/^\[[\d:]+\] ERROR: It failed.*r1.*outer/s);
  });

  const quoting = new DatabaseError('bad value "private"\n    at private', '22P02', {
    detail: 'Key (a)=(private)',
  });
  test.each([
    quoting,
    new Error(`Cannot write: ${quoting.message}`, { cause: quoting }),
    new RequestError('BAD_USER_INPUT', 'Not a number: private'),
    new GraphQLError('Int cannot represent non-integer value: "private"'),
    new SyntaxError('"private" is not valid JSON'),
    new Error('Cannot reach postgres://me:private@db/app'),
    new Error('Cannot reach postgres://me:pri@private@db/app?password=private'),
    new Error('Refused eyJhbGciOiJIUzI1NiJ9.private.private'),
    Object.assign(new Error('With a payload'), { payload: 'private' }),
    'private',
  ])('holds no value, token or password from error %#', (error) => {
    expect(logged(error)).toContain('It failed');
    expect(logged(error)).not.toContain('private');
  });
});
