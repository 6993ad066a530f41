import { SetupError } from '../../../support/errors.js';
import type { Connection } from '../connection.js';
import { connectionLost } from '../failures.js';
import type { Dialect } from './dialect.js';

/** Null for another product. `version` is what `SELECT version()` gave. */
export function risingwaveDialect(version: string): Dialect | null {
  const match = /-RisingWave-((\d+)\.(\d+)\S*)/.exec(version);
  if (!match) return null;
  const [number, major, minor] = [match[1]!, Number(match[2]), Number(match[3])];
  const isAtLeast = (a: number, b: number): boolean => major > a || (major === a && minor >= b);
  if (!isAtLeast(2, 6)) {
    throw new SetupError(`The database is RisingWave ${number}. Upgrade it to 2.6 or later.`);
  }
  return {
    name: 'risingwave',
    title: `RisingWave ${number}`,

    async setUp(connection) {
      dropAfterFailedWrite(connection);
      const { limitMs } = connection;
      const settings = {
        // Up to 2.7 the number is seconds, and takes no unit.
        statement_timeout: Math.ceil(isAtLeast(2, 8) ? limitMs : limitMs / 1000),
        idle_in_transaction_session_timeout: 0,
        // A write returns once it can be read.
        implicit_flush: 'true',
        // Only a committed snapshot has a place in the change log.
        visibility_mode: 'checkpoint',
      };
      const statements = Object.entries(settings).map(([name, value]) => `SET ${name} = ${value};`);
      await connection.send({ text: statements.join(' ') });
    },

    // There are no write transactions: `write` only keeps its statements on one connection.
    begin: ({ mode }) => (mode === 'snapshot' ? ['BEGIN READ ONLY'] : []),

    async isWorking(_connection, control) {
      // A login with a password is not told its process id, so that the server answers must do.
      await control.query('SELECT 1');
      return true;
    },
  };
}

/**
 * RisingWave answers a write that fails as it runs with two ReadyForQuery messages. The second would end
 * the next statement early, and from then on each statement would get the rows of the one before.
 */
function dropAfterFailedWrite(connection: Connection): void {
  // Ahead of pg's listener, which ends the statement. Its caller still gets the database's own error.
  connection.client.connection.prependListener('errorMessage', () => {
    if (/^(INSERT|UPDATE|DELETE) /.test(connection.running?.statement.text ?? ''))
      connection.destroy(connectionLost());
  });
}
