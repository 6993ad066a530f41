import { parse } from 'pg-connection-string';
import type { SourceConfig } from '../../../../config/config.js';
import { qualify } from '../../../../sql/identifiers.js';
import { ConfigError } from '../../../../support/errors.js';
import { hashOf, type Wanted } from './wanted.js';

/** From libpq's names to the connector's. */
const SSL_MODES: Readonly<Record<string, string>> = {
  disable: 'disabled',
  allow: 'preferred',
  prefer: 'preferred',
  require: 'required',
  'verify-ca': 'verify-ca',
  'verify-full': 'verify-full',
};

/** One source, which holds the replication slot, and a table for each that it copies. */
export function wantedSource(schema: string, name: string, { connection, tables }: SourceConfig): Wanted[] {
  const { password, ...options } = connectorOptions(name, connection);
  const sql = (secret: string): string => {
    const list = Object.entries({ ...options, password: secret }).map(
      ([key, value]) => `${key} = ${literal(value)}`,
    );
    return `CREATE SOURCE ${qualify(schema, name)} WITH (${list.join(', ')})`;
  };
  const copies = tables.map((table): Wanted => {
    const upstream = table.includes('.') ? table : `public.${table}`;
    const copy = `${name}_${upstream.replace(/^public\./, '').replace('.', '_')}`;
    return {
      type: 'table',
      name: copy,
      definition: hashOf(name, upstream),
      sql: `CREATE TABLE ${qualify(schema, copy)} (*) FROM ${qualify(schema, name)} TABLE ${literal(upstream)}`,
      needs: [name],
    };
  });
  // The hash is stored, so it must not be one of the password.
  return [
    {
      type: 'source',
      name,
      definition: hashOf(options),
      sql: sql(password),
      shownSql: sql('***'),
      needs: [],
    },
    ...copies,
  ];
}

function connectorOptions(name: string, connection: string): Record<string, string> & { password: string } {
  const [base = '', query] = connection.split('?');
  const sslMode = SSL_MODES[new URLSearchParams(query).get('sslmode') ?? 'prefer'];
  const { host, port, user, password, database } = parsed(base) ?? {};
  if (!host || !user || !database || !sslMode) {
    throw new ConfigError(
      `The connection of source "${name}" must be written as postgres://user:password@host:5432/database, with at most one of libpq's sslmode values.`,
    );
  }
  return {
    connector: 'postgres-cdc',
    hostname: host,
    port: port || '5432',
    username: user,
    password: password ?? '',
    'database.name': database,
    'ssl.mode': sslMode,
  };
}

function parsed(url: string): ReturnType<typeof parse> | undefined {
  try {
    return /^postgres(ql)?:\/\//.test(url) ? parse(url) : undefined;
  } catch {
    return undefined;
  }
}

/** A WITH option takes no parameter. */
function literal(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}
