import pg from 'pg';
import { Connection } from '../connection.js';
import type { Address } from './address.js';

/** A connection with nothing set up. Rejects with pg's own error. */
export async function dial(address: Address, timeoutMs: number): Promise<Connection> {
  const errors: unknown[] = [];
  for (const ssl of address.tlsChoices) {
    const client = new pg.Client({
      fallback_application_name: 'viewtide',
      ...address.config,
      ssl,
      pipeline: true,
      keepAlive: true,
      keepAliveInitialDelayMillis: 10_000,
      connectionTimeoutMillis: timeoutMs,
    });
    const connection = new Connection(client);
    try {
      await client.connect();
      return connection;
    } catch (error) {
      client.connection.stream.destroy();
      errors.push(error);
      if (!mayDependOnTls(error)) break;
    }
  }
  throw errors.findLast((error) => !lacksTls(error)) ?? errors[0];
}

/** Where the address leads, with the defaults that pg takes from the environment. */
export function locate(address: Address): { place: string; user: string; database: string } {
  const { host, port, user = '', database = '' } = new pg.Client({ ...address.config, ssl: true });
  return { place: `${host.includes(':') ? `[${host}]` : host}:${port}`, user, database };
}

export function lacksTls(error: unknown): boolean {
  return error instanceof Error && error.message.includes('does not support SSL');
}

export function isTlsFailure(error: unknown): boolean {
  const { code = '' } = error as NodeJS.ErrnoException;
  return /CERT|^ERR_(O?SSL|TLS)_|^UNABLE_TO_|^EPROTO$/.test(code);
}

function mayDependOnTls(error: unknown): boolean {
  const isRefusedByRule = error instanceof pg.DatabaseError && ['28000', '08P01'].includes(error.code ?? '');
  return isRefusedByRule || lacksTls(error) || isTlsFailure(error);
}
