import { readFileSync } from 'node:fs';
import type { ConnectionOptions } from 'node:tls';
import type pg from 'pg';
import { parse, toClientConfig } from 'pg-connection-string';
import { ConfigError } from '../../../support/errors.js';
import { didYouMean } from '../../../support/suggest.js';

export interface Address {
  readonly config: pg.ClientConfig;
  /** The ways to connect, in the order to try them. `false` is without TLS. */
  readonly tlsChoices: readonly (ConnectionOptions | false)[];
}

const sslModes = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'];

/** Reads a connection URL as libpq does. No message repeats the URL, which may hold a password. */
export function parseAddress(url: string): Address {
  const [base = '', ...query] = url.trim().split('?');
  const parameters = new URLSearchParams(query.join('?'));
  // pg gives these a meaning of its own, so it does not get to see them.
  const take = (name: string): string | undefined => {
    const value = parameters.get(name) ?? process.env[`PG${name.toUpperCase()}`];
    parameters.delete(name);
    return value || undefined;
  };
  const isSslAsked = ['true', '1'].includes(take('ssl') ?? '');
  const [mode, rootCert, cert, key, passphrase] = ['mode', 'rootcert', 'cert', 'key', 'password'].map(
    (name) => take(`ssl${name}`),
  );
  const config = parseUrl(base, parameters);
  const isLocalSocket = (config.host || process.env.PGHOST)?.startsWith('/');
  const defaultMode = rootCert === 'system' || isSslAsked ? 'verify-full' : 'prefer';
  const identity = { cert: readPem('sslcert', cert), key: readPem('sslkey', key), passphrase };
  return {
    config,
    tlsChoices: isLocalSocket ? [false] : tlsChoices(mode ?? defaultMode, rootCert, identity),
  };
}

function parseUrl(base: string, parameters: URLSearchParams): pg.ClientConfig {
  const wrong = new ConfigError(
    'The database address is not a valid URL. Write it as postgres://user:password@host:5432/database, and percent-encode any of @ / ? # in the password.',
  );
  // An "@" beyond the host means that a password was cut short, and its pieces taken for other parts.
  const isCutShort =
    /^[^/]*\/\/[^/]*\/.*@/.test(base) || [...parameters.keys()].some((key) => key.includes('@'));
  if (!/^postgres(ql)?:\/\//.test(base) || base.includes('#') || isCutShort) throw wrong;
  try {
    return toClientConfig(parse(`${base}?${parameters}`));
  } catch {
    throw wrong;
  }
}

function tlsChoices(
  mode: string,
  rootCert: string | undefined,
  identity: ConnectionOptions,
): Address['tlsChoices'] {
  if (!sslModes.includes(mode)) {
    throw new ConfigError(`sslmode must be one of ${sslModes.join(', ')}.${didYouMean(mode, sslModes)}`);
  }
  if (mode === 'disable') return [false];
  const ca = rootCert === 'system' ? undefined : readPem('sslrootcert', rootCert);
  if (mode === 'verify-full') return [{ ...identity, ca, rejectUnauthorized: true }];
  // Anyone can get a certificate from a public authority, so only the host name makes one mean anything.
  if (rootCert === 'system' || (mode === 'verify-ca' && ca === undefined)) {
    throw new ConfigError(
      `sslmode=${mode} cannot rely on public authorities. Set sslrootcert to the file of the server's own authority, or use sslmode=verify-full.`,
    );
  }
  const tls = { ...identity, ca, rejectUnauthorized: ca !== undefined, checkServerIdentity: () => undefined };
  if (mode === 'allow') return [false, tls];
  return mode === 'prefer' ? [tls, false] : [tls];
}

function readPem(parameter: string, path: string | undefined): string | undefined {
  try {
    return path && readFileSync(path, 'utf8');
  } catch (cause) {
    throw new ConfigError(`Cannot read the ${parameter} file "${path}". Check its path and permissions.`, {
      cause,
    });
  }
}
