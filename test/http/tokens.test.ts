import { once } from 'node:events';
import { createServer } from 'node:http';
import { createClient } from 'graphql-sse';
import { exportJWK, exportSPKI, generateKeyPair, SignJWT, UnsecuredJWT } from 'jose';
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { anonymous } from '../../src/access/caller.js';
import { createAuthenticator } from '../../src/access/tokens.js';
import { startApp } from '../support/app.js';
import { socketClient, subscribeWith } from '../support/clients.js';
import { notes, post, secret, sign } from './support.js';

const nowS = () => Math.floor(Date.now() / 1000);
const refusalOf = (promise) =>
  promise.then(
    () => 'accepted',
    ({ code, message }) => `${code}: ${message}`,
  );
const wrongAlgorithm = "UNAUTHENTICATED: The token's algorithm does not fit this server's key.";
const untrusted = 'UNAUTHENTICATED: The token was not signed with a key that this server trusts.';

async function makeKey(alg, kid?) {
  const { publicKey, privateKey } = await generateKeyPair(alg);
  const sign = (claims) => new SignJWT(claims).setProtectedHeader({ alg, kid }).sign(privateKey);
  return {
    publicKey,
    sign,
    token: await sign({ sub: 'ada' }),
    jwk: { ...(await exportJWK(publicKey)), kid },
  };
}

afterEach(() => void vi.useRealTimers());

describe('with a secret', () => {
  const authenticate = createAuthenticator({ secret, issuer: 'us', audience: ['api', 'app'] });
  const valid = { iss: 'us', aud: 'app', app_metadata: { orgs: [1, 2] } };

  test('a valid token gives its claims and expiry, and none gives nobody', async () => {
    const claims = { ...valid, exp: nowS() + 600 };
    expect(await authenticate(`bearer ${await sign(claims)}`)).toEqual({
      claims,
      expiresAtMs: claims.exp * 1000,
    });
    expect(await authenticate(undefined)).toBe(anonymous);
  });

  test.each([
    [() => sign({ ...valid, exp: nowS() - 1 }), 'UNAUTHENTICATED: The token has expired. Get a new one.'],
    [
      () => sign({ ...valid, nbf: nowS() + 600 }),
      'UNAUTHENTICATED: The token is not valid yet. Check the clock of its issuer.',
    ],
    [
      () => sign({ ...valid, iss: 'them' }),
      `UNAUTHENTICATED: The token's "iss" claim is not what this server expects.`,
    ],
    [() => sign({ iss: 'us' }), `UNAUTHENTICATED: The token's "aud" claim is not what this server expects.`],
    [() => sign(valid, 'x'.repeat(32)), untrusted],
    [() => new UnsecuredJWT(valid).encode(), wrongAlgorithm],
    [async () => (await makeKey('ES256')).token, wrongAlgorithm],
    [() => 'undefined', 'UNAUTHENTICATED: The token is malformed. Send "Authorization: Bearer <JWT>".'],
  ])('bad token %# is refused', async (make, refusal) => {
    expect(await refusalOf(authenticate(`Bearer ${await make()}`))).toBe(refusal);
  });

  test('a token that was accepted is refused once it expires', async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    const token = await sign({ ...valid, exp: nowS() + 2 });
    expect(await refusalOf(authenticate(token))).toBe('accepted');
    vi.advanceTimersByTime(2000);
    expect(await refusalOf(authenticate(token))).toBe(
      'UNAUTHENTICATED: The token has expired. Get a new one.',
    );
  });
});

test('without jwt, any token gives nobody', async () => {
  expect(await createAuthenticator(undefined)(`Bearer ${await sign({ role: 'admin' })}`)).toBe(anonymous);
});

describe('with a JWKS address', () => {
  let keys;
  let fetches;
  const server = createServer((_, response) => {
    fetches++;
    response.writeHead(keys ? 200 : 500).end(JSON.stringify({ keys }));
  });
  beforeAll(() => once(server.listen(0, '127.0.0.1'), 'listening'));
  afterAll(() => void server.close());

  function publish(published) {
    [keys, fetches] = [published?.map(({ jwk }) => jwk), 0];
    return createAuthenticator({ jwksUrl: `http://127.0.0.1:${server.address().port}/keys` });
  }

  test('keys are fetched once, and again when they rotate', async () => {
    const [a, b, next] = await Promise.all([
      makeKey('RS256', 'a'),
      makeKey('EdDSA', 'b'),
      makeKey('ES256', 'c'),
    ]);
    const authenticate = publish([a, b]);
    for (const { token } of [a, b]) expect(await refusalOf(authenticate(token))).toBe('accepted');
    expect(fetches).toBe(1);
    keys = [next.jwk];
    expect(await refusalOf(authenticate(next.token))).toBe('accepted');
    expect(fetches).toBe(2);
  });

  test('keys with no id are each tried', async () => {
    const [a, b, stranger] = await Promise.all([1, 2, 3].map(() => makeKey('ES256')));
    const authenticate = publish([a, b]);
    expect(await refusalOf(authenticate(b.token))).toBe('accepted');
    expect(await refusalOf(authenticate(stranger.token))).toBe(untrusted);
  });

  test('a public key cannot be used as a secret', async () => {
    const key = await makeKey('ES256');
    expect(await refusalOf(publish([key])(await sign({}, await exportSPKI(key.publicKey))))).toBe(
      wrongAlgorithm,
    );
  });

  test("an outage is not the caller's fault, and ends when the keys are back", async () => {
    const key = await makeKey('ES256');
    const authenticate = publish(undefined);
    expect(await refusalOf(authenticate(key.token))).toBe(
      'UNAVAILABLE: The keys that check tokens cannot be fetched. Try again.',
    );
    keys = [key.jwk];
    expect(await refusalOf(authenticate(key.token))).toBe('accepted');
  });
});

describe('on every transport', () => {
  let app, keys;
  const issuer = createServer((_, response) =>
    response.writeHead(keys ? 200 : 500).end(JSON.stringify({ keys })),
  );
  beforeAll(async () => {
    await once(issuer.listen(0, '127.0.0.1'), 'listening');
    const jwt = { secret, jwksUrl: `http://127.0.0.1:${issuer.address().port}/keys` };
    app = await startApp('postgres', {
      sql: notes,
      config: { jwt, relations: { notes: { access: { select: true } } } },
    });
  });
  afterAll(() => app.stop().then(() => void issuer.close()));

  const result = { data: { notes: [{ id: 1 }] } };
  const served = [result, result, result];
  const refused = [401, 4403, 401];

  /** The first result, or else the status or close code. */
  async function outcomeOn(client) {
    const failure = ({ code, message }) => code ?? Number(/responded with (\d+)/.exec(message)[1]);
    const outcome = await subscribeWith(client, 'subscription { notes { id } }').next().catch(failure);
    await Promise.allSettled([client.dispose()]);
    return outcome;
  }

  function outcomesOf(token) {
    const headers = { authorization: `Bearer ${token}` };
    return Promise.all([
      post(app.url, '{ notes { id } }', headers).then(({ status, body }) => (status === 200 ? body : status)),
      outcomeOn(socketClient(app.url, { token })),
      outcomeOn(createClient({ url: app.url, retryAttempts: 0, headers })),
    ]);
  }

  test('a valid token is served', async () => {
    expect(await outcomesOf(await sign({ sub: 'ada' }))).toEqual(served);
  });

  test.each([
    ['forged', () => sign({}, 'x'.repeat(32))],
    ['expired', () => sign({ exp: nowS() - 1 })],
    ['unsigned', () => new UnsecuredJWT({}).encode()],
    ['malformed', () => 'undefined'],
  ])('a token that is %s is refused', async (_, make) => {
    expect(await outcomesOf(await make())).toEqual(refused);
  });

  test('a refusal over HTTP names the scheme and the code', async () => {
    expect(await post(app.url, '{ __typename }', { authorization: 'Bearer x' })).toMatchObject({
      headers: { 'www-authenticate': 'Bearer' },
      body: { errors: [{ extensions: { code: 'UNAUTHENTICATED' } }] },
    });
  });

  test('an outage of the keys asks for a retry, a new key works at once, and a withdrawn one stops', async () => {
    const [old, next] = await Promise.all([makeKey('ES256', 'old'), makeKey('ES256', 'next')]);
    expect(await outcomesOf(old.token)).toEqual([503, 1013, 503]);
    keys = [old.jwk];
    expect(await outcomesOf(old.token)).toEqual(served);
    keys = [next.jwk];
    expect(await outcomesOf(next.token)).toEqual(served);
    expect(await outcomesOf(await old.sign({ sub: 'bob' }))).toEqual(refused);
  });

  test.each([
    (value) => ({ Authorization: value }),
    (value) => ({ headers: { authorization: value } }),
    (value) => ({ Headers: { AUTHORIZATION: value } }),
  ])('a socket takes the token in form %# of connection_init', async (payloadOf) => {
    const connectionParams = payloadOf(`Bearer ${await sign()}`);
    expect(await outcomeOn(socketClient(app.url, {}, { connectionParams }))).toEqual(result);
  });
});
