import { setTimeout as delay } from 'node:timers/promises';
import { createRemoteJWKSet, customFetch, errors, jwtVerify } from 'jose';
import type { JWTPayload, JWTVerifyGetKey, JWTVerifyOptions } from 'jose';
import { LRUCache } from 'lru-cache';
import type { JwtConfig } from '../config/config.js';
import { RequestError } from '../support/errors.js';
import { anonymous, type Caller } from './caller.js';

const secretAlgorithms = ['HS256', 'HS384', 'HS512'];
const publicKeyAlgorithms = ['RS', 'PS', 'ES']
  .flatMap((family) => [`${family}256`, `${family}384`, `${family}512`])
  .concat('EdDSA', 'Ed25519');

/** Neither made-up key ids nor an issuer that is down cause more than one fetch in this time. */
const refetchGapMs = 1000;
/** How long a checked signature is trusted without checking it again. */
const verifiedForMs = 30_000;

/** Turns an `Authorization` value into a caller. Without `jwt`, or without a token, that is `anonymous`. */
export function createAuthenticator(
  jwt: JwtConfig | undefined,
): (authorization: string | undefined) => Promise<Caller> {
  if (!jwt) return () => Promise.resolve(anonymous);
  const verify = createVerifier(jwt);
  const verified = new LRUCache<string, Caller>({
    maxSize: 8 * 1024 * 1024,
    sizeCalculation: (_, authorization) => authorization.length,
    ttl: verifiedForMs,
  });

  return async (authorization) => {
    if (!authorization) return anonymous;
    let caller = verified.get(authorization);
    if (!caller) {
      const claims = await verify(authorization.trim().replace(/^bearer\s+/i, '')).catch(refuse);
      caller = { claims, expiresAtMs: claims.exp === undefined ? null : claims.exp * 1000 };
      verified.set(authorization, caller);
    }
    if (caller.expiresAtMs !== null && caller.expiresAtMs <= Date.now()) throw expired();
    return caller;
  };
}

function createVerifier({
  secret,
  jwksUrl,
  issuer,
  audience,
}: JwtConfig): (token: string) => Promise<JWTPayload> {
  const secretBytes = new TextEncoder().encode(secret);
  const publicKey = jwksUrl ? createKeyFetcher(new URL(jwksUrl)) : undefined;
  const options: JWTVerifyOptions = {
    algorithms: [...(secret ? secretAlgorithms : []), ...(publicKey ? publicKeyAlgorithms : [])],
    issuer,
    audience: typeof audience === 'object' ? [...audience] : audience,
  };
  // jose has checked the algorithm against the list by the time that it asks for a key.
  const keyFor: JWTVerifyGetKey = (header, token) =>
    publicKey && !secretAlgorithms.includes(header.alg) ? publicKey(header, token) : secretBytes;

  return async (token) => {
    try {
      return (await jwtVerify(token, keyFor, options)).payload;
    } catch (error) {
      if (!(error instanceof errors.JWKSMultipleMatchingKeys)) throw error;
      for await (const key of error) {
        try {
          return (await jwtVerify(token, key, options)).payload;
        } catch (failure) {
          if (!(failure instanceof errors.JWSSignatureVerificationFailed)) throw failure;
        }
      }
      throw new errors.JWSSignatureVerificationFailed();
    }
  };
}

function createKeyFetcher(url: URL): JWTVerifyGetKey {
  let failedAtMs = -Infinity;
  const keys = createRemoteJWKSet(url, {
    cooldownDuration: refetchGapMs,
    // jose cools down only after a success. All who need keys meanwhile share this one fetch.
    async [customFetch](address, options) {
      const waitMs = failedAtMs + refetchGapMs - performance.now();
      if (waitMs > 0) await delay(waitMs);
      return fetch(address, options);
    },
  });
  return async (header, token) => {
    try {
      const couldNotRefetch = keys.coolingDown;
      return await keys(header, token).catch(async (error: unknown) => {
        if (!(couldNotRefetch && error instanceof errors.JWKSNoMatchingKey)) throw error;
        // The key may have been published since the last fetch.
        await delay(refetchGapMs + 10);
        return keys(header, token);
      });
    } catch (cause) {
      if (cause instanceof errors.JWKSNoMatchingKey || cause instanceof errors.JWKSMultipleMatchingKeys) {
        throw cause;
      }
      failedAtMs = performance.now();
      throw new RequestError('UNAVAILABLE', 'The keys that check tokens cannot be fetched. Try again.', {
        cause,
      });
    }
  };
}

function expired(): RequestError {
  return new RequestError('UNAUTHENTICATED', 'The token has expired. Get a new one.');
}

// jose's errors hold the claims, so none is kept as a cause.
function refuse(error: unknown): never {
  if (error instanceof RequestError) throw error;
  if (error instanceof errors.JWTExpired) throw expired();
  throw new RequestError('UNAUTHENTICATED', describeRefusal(error));
}

function describeRefusal(error: unknown): string {
  if (error instanceof errors.JWTClaimValidationFailed) {
    return error.claim === 'nbf'
      ? 'The token is not valid yet. Check the clock of its issuer.'
      : `The token's "${error.claim}" claim is not what this server expects.`;
  }
  if (error instanceof errors.JOSEAlgNotAllowed)
    return "The token's algorithm does not fit this server's key.";
  if (error instanceof errors.JWSSignatureVerificationFailed || error instanceof errors.JWKSNoMatchingKey) {
    return 'The token was not signed with a key that this server trusts.';
  }
  return 'The token is malformed. Send "Authorization: Bearer <JWT>".';
}
