import { SetupError } from '../../../support/errors.js';
import type { Connection } from '../connection.js';
import { applySettings, beginStatements, textSettings } from '../postgres-session.js';
import type { Dialect } from './dialect.js';

const oldestMajor = 14;
/** Has the server free the locks of a Viewtide that vanished within a minute, not hours. In seconds. */
const keepAlive = { tcp_keepalives_idle: 30, tcp_keepalives_interval: 10, tcp_keepalives_count: 3 };

/** `version` is what `SELECT version()` gave. */
export function postgresDialect(version: string): Dialect {
  const [, number, major] = /^PostgreSQL ((\d+)[\w.]*)/.exec(version) ?? [];
  if (number === undefined) {
    throw new SetupError(`The database is "${version}". Viewtide needs PostgreSQL ${oldestMajor} or later.`);
  }
  if (Number(major) < oldestMajor) {
    throw new SetupError(`The database is PostgreSQL ${number}. Upgrade it to ${oldestMajor} or later.`);
  }
  return {
    name: 'postgres',
    title: `PostgreSQL ${number}`,

    async setUp(connection) {
      // A pooler answers the handshake itself, with a process id that it made up.
      const { rows } = await connection.send({ text: 'SELECT pg_catalog.pg_backend_pid()' });
      connection.isPooled = rows[0]?.[0] !== processId(connection);
      // Compiling a plan takes longer than nearly any request runs.
      const settings = { ...textSettings, statement_timeout: Math.ceil(connection.limitMs), jit: 'off' };
      if (connection.isPooled) connection.localSetUp = [applySettings(settings, 'transaction')];
      else await connection.send({ text: applySettings({ ...settings, ...keepAlive }, 'session') });
    },

    begin: ({ mode, unlimited, limitMs = Infinity }, connection) => [
      beginStatements[mode],
      ...connection.localSetUp,
      ...(unlimited ? ['SET LOCAL statement_timeout = 0'] : []),
      ...(limitMs < connection.limitMs ? [`SET LOCAL statement_timeout = ${Math.ceil(limitMs)}`] : []),
    ],

    async isWorking(connection, control) {
      const { rows } = await control.query('SELECT state FROM pg_catalog.pg_stat_activity WHERE pid = $1', [
        processId(connection),
      ]);
      // Behind a pooler there is no telling which process is ours; that the server answers must do.
      return connection.isPooled || (rows.length > 0 && !rows[0]?.[0]?.startsWith('idle'));
    },
  };
}

function processId({ client }: Connection): string {
  return String((client as { processID?: number }).processID);
}
